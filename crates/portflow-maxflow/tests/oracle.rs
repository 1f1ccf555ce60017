//! Each public solve beside brute force, or beside textbook augmenting paths.

use std::collections::VecDeque;

use fastrand::Rng;
use portflow_maxflow::{Adjacency, CutOptions, PairFlows, Residual, cancel_cycles};

const CEILING: i64 = 1 << 30;

struct Net {
    nodes: u32,
    ends: Vec<[u32; 2]>,
    capacities: Vec<[i64; 2]>,
}

impl Net {
    fn tangle(rng: &mut Rng, nodes: u32, edges: u32) -> Self {
        let ends = (0..edges).map(|_| {
            let from = rng.u32(..nodes);
            [from, (from + rng.u32(1..nodes)) % nodes]
        });
        let ends = ends.collect();
        Self::on(rng, nodes, ends)
    }

    fn mesh(rng: &mut Rng, width: u32, nodes: u32) -> Self {
        let across = (1..nodes).filter(|node| node % width > 0).map(|node| [node - 1, node]);
        Self::on(rng, nodes, across.chain((width..nodes).map(|it| [it - width, it])).collect())
    }

    fn on(rng: &mut Rng, nodes: u32, ends: Vec<[u32; 2]>) -> Self {
        let capacities = ends.iter().map(|_| [rng.i64(0..30), rng.i64(-9..30).max(0)]).collect();
        Self { nodes, ends, capacities }
    }

    fn graph(&self) -> Adjacency {
        Adjacency::new(self.nodes as usize, &self.ends)
    }

    fn residual(&self, terminals: u32) -> Residual<i64> {
        Residual::new(&self.graph(), self.capacities.clone(), terminals as usize, &CEILING).unwrap()
    }

    fn cut(&self, inside: u32) -> i64 {
        let crossing =
            |(ends, capacities): (&[u32; 2], &[i64; 2])| match ends.map(|end| inside >> end & 1) {
                [1, 0] => capacities[0],
                [0, 1] => capacities[1],
                _ => 0,
            };
        self.ends.iter().zip(&self.capacities).map(crossing).sum()
    }

    /// By shortest augmenting paths from one more node to another.
    fn most(&self, balances: &[(u32, i64)]) -> i64 {
        let (source, sink) = (self.nodes, self.nodes + 1);
        let (mut ends, mut room) = (self.ends.concat(), self.capacities.concat());
        for &(node, balance) in balances {
            ends.extend(if balance > 0 { [source, node] } else { [node, sink] });
            room.extend([balance.abs(), 0]);
        }
        let mut leaving = vec![Vec::new(); sink as usize + 1];
        ends.iter().enumerate().for_each(|(half, &tail)| leaving[tail as usize].push(half));
        let mut total = 0;
        loop {
            let (mut via, mut queue) = (vec![None; leaving.len()], VecDeque::from([source]));
            while let Some(node) = queue.pop_front().filter(|_| via[sink as usize].is_none()) {
                for &half in &leaving[node as usize] {
                    let head = ends[half ^ 1];
                    if room[half] > 0 && head != source && via[head as usize].is_none() {
                        via[head as usize] = Some(half);
                        queue.push_back(head);
                    }
                }
            }
            let back = |&half: &usize| via[ends[half] as usize];
            let path: Vec<usize> = std::iter::successors(via[sink as usize], back).collect();
            let Some(amount) = path.iter().map(|&half| room[half]).min() else { return total };
            for half in path {
                room[half] -= amount;
                room[half ^ 1] += amount;
            }
            total += amount;
        }
    }

    fn most_between(&self, sources: &[u32], sinks: &[u32]) -> i64 {
        let offers = sources.iter().map(|&node| (node, CEILING));
        self.most(&offers.chain(sinks.iter().map(|&node| (node, -CEILING))).collect::<Vec<_>>())
    }

    fn most_from(&self, set: usize, terminals: u32) -> i64 {
        let inner = self.nodes - terminals;
        let (sources, sinks): (Vec<u32>, Vec<u32>) =
            (inner..self.nodes).partition(|node| set >> (node - inner) & 1 == 1);
        self.most_between(&sources, &sinks)
    }
}

#[test]
fn cuts_and_blocked_sets_with_lower_bounds_equal_brute_force() {
    let (mut feasible, mut blocked) = (0, 0);
    for seed in 0..1_500 {
        let mut rng = Rng::with_seed(seed);
        let (inner, terminals) = (rng.u32(2..5), rng.u32(0..5));
        let mut net = Net::tangle(&mut rng, inner + terminals, 2 * inner + terminals);
        for capacities in net.capacities.iter_mut().filter(|_| rng.u8(..3) == 0) {
            capacities[1] = -capacities[0] / 2;
        }
        let least = |set: u32| (0..1 << inner).map(|it| net.cut(it | set << inner)).min().unwrap();
        let expected: Vec<i64> = (0..1 << terminals).map(least).collect();
        let (overfull, starved) = (expected[0], expected[expected.len() - 1]);
        match Residual::new(&net.graph(), net.capacities.clone(), terminals as usize, &CEILING) {
            Ok(residual) => {
                let cuts = residual.terminal_cuts(&CEILING, CutOptions::default());
                assert_eq!(cuts, Some(expected), "seed {seed}");
                feasible += 1;
            }
            Err(proof) => {
                let set =
                    |nodes: &[bool]| nodes.iter().rfold(0, |set, &it| 2 * set + u32::from(it));
                let cuts = [net.cut(set(proof.overfull())), net.cut(!set(proof.starved()))];
                assert!(cuts == [overfull, starved] && overfull.min(starved) < 0, "seed {seed}");
                blocked += 1;
            }
        }
    }
    assert!(feasible > 300 && blocked > 300, "{feasible} and {blocked}");
}

