//! Hoffman's condition over every set of nodes, in whole numbers. Nothing here is shared with the solver.
//!
//! It reads only what was declared. A cut may pass through a node that has a capacity: it pays that, and each arc there
//! ends on the side that suits it.

use portflow::{Amount, ArcId, Contingency, Direction, Interval, Network, NodeId};

/// Every denominator in the samples divides it.
const SCALE: i64 = 60;
const INFINITE: i64 = 1 << 40;

fn units(amount: &Amount) -> i64 {
    ((amount * &Amount::from(SCALE)).to_f64() as i64).clamp(-INFINITE, INFINITE)
}

fn amount(units: i64) -> Amount {
    if units.abs() < INFINITE / 2 {
        return Amount::from(units) / Amount::from(SCALE);
    }
    if units > 0 { Amount::INFINITY } else { Amount::NEG_INFINITY }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    Demand,
    Forced,
}

/// A demand runs to the outside, and forced production from it.
#[derive(Clone, Copy)]
struct Edge {
    ends: [Option<usize>; 2],
    lower: i64,
    upper: i64,
    role: Role,
    is_input: bool,
}

/// The arcs, then the separate supplies.
#[derive(Clone)]
pub(crate) struct Model {
    nodes: usize,
    arcs: usize,
    edges: Vec<Edge>,
    lost_demand: i64,
    /// Each node that has a capacity, and that capacity.
    capacities: Vec<(usize, i64)>,
}

impl Model {
    pub(crate) fn new(network: &Network) -> Self {
        let edge = |ends: [Option<NodeId>; 2], bounds: &Interval, port: Option<Direction>| {
            let (lower, upper) = (units(bounds.lower()), units(bounds.upper()));
            let role = match port {
                Some(Direction::In) if lower > 0 => Role::Forced,
                Some(Direction::Out) if lower > 0 => Role::Demand,
                _ => Role::Plain,
            };
            let ends = ends.map(|end| end.map(|node| network.declared_node(node).index()));
            Edge { ends, lower, upper, role, is_input: port == Some(Direction::In) }
        };
        let arcs = network.declared_arcs().map(|arc| {
            edge([arc.from(), arc.to()], arc.bounds(), arc.port().map(|port| port.direction()))
        });
        let supplies = network.separate_supplies().map(|(node, supply)| match supply.range() {
            range if range.upper().is_negative() => {
                edge([Some(node), None], &-range, Some(Direction::Out))
            }
            range => {
                Edge { is_input: false, ..edge([None, Some(node)], range, Some(Direction::In)) }
            }
        });
        let (nodes, edges) = (network.declared_nodes().len(), arcs.chain(supplies).collect());
        let capacity = |node: NodeId| Some((node.index(), units(network.node_capacity(node)?)));
        let capacities = network.declared_nodes().filter_map(capacity).collect();
        Self { nodes, arcs: network.declared_arcs().len(), edges, lost_demand: 0, capacities }
    }

    pub(crate) fn without(&self, lost: &Contingency) -> Self {
        let mut left = self.clone();
        for (index, edge) in left.edges.iter_mut().enumerate() {
            if lost.named_arcs().iter().any(|arc| arc.index() == index)
                || lost.named_nodes().iter().any(|node| edge.ends.contains(&Some(node.index())))
                || index.checked_sub(self.arcs).map(Contingency::Supply).as_ref() == Some(lost)
            {
                left.lost_demand += if edge.role == Role::Demand { edge.lower } else { 0 };
                (edge.lower, edge.upper) = (0, 0);
            }
        }
        left
    }

    /// An auxiliary arc with a name stands for its node's capacity, and the others for nothing.
    pub(crate) fn upgraded(&self, network: &Network, arc: usize) -> Self {
        let (mut wider, view) = (self.clone(), network.arc(ArcId::new(arc)));
        if view.is_auxiliary() {
            let owner =
                view.name().and(view.from()).map(|node| network.declared_node(node).index());
            wider.capacities.retain(|&(node, _)| Some(node) != owner);
            return wider;
        }
        let edge = &mut wider.edges[arc];
        (edge.lower, edge.upper) = (if edge.lower < 0 { -INFINITE } else { edge.lower }, INFINITE);
        wider
    }

    /// The most that can leave a set of nodes, or else enter it, where the edges of these roles may fall to zero.
    fn room(&self, set: usize, is_outwards: bool, relaxed: &[Role]) -> i64 {
        self.crossing(set, is_outwards, relaxed, false)
    }

