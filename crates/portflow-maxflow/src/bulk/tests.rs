//! Each method alone, on networks too small for [`Residual::route`] to choose it.

use std::sync::atomic::{AtomicU32, Ordering};

use portflow_graph::Adjacency;

use super::preflow::Preflow;
use super::pseudoflow::Start;
use crate::Residual;
use crate::boykov_kolmogorov::{BoykovKolmogorov, Limits};
use crate::diffusion::diffuse;
use crate::stop::{Allowance, Spent, Watch};

const SEEDS: u64 = 2_000;

struct Case {
    edges: Vec<[u32; 2]>,
    start: Residual<i32>,
    offers: Vec<(u32, i32)>,
}

fn never() -> Watch<'static> {
    Watch::new(&|| false, 0)
}

fn offered(balances: &[(u32, i32)]) -> i32 {
    balances.iter().map(|(_, balance)| balance.max(&0)).sum()
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let nodes = rng.u32(2..150);
        let edges: Vec<_> =
            (0..rng.u32(1..4 * nodes)).map(|_| [rng.u32(..nodes), rng.u32(..nodes)]).collect();
        let capacities = edges.iter().map(|_| [rng.i32(0..9), rng.i32(-9..9).max(0)]).collect();
        let mut offers: Vec<_> =
            (0..nodes).map(|node| (node, rng.i32(-40..40) * i32::from(rng.u8(..6) == 0))).collect();
        if seed.is_multiple_of(3) {
            offers = vec![(0, rng.i32(1..99)), (1, -rng.i32(1..99))];
        }
        let graph = Adjacency::new(nodes as usize, &edges);
        Self { edges, start: Residual::new(&graph, capacities, 0, &10_000).unwrap(), offers }
    }

    /// Runs `method`, and checks that it conserves flow. Gives the balances left, and whether a path joins two of them.
    fn run(
        &self,
        method: impl FnOnce(&Adjacency, &mut [i32], &mut Vec<(u32, i32)>),
    ) -> (Vec<(u32, i32)>, bool) {
        let (mut after, mut left) = (self.start.clone(), self.offers.clone());
        method(&self.start.graph, &mut after.room, &mut left);
        let mut surplus = vec![0; self.start.graph.node_count()];
        self.offers.iter().for_each(|&(node, offer)| surplus[node as usize] += offer);
        left.iter().for_each(|&(node, balance)| surplus[node as usize] -= balance);
        for ((&[from, to], old), new) in self.edges.iter().zip(self.start.room()).zip(after.room())
        {
            assert!(new[0].min(new[1]) >= 0 && new[0] + new[1] == old[0] + old[1]);
            surplus[from as usize] -= old[0] - new[0];
            surplus[to as usize] += old[0] - new[0];
        }
        assert!(surplus.iter().all(|&surplus| surplus == 0));
        let reached = after.reachable_from(left.iter().filter(|it| it.1 > 0).map(|it| it.0));
        let has_path = left.iter().any(|&(node, balance)| balance < 0 && reached[node as usize]);
        (left, has_path)
    }

    fn only_shrinks(&self, left: &[(u32, i32)]) -> bool {
        let mut pairs = self.offers.iter().zip(left);
        pairs.all(|(&(_, offer), (_, left))| (offer.min(0)..=offer.max(0)).contains(left))
    }
}

#[test]
fn kept_trees_conserve_flow_and_a_finished_run_leaves_no_path() {
    let mut finished = 0;
    for seed in 0..SEEDS {
        let (case, mut outcome) = (Case::new(seed), (0, false));
        let (left, has_path) = case.run(|graph, room, left| {
            outcome =
                BoykovKolmogorov::new(graph, room, left).run(Limits::FEW_PATHS, never()).unwrap();
        });
        let (moved, is_done) = outcome;
        assert_eq!(moved, offered(&case.offers) - offered(&left), "seed {seed}");
        assert!(case.only_shrinks(&left) && !(is_done && has_path), "seed {seed}");
        finished += u64::from(is_done && moved > 0);
    }
    assert!(finished > SEEDS / 2, "{finished}");
}

#[test]
fn kept_trees_take_back_a_freed_node_over_a_one_way_edge() {
    for seed in 0..5 * SEEDS {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges: Vec<_> = (0..60).map(|_| [rng.u32(..20), rng.u32(..20)]).collect();
        let capacities = edges.iter().map(|_| [rng.i32(1..9), 0]).collect();
        let start = Residual::new(&Adjacency::new(20, &edges), capacities, 0, &10_000).unwrap();
        let (case, mut is_done) = (Case { edges, start, offers: vec![(0, 99), (1, -99)] }, false);
        let (_, has_path) = case.run(|graph, room, left| {
            let trees = BoykovKolmogorov::new(graph, room, left);
            is_done = trees.run(Limits::FEW_PATHS, never()).unwrap().1;
        });
        assert!(is_done && !has_path, "seed {seed}");
    }
}

