//! Sweeps that are wider than a block, against brute force.

use fastrand::Rng;
use portflow_graph::Adjacency;
use portflow_schedule::elimination::{Budget, Sweep};

use super::sweep;
use crate::brute::{core, cuts};
use crate::{Core, Settings};

/// A connected problem with many edges, and a sweep of it.
fn swept(seed: u64, terminals: usize) -> (Core<'static, i64>, Sweep) {
    let mut rng = Rng::with_seed(seed);
    let nodes = (rng.usize(1..8) + terminals) as u32;
    let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| [from, to]));
    let edge = |ends: [u32; 2]| {
        let capacities = [rng.i64(0..9), rng.i64(0..9)];
        (ends[0] + 1 == ends[1] || rng.usize(..3) > 0).then_some((ends, capacities))
    };
    let core = core(nodes as usize - terminals, terminals, pairs.filter_map(edge).collect());
    let (graph, budget) = (Adjacency::new(core.nodes, &core.ends), Budget::new(16, u64::MAX));
    (core, Sweep::from_far_end(&graph, terminals, budget).unwrap())
}

#[test]
fn a_sweep_gives_every_cut() {
    let mut widest = 0;
    for seed in 0..80 {
        let (core, plan) = swept(seed, 2 + seed as usize % 3);
        let found = sweep::cuts(&plan, &core, &Settings::default()).unwrap();
        assert_eq!(Some(found.into_iter().map(Some).collect()), cuts(&core), "seed {seed}");
        widest = widest.max(plan.price().width());
    }
    assert!(widest >= 8, "{widest}");
}

#[test]
fn passing_back_gives_a_flow_of_the_value() {
    for seed in 0..80 {
        let (core, plan) = swept(seed, 2);
        let most = cuts(&core).unwrap()[1].unwrap();
        for value in [most, most / 2, 0] {
            let flows = sweep::flows(&plan, &core, &value, &Settings::default()).unwrap();
            let mut sent = vec![0; core.nodes];
            for ((ends, sizes), flow) in core.ends.iter().zip(&core.capacities).zip(&flows) {
                assert!((-sizes[1]..=sizes[0]).contains(flow), "seed {seed}");
                assert!(flow.abs() <= value, "seed {seed}: a flow goes round a cycle");
                sent[ends[0] as usize] += flow;
                sent[ends[1] as usize] -= flow;
            }
            assert_eq!(sent, [vec![0; core.inner()], vec![value, -value]].concat(), "seed {seed}");
        }
    }
}