    /// The same, where the dangling ends of the inputs may be in the set.
    fn crossing(&self, set: usize, is_outwards: bool, relaxed: &[Role], has_inputs: bool) -> i64 {
        let cut = |choice: usize| {
            let passed = || {
                self.capacities
                    .iter()
                    .enumerate()
                    .filter(move |(bit, _)| choice >> bit & 1 == 1)
                    .map(|(_, it)| it)
            };
            let most = |(index, edge): (usize, &Edge)| {
                let lower = if relaxed.contains(&edge.role) { 0 } else { edge.lower };
                let sides = |end: Option<usize>| match end {
                    None => [has_inputs && edge.is_input; 2],
                    Some(node) if index < self.arcs && passed().any(|it| it.0 == node) => {
                        [false, true]
                    }
                    Some(node) => [set >> node & 1 == 1; 2],
                };
                let [from, to] = edge.ends.map(sides);
                let across = |from: bool, to: bool| match (from == to, from == is_outwards) {
                    (true, _) => 0,
                    (_, true) => edge.upper,
                    _ => -lower,
                };
                from.into_iter().flat_map(|from| to.map(|to| across(from, to))).min().unwrap()
            };
            self.edges.iter().enumerate().map(most).chain(passed().map(|it| it.1)).sum::<i64>()
        };
        (0..1 << self.capacities.len()).map(cut).min().unwrap()
    }

    fn lack(&self, is_outwards: bool, relaxed: &[Role]) -> i64 {
        (0..1 << self.nodes).map(|set| -self.room(set, is_outwards, relaxed)).max().unwrap()
    }

    fn is_feasible(&self, relaxed: &[Role]) -> bool {
        self.lack(true, relaxed) == 0 && self.lack(false, relaxed) == 0
    }

    /// The unserved demand and the stranded production.
    pub(crate) fn shortfall(&self) -> Option<[Amount; 2]> {
        self.is_feasible(&[Role::Demand, Role::Forced])
            .then(|| [self.lost_demand + self.lack(false, &[]), self.lack(true, &[])].map(amount))
    }

    /// For a network that has a [`shortfall`](Self::shortfall), and no node capacity.
    pub(crate) fn growth(&self) -> Option<Amount> {
        let all = [Role::Demand, Role::Forced];
        let limit = |set| {
            let room = self.room(set, false, &all);
            let demand = room - self.room(set, false, &[]);
            (demand > 0 && room < INFINITE / 2).then(|| amount(room) / amount(demand))
        };
        let factor = (0..1 << self.nodes).filter_map(limit).min().unwrap_or(Amount::INFINITY);
        let mut rest = self.clone();
        rest.edges.retain(|edge| edge.role != Role::Demand);
        let can_drain = |set: usize| {
            let is_inside = |edge: &&Edge| edge.ends[0].is_some_and(|node| set >> node & 1 == 1);
            let demands = self.edges.iter().filter(|it| it.role == Role::Demand).filter(is_inside);
            let taken = amount(demands.map(|edge| edge.upper).sum()).checked_mul(&factor);
            taken.unwrap_or_default() >= amount(-rest.room(set, true, &all))
        };
        (0..1 << self.nodes).all(can_drain).then(|| factor.clone())
    }

    /// The most that the inputs can send across the cut round them and a set of nodes, or else take.
    fn cut(&self, set: usize, is_outwards: bool) -> i64 {
        self.crossing(set, is_outwards, &[], true)
    }

    pub(crate) fn flow(&self) -> Option<Interval> {
        let least = |way| (0..1 << self.nodes).map(|set| self.cut(set, way)).min().unwrap();
        self.is_feasible(&[])
            .then(|| Interval::new(amount(-least(false)), amount(least(true))).unwrap())
    }

    /// The source sides of the finite cuts that prove the maximum, or else the minimum, ascending.
    pub(crate) fn least_cuts(&self, is_maximum: bool) -> Vec<usize> {
        let cuts: Vec<i64> = (0..1 << self.nodes).map(|set| self.cut(set, is_maximum)).collect();
        let least = cuts.iter().min().filter(|&&least| least < INFINITE / 2);
        (0..cuts.len()).filter(|&set| Some(&cuts[set]) == least).collect()
    }

    /// What can leave each set of nodes by the arcs that have two ends.
    pub(crate) fn link_cuts(&self) -> Vec<Amount> {
        let mut links = self.clone();
        links.edges.retain(|edge| !edge.ends.contains(&None));
        (0..1 << self.nodes).map(|set| amount(links.room(set, true, &[]))).collect()
    }
}

pub(crate) fn mask(nodes: &[NodeId]) -> usize {
    nodes.iter().map(|node| 1 << node.index()).sum()
}
