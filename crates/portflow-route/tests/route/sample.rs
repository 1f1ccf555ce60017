//! Problems in the open, so that an oracle can read them.

use fastrand::Rng;
use portflow_route::{Amount, Answer, Objective, Problem, Routing, Search};

#[derive(Debug, Clone, Default)]
pub(crate) struct Sample {
    pub(crate) nodes: usize,
    /// Ends, capacities and costs.
    pub(crate) arcs: Vec<([usize; 2], [Amount; 2], [Amount; 2])>,
    pub(crate) demands: Vec<([usize; 2], Amount)>,
    pub(crate) node_capacities: Vec<(usize, Amount)>,
    pub(crate) zones: Vec<usize>,
    pub(crate) is_shared: bool,
}

pub(crate) fn number(text: &str) -> Amount {
    text.parse().unwrap()
}

impl Sample {
    /// One-way arcs with a capacity and a cost, and demands.
    pub(crate) fn new(
        arcs: &[(usize, usize, &str, i32)],
        demands: &[(usize, usize, &str)],
    ) -> Self {
        let arc = |&(from, to, capacity, cost): &(_, _, &str, i32)| {
            ([from, to], [number(capacity), Amount::ZERO], [cost.into(), cost.into()])
        };
        Self {
            nodes: arcs.iter().map(|arc| arc.0.max(arc.1) + 1).max().unwrap_or(0),
            arcs: arcs.iter().map(arc).collect(),
            demands: demands
                .iter()
                .map(|&(from, to, amount)| ([from, to], number(amount)))
                .collect(),
            ..Self::default()
        }
    }

    /// Small numbers, so that ties and exactly full arcs are common.
    pub(crate) fn random(seed: u64, most_nodes: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.usize(2..=most_nodes);
        let capacity = |rng: &mut Rng| match rng.u8(..16) {
            0 => Amount::ZERO,
            1 => Amount::INFINITY,
            2 => Amount::from(rng.i32(1..30)) / Amount::from(3),
            _ if seed.is_multiple_of(3) => 2.into(),
            _ => rng.i32(1..9).into(),
        };
        let ends = |rng: &mut Rng| [rng.usize(..nodes), rng.usize(..nodes)];
        let arc = |rng: &mut Rng| {
            let forward = capacity(rng);
            let backward = [Amount::ZERO, forward.clone(), forward.clone(), capacity(rng)]
                [rng.usize(..4)]
            .clone();
            (ends(rng), [forward, backward], [rng.i32(0..5).into(), rng.i32(0..5).into()])
        };
        let arcs = (0..rng.usize(2 * nodes..=4 * nodes)).map(|_| arc(&mut rng)).collect();
        let demand = |rng: &mut Rng| (ends(rng), Amount::from(rng.i32(0..7)) / Amount::from(2));
        let demands = (0..rng.usize(1..=2 * nodes)).map(|_| demand(&mut rng)).collect();
        let zones = (0..nodes).filter(|_| rng.u8(..10) == 0).collect();
        let limited: Vec<_> = (0..nodes).filter(|_| rng.u8(..8) == 0).collect();
        let node_capacities =
            limited.into_iter().map(|node| (node, capacity(&mut rng) * Amount::from(2))).collect();
        Self { nodes, arcs, demands, node_capacities, zones, is_shared: rng.bool() }
    }

    pub(crate) fn scaled(mut self, factor: &Amount) -> Self {
        self.demands.iter_mut().for_each(|(_, amount)| *amount *= factor);
        self
    }

    pub(crate) fn problem(&self) -> Problem {
        let mut problem = Problem::new(self.nodes);
        for (ends, capacities, costs) in &self.arcs {
            let arc = problem.arc(*ends, capacities.clone());
            problem.set_costs(arc, costs.clone());
        }
        for (ends, amount) in &self.demands {
            problem.demand(*ends, amount.clone());
        }
        self.node_capacities
            .iter()
            .for_each(|(node, it)| problem.set_node_capacity(*node, it.clone()));
        self.zones.iter().for_each(|&node| problem.set_zone(node));
        problem.set_shared(self.is_shared);
        problem
    }

    pub(crate) fn answer(&self, objective: Objective) -> Answer {
        Search::new(objective).solve(&self.problem()).unwrap()
    }

    pub(crate) fn routing(&self, objective: Objective) -> Routing {
        routed(self.answer(objective))
    }
}

#[track_caller]
pub(crate) fn routed(answer: Answer) -> Routing {
    match answer {
        Answer::Routed(routing) => routing,
        other => panic!("no routes: {other:?}"),
    }
}
