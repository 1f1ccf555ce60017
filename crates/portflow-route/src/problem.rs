//! What is to be routed, and through what.

use std::collections::{BTreeMap, BTreeSet};

use portflow_number::Amount;

use crate::{Error, Objective};

/// A network and its demands. Nodes, arcs and demands are numbered from 0, and [`Search::solve`](crate::Search::solve)
/// checks their values.
///
/// # Panics
/// Its methods panic on the number of a node or an arc that it does not have.
#[derive(Debug, Clone, Default)]
pub struct Problem {
    pub(crate) nodes: usize,
    pub(crate) arcs: Vec<Link>,
    pub(crate) demands: Vec<([usize; 2], Amount)>,
    pub(crate) node_capacities: BTreeMap<usize, Amount>,
    pub(crate) zones: BTreeSet<usize>,
    pub(crate) is_shared: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub(crate) ends: [usize; 2],
    pub(crate) capacities: [Amount; 2],
    pub(crate) costs: [Amount; 2],
}

impl Problem {
    /// A problem with this many nodes, and no arcs or demands.
    pub fn new(nodes: usize) -> Self {
        Self { nodes, ..Self::default() }
    }

    /// Adds a free arc with the most that may run with it and against it, and gives its number. Either may be infinite.
    pub fn arc(&mut self, ends: [usize; 2], capacities: [Amount; 2]) -> usize {
        self.expect_nodes(&ends);
        self.arcs.push(Link { ends, capacities, costs: [Amount::ZERO; 2] });
        self.arcs.len() - 1
    }

    /// Changes the most that may run with an arc and against it. Zero closes that direction.
    pub fn set_capacities(&mut self, arc: usize, capacities: [Amount; 2]) {
        self.arcs[arc].capacities = capacities;
    }

    /// Sets the cost of each unit that runs with an arc and against it.
    pub fn set_costs(&mut self, arc: usize, costs: [Amount; 2]) {
        self.arcs[arc].costs = costs;
    }

    /// Limits all that starts at a node, ends at it or passes through it. Every objective counts the limit as an arc's.
    pub fn set_node_capacity(&mut self, node: usize, capacity: Amount) {
        self.expect_nodes(&[node]);
        self.node_capacities.insert(node, capacity);
    }

    /// Makes a node a zone: routes may start and end at it, but not pass through it.
    pub fn set_zone(&mut self, node: usize) {
        self.expect_nodes(&[node]);
        self.zones.insert(node);
    }

    /// Whether an arc's two directions share it, so that their shares of their capacities add up to at most 1.
    pub fn set_shared(&mut self, is_shared: bool) {
        self.is_shared = is_shared;
    }

    /// Adds a demand from one node to another, and gives its number. A zero, or one from a node to itself, is skipped.
    pub fn demand(&mut self, ends: [usize; 2], amount: Amount) -> usize {
        self.expect_nodes(&ends);
        self.demands.push((ends, amount));
        self.demands.len() - 1
    }

    fn expect_nodes(&self, nodes: &[usize]) {
        assert!(nodes.iter().all(|&node| node < self.nodes), "{nodes:?} is past the last node");
    }

    pub(crate) fn check(&self, objective: Objective) -> Result<(), Error> {
        let is_unusable = |amount: &Amount| amount.is_negative() || !amount.is_finite();
        for (arc, link) in self.arcs.iter().enumerate() {
            if link.capacities.iter().any(Amount::is_negative) {
                return Err(Error::Capacity(arc));
            }
            let is_mispriced =
                |way: usize| link.capacities[way].is_positive() && is_unusable(&link.costs[way]);
            if objective == Objective::Cost && (0..2).any(is_mispriced) {
                return Err(Error::Cost(arc));
            }
        }
        if let Some((&node, _)) = self.node_capacities.iter().find(|(_, it)| it.is_negative()) {
            return Err(Error::NodeCapacity(node));
        }
        let unusable = self.demands.iter().position(|(_, amount)| is_unusable(amount));
        unusable.map_or(Ok(()), |demand| Err(Error::Demand(demand)))
    }
}
