//! The worst ends over every choice of losses, and the networks that are tried.

use fastrand::Rng;
use portflow::{Amount, ArcId, Engine, Field, Interval, Network, PortSet, Solver};
use portflow_testkit::oracle::types_by_cuts;
use portflow_testkit::{Shape, awkward_of_size, awkward_on, capped};

/// The `min` and the `max` of each set, by the bits of its ports, unless some losses leave no flow.
pub(crate) type Ends = Option<Vec<[Amount; 2]>>;

pub(crate) fn solver(seed: u64) -> Solver {
    Solver::new()
        .engine([Engine::Auto, Engine::Tables, Engine::Flows, Engine::Flows][seed as usize % 4])
}

pub(crate) fn set_of(mask: usize) -> PortSet {
    (0..usize::BITS as usize).filter(|bit| mask >> bit & 1 == 1).collect()
}

pub(crate) fn mask_of(set: &PortSet) -> usize {
    set.iter().map(|port| 1 << port).sum()
}

/// Small enough for the oracle. Some have a node capacity, and some reliable arcs.
pub(crate) fn small(seed: u64) -> Network {
    let mut rng = Rng::with_seed(seed);
    let mut network = awkward_of_size(seed, rng.usize(2..=4), rng.usize(4..=8), rng.usize(1..=3));
    for arc in (0..4).filter(|_| seed.is_multiple_of(3) && rng.u8(..3) == 0) {
        network.set_field(ArcId::new(arc), Field::Reliable, Some(1.into()));
    }
    if seed % 7 < 2 { capped(&network, seed) } else { network }
}

/// Dense enough to keep some flow after several losses, and to keep nodes after shrinking.
pub(crate) fn medium(seed: u64, ports: usize) -> Network {
    awkward_on(seed, &Shape::sparse(seed, 7, 19), ports)
}

pub(crate) fn by_oracle(network: &Network, losses: usize) -> Ends {
    worst(network, losses, 0, &types_by_cuts)
}

/// With the plain typing, which has tests of its own, in place of the oracle.
pub(crate) fn by_typings(network: &Network, losses: usize) -> Ends {
    worst(network, losses, 0, &|network| {
        let typing = Solver::new().typing(network).unwrap().into_result().ok()?;
        let names = |mask| Vec::from_iter(set_of(mask).iter().map(|at| typing.ports()[at].name()));
        (0..1 << typing.ports().len()).map(|mask| typing.type_of(names(mask)).ok()).collect()
    })
}

fn worst(
    network: &Network,
    losses: usize,
    first: usize,
    types: &dyn Fn(&Network) -> Option<Vec<Interval>>,
) -> Ends {
    let mut ends: Vec<_> =
        types(network)?.iter().map(|it| [it.lower().clone(), it.upper().clone()]).collect();
    let arcs = network.declared_arcs().skip(first).filter(|_| losses > 0);
    for arc in arcs.filter(|arc| arc.port().is_none() && arc.field(Field::Reliable).is_none()) {
        let mut damaged = network.clone();
        damaged.set_bounds(arc.id(), Interval::ZERO);
        for (own, [min, max]) in
            ends.iter_mut().zip(worst(&damaged, losses - 1, arc.id().index() + 1, types)?)
        {
            *own = [min.max(own[0].clone()), max.min(own[1].clone())];
        }
    }
    Some(ends)
}
