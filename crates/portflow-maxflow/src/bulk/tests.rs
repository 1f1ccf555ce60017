//! Each method alone, on networks too small for [`Residual::route`] to choose it.

use portflow_graph::Adjacency;

use super::Preflow;
use super::pseudoflow::Start;
use crate::Residual;
use crate::boykov_kolmogorov::BoykovKolmogorov;
use crate::stop::{Allowance, Watch};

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
            outcome = BoykovKolmogorov::new(graph, room, left).run(never()).unwrap();
        });
        let (moved, is_done) = outcome;
        assert_eq!(moved, offered(&case.offers) - offered(&left), "seed {seed}");
        assert!(case.only_shrinks(&left) && !(is_done && has_path), "seed {seed}");
        finished += u64::from(is_done && moved > 0);
    }
    assert!(finished > SEEDS / 2, "{finished}");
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