#[test]
fn tables_of_several_blocks_equal_a_solve_for_each_set() {
    for seed in 0..8 {
        let (mut rng, is_symmetric) = (Rng::with_seed(seed), seed % 2 == 0);
        let (inner, terminals): (u32, u32) = if seed < 4 { (30, 13) } else { (400, 7) };
        let mut net = Net::mesh(&mut rng, inner.isqrt(), inner);
        net.nodes += terminals;
        for port in 0..terminals * inner.isqrt() / 2 {
            net.ends.push([inner + port % terminals, rng.u32(..inner)]);
            net.capacities.push([rng.i64(0..99), rng.i64(0..99)]);
        }
        if is_symmetric {
            net.capacities.iter_mut().for_each(|capacities| capacities[1] = capacities[0]);
        }
        let options = CutOptions::default().symmetric(is_symmetric);
        let cuts = net.residual(terminals).terminal_cuts(&CEILING, options).unwrap();
        assert_eq!(cuts.len(), 1 << terminals);
        for set in (0..12_000 / inner).map(|_| rng.usize(..cuts.len())) {
            assert_eq!(cuts[set], net.most_from(set, terminals), "seed {seed}, set {set}");
        }
    }
}

#[test]
fn a_table_whose_repairs_need_many_paths_equals_a_solve_for_each_set() {
    let mut rng = Rng::with_seed(0);
    let mut net = Net::mesh(&mut rng, 20, 600);
    net.ends.extend((0..600).map(|node| [node, 600 + node / 150]));
    let net = Net::on(&mut rng, 604, net.ends);
    let cuts = net.residual(4).terminal_cuts(&CEILING, CutOptions::default()).unwrap();
    assert!((0..16).all(|set| cuts[set] == net.most_from(set, 4)));
}

#[test]
fn each_pair_equals_a_fresh_solve() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let mut net = match seed {
            0..4 => Net::mesh(&mut rng, 15, 300),
            4..8 => Net::tangle(&mut rng, 100, 3_000),
            _ => Net::tangle(&mut rng, 16, 24),
        };
        net.capacities.iter_mut().filter(|_| rng.u8(..8) == 0).for_each(|it| it[0] = CEILING);
        let mut flows = PairFlows::new(&net.graph(), net.capacities.clone(), &CEILING);
        let mut nodes: Vec<u32> = (0..net.nodes).collect();
        for _ in 0..20 {
            rng.shuffle(&mut nodes);
            let (sources, sinks) = (&nodes[..rng.usize(1..4)], &nodes[4..rng.usize(5..8)]);
            let most = flows.most(sources, sinks, CutOptions::default()).unwrap();
            let expected = net.most_between(sources, sinks);
            assert_eq!(most.min(CEILING), expected.min(CEILING), "seed {seed}");
        }
    }
}

#[test]
fn few_balances_and_many_move_as_much_as_augmenting_paths_do() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let net = match seed % 2 {
            0 => Net::mesh(&mut rng, 25, 625),
            _ => Net::tangle(&mut rng, 500, 1_500),
        };
        let (step, most) = [(1, 40), (3, 200), (25, 9_000)][seed as usize % 3];
        let tilt = |node: u32| if node < net.nodes / 2 { most / 4 } else { -most / 4 };
        let nodes = (0..net.nodes).step_by(step);
        let balances: Vec<_> =
            nodes.map(|node| (node, rng.i64(-most..most) + tilt(node))).collect();
        let (residual, expected) = (net.residual(0), net.most(&balances));
        assert_eq!(residual.clone().route(&mut balances.clone()), expected, "seed {seed}");
        let value = residual.into_most_routed(net.ends, balances, CutOptions::default());
        assert_eq!(value, Some(expected), "seed {seed}");
    }
}

#[test]
fn cancelling_keeps_each_balance_and_leaves_no_cycle() {
    for seed in 0..300 {
        let net = Net::tangle(&mut Rng::with_seed(seed), 12, 30);
        let mut left = net.capacities.clone();
        cancel_cycles(&net.graph(), &mut left);
        let (mut change, mut arcs) = ([0; 12], Vec::new());
        for ((ends, before), after) in net.ends.iter().zip(&net.capacities).zip(left) {
            for way in 0..2 {
                assert!((0..=before[way]).contains(&after[way]), "seed {seed}");
                change[ends[way] as usize] += before[way] - after[way];
                change[ends[1 - way] as usize] -= before[way] - after[way];
                arcs.extend((after[way] > 0).then_some([ends[way], ends[1 - way]]));
            }
        }
        // Only a cycle survives the loss of every arc whose tail nothing enters.
        for _ in 0..net.nodes {
            let heads: Vec<u32> = arcs.iter().map(|arc| arc[1]).collect();
            arcs.retain(|arc| heads.contains(&arc[0]));
        }
        assert!(change == [0; 12] && arcs.is_empty(), "seed {seed}");
    }
}