#[test]
fn a_bulk_routing_leaves_a_flow_and_no_path() {
    for seed in 0..SEEDS {
        let (case, mut moved) = (Case::new(seed), 0);
        let (left, has_path) = case.run(|graph, room, left| {
            let (excess, allowance) =
                (&mut vec![0; graph.node_count()], Allowance::new(never(), !0));
            moved = Preflow { graph, room, excess, allowance }.route(left, false).unwrap();
        });
        assert_eq!(moved, offered(&case.offers) - offered(&left), "seed {seed}");
        assert!(case.only_shrinks(&left) && !has_path, "seed {seed}");
    }
}

#[test]
fn every_bulk_method_leaves_no_path_from_an_excess_to_a_deficit() {
    for (seed, method) in (0..SEEDS).flat_map(|seed| (0..4).map(move |method| (seed, method))) {
        let (_, has_path) = Case::new(seed).run(|graph, room, left| {
            let (excess, allowance) =
                (&mut vec![0; graph.node_count()], Allowance::new(never(), !0));
            left.iter().for_each(|&(node, offer)| excess[node as usize] = offer);
            let (mut flow, mut exact) = (Preflow { graph, room, excess, allowance }, Vec::new());
            flow.measure(&mut exact).unwrap();
            match method {
                0 => assert!(flow.push_relabel(&mut exact, u32::MAX).unwrap()),
                1 => flow.pseudoflow(exact, Start::Together).unwrap(),
                2 => flow.pseudoflow(flow.flat_labels(), Start::Together).unwrap(),
                _ => flow.pseudoflow(flow.flat_labels(), Start::OneByOne).unwrap(),
            }
            *left = (0..).zip(excess.iter().copied()).collect();
        });
        assert!(!has_path, "seed {seed}, method {method}");
    }
}

#[test]
fn diffusion_conserves_flow_and_never_adds_to_the_excess() {
    let mut moved = 0;
    for seed in 0..SEEDS / 4 {
        let mut case = Case::new(seed);
        case.edges.retain(|[from, to]| from != to);
        let graph = Adjacency::new(case.start.graph.node_count(), &case.edges);
        let capacities = case.start.room()[..case.edges.len()].to_vec();
        case.start = Residual::new(&graph, capacities, 0, &10_000).unwrap();
        let (left, _) = case.run(|graph, room, left| {
            let mut excess = vec![0; graph.node_count()];
            left.iter().for_each(|&(node, offer)| excess[node as usize] = offer);
            diffuse(&case.edges, room.as_chunks_mut().0, &mut excess, never()).unwrap();
            *left = (0..).zip(excess).collect();
        });
        assert!(offered(&left) <= offered(&case.offers), "seed {seed}");
        moved += offered(&case.offers) - offered(&left);
    }
    assert!(moved > 10_000, "{moved}");
}

#[test]
fn every_method_asks_whether_to_stop_and_ends_at_the_first_yes() {
    const NODES: u32 = 40_000;
    let mut rng = fastrand::Rng::with_seed(1);
    let edges: Vec<_> = (0..3 * NODES).map(|edge| [edge / 3, rng.u32(..NODES)]).collect();
    let graph = Adjacency::new(NODES as usize, &edges);
    let room: Vec<i32> = (0..2 * edges.len()).map(|_| rng.i32(0..20)).collect();
    let excess: Vec<i32> = (0..NODES).map(|_| rng.i32(-40..=40)).collect();
    for method in 0..6 {
        let asked = AtomicU32::new(0);
        let is_stopped = || asked.fetch_add(1, Ordering::Relaxed) == 2;
        let watch = Watch::new(&is_stopped, 0);
        let (room, excess) = (&mut room.clone()[..], &mut excess.clone()[..]);
        let mut balances: Vec<_> = (0..).zip(excess.iter().copied()).collect();
        let mut flow =
            Preflow { graph: &graph, room, excess, allowance: Allowance::new(watch, !0) };
        let ended: Result<(), Spent> = match method {
            0 => flow.measure(&mut Vec::new()).map(drop),
            1 => flow.push_relabel(&mut flow.flat_labels(), u32::MAX).map(drop),
            2 => flow.pseudoflow(flow.flat_labels(), Start::Together),
            3 => flow.pseudoflow(flow.flat_labels(), Start::OneByOne),
            4 => diffuse(&edges, room.as_chunks_mut().0, excess, watch),
            _ => {
                let trees = BoykovKolmogorov::new(&graph, room, &mut balances);
                trees.run(Limits::SHORT_PATHS, watch).map(drop)
            }
        };
        assert!(ended.is_err() && asked.into_inner() == 3, "method {method}");
    }
}
