//! A network with costs, while it shrinks.

use std::collections::{BTreeMap, BTreeSet};

use portflow_number::Amount;

use crate::convex::Convex;

/// Nodes, of which the last is the ground, and edges with convex costs.
pub(super) struct Graph {
    pub(super) is_kept: Vec<bool>,
    /// What each node puts in, whatever the flow.
    pub(super) offsets: Vec<Amount>,
    /// What is paid whatever the flow.
    pub(super) constant: Amount,
    pub(super) neighbours: Vec<BTreeSet<usize>>,
    /// The edges from a node to a later one. They are merged only when they are needed, all at once.
    bundles: BTreeMap<[usize; 2], Vec<Convex>>,
    /// Loops that pay without end.
    endless: Vec<Convex>,
}

impl Graph {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            is_kept: vec![false; nodes],
            offsets: vec![Amount::ZERO; nodes],
            constant: Amount::ZERO,
            neighbours: vec![BTreeSet::new(); nodes],
            bundles: BTreeMap::new(),
            endless: Vec::new(),
        }
    }

    /// Adds an edge. A loop and an edge with only one possible flow dissolve at once.
    pub(super) fn add(&mut self, [from, to]: [usize; 2], convex: Convex) {
        if from == to {
            let best = convex.touching(&Amount::ZERO);
            match best.is_finite() {
                true => self.constant += convex.at(&best),
                false => self.endless.push(convex),
            }
        } else if convex.slopes.is_empty() {
            self.offsets[from] -= convex.lower();
            self.offsets[to] += convex.lower();
            self.constant += convex.base;
        } else {
            self.neighbours[from].insert(to);
            self.neighbours[to].insert(from);
            let bundle = self.bundles.entry([from.min(to), from.max(to)]).or_default();
            bundle.push(if from < to { convex } else { convex.reversed() });
        }
    }

    /// The edges between two neighbours, each drawn from the earlier node.
    pub(super) fn bundle(&self, [one, other]: [usize; 2]) -> &[Convex] {
        &self.bundles[&[one.min(other), one.max(other)]]
    }

    /// The edges from a node to its neighbour as one, unless a cycle of two of them pays without end.
    pub(super) fn merged(&self, [from, to]: [usize; 2]) -> Option<Convex> {
        let merged = match self.bundle([from, to]) {
            [only] => only.clone(),
            several => Convex::in_parallel(several)?,
        };
        Some(if from < to { merged } else { merged.reversed() })
    }

    /// Removes a node's edges and its offset.
    pub(super) fn clear(&mut self, node: usize) {
        for other in std::mem::take(&mut self.neighbours[node]) {
            self.neighbours[other].remove(&node);
            self.bundles.remove(&[node.min(other), node.max(other)]);
        }
        self.offsets[node] = Amount::ZERO;
    }

    /// All the edges, with parallel ones merged.
    pub(super) fn take_edges(&mut self) -> Vec<([usize; 2], Convex)> {
        let ground = self.is_kept.len() - 1;
        let mut edges: Vec<_> =
            self.endless.pop().map(|it| ([ground; 2], it)).into_iter().collect();
        for (ends, bundle) in std::mem::take(&mut self.bundles) {
            let merged = Convex::in_parallel(&bundle).map_or(bundle, |merged| vec![merged]);
            edges.extend(merged.into_iter().map(|convex| (ends, convex)));
        }
        edges
    }
}
