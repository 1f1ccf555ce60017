//! Helpers that several test files share.
#![allow(dead_code, unreachable_pub)]

use portflow::{Engine, Interval, Network, PortSet, Solver, Typing, Witness, verify};

pub fn solvers() -> [Solver; 3] {
    [Engine::Auto, Engine::Tables, Engine::Flows].map(|engine| Solver::new().engine(engine))
}

pub fn set_of(mask: usize) -> PortSet {
    (0..usize::BITS as usize).filter(|bit| mask >> bit & 1 == 1).collect()
}

pub fn names_of(network: &Network, mask: usize) -> Vec<&str> {
    network
        .ports()
        .enumerate()
        .filter(|(bit, _)| mask >> bit & 1 == 1)
        .map(|(_, port)| port.name())
        .collect()
}

/// The type of every set, in the oracles' order.
pub fn all_types(network: &Network, typing: &Typing) -> Vec<Interval> {
    (0..1 << network.ports().len())
        .map(|mask| typing.type_of(names_of(network, mask)).unwrap())
        .collect()
}

pub fn assert_proves(network: &Network, witness: &Witness) {
    assert_eq!(verify::witness(network, witness.nodes()), Ok(witness.shortfall()), "{witness}");
}
