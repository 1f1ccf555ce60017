//! Seeded networks with demands and forced production.

use fastrand::Rng;
use portflow::{Engine, Interval, Network, NodeId, Solver, Supply};
use portflow_testkit::{Shape, awkward_of_size, awkward_on, capped};

pub(crate) fn solver(seed: u64) -> Solver {
    Solver::new().engine([Engine::Auto, Engine::Tables, Engine::Flows][seed as usize % 3])
}

pub(crate) fn range(lower: i32, upper: i32) -> Interval {
    Interval::new(lower.into(), upper.into()).unwrap()
}

/// At most six nodes.
pub(crate) fn small(seed: u64) -> Network {
    let mut rng = Rng::with_seed(seed);
    let nodes = rng.usize(2..=6);
    with_supplies(seed, awkward_of_size(seed, nodes, rng.usize(..=10), rng.usize(..=3)))
}

/// The same, where every third has node capacities.
pub(crate) fn small_or_capped(seed: u64) -> Network {
    if seed % 9 < 3 { capped(&small(seed), seed) } else { small(seed) }
}

/// Too large for brute force, and large enough for repairs to travel. Some have a node capacity.
pub(crate) fn medium(seed: u64) -> Network {
    let shape = match seed % 4 {
        0 => Shape::strip(2, 14),
        1 => Shape::tree(seed, 30),
        2 => Shape::planar(seed, 5, 0.8),
        _ => Shape::sparse(seed, 24, 44),
    };
    let mut builder = with_supplies(seed, awkward_on(seed, &shape, 2)).into_builder();
    if seed.is_multiple_of(5) {
        builder.node_capacity(NodeId::new(3), 7);
    }
    builder.build().unwrap()
}

fn with_supplies(seed: u64, network: Network) -> Network {
    let (mut rng, nodes) = (Rng::with_seed(!seed), network.node_count());
    let mut builder = network.into_builder();
    for _ in 0..rng.usize(1..=nodes) {
        let (least, spare) = (rng.i32(1..9), rng.i32(0..3) * rng.i32(0..5));
        let supply = match rng.u8(..5) {
            0 => range(least, least + spare),
            1 | 2 => range(0, 2 * least),
            _ => range(-least - spare, -least),
        };
        builder.separate_supply(NodeId::new(rng.usize(..nodes)), Supply::new(supply));
    }
    for node in 0..nodes {
        builder.attribute(NodeId::new(node), "area", &rng.u8(..3).to_string());
    }
    builder.build().unwrap()
}
