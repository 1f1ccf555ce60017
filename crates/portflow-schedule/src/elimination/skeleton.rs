//! A simple graph from which nodes can be removed, and to which edges can be added, in constant time each.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt};

const END: u32 = u32::MAX;

/// A graph with no loops or parallel edges, for eliminating nodes one by one.
///
/// Half-edges are numbered as [`HalfEdge`](portflow_graph::HalfEdge)s are, in the order in which edges are first linked.
#[derive(Debug, Clone)]
pub struct Skeleton {
    nodes: Vec<Node>,
    halves: Vec<Half>,
    /// The half-edge from the smaller node to the larger.
    between: HashMap<u64, u32>,
}

#[derive(Debug, Clone, Copy)]
struct Node {
    first: u32,
    /// `END` once the node is removed.
    degree: u32,
}

#[derive(Debug, Clone, Copy)]
struct Half {
    head: u32,
    next: u32,
}

impl Skeleton {
    /// `nodes` nodes and no edges, with room for about `edges` of them.
    pub fn new(nodes: usize, edges: usize) -> Self {
        Self {
            nodes: vec![Node { first: END, degree: 0 }; nodes],
            halves: Vec::with_capacity(3 * edges),
            between: HashMap::with_capacity(edges + edges / 2),
        }
    }

    /// The half-edge from one node to another, which is added if it is new. Neither may have been removed.
    #[inline]
    pub fn link(&mut self, from: u32, to: u32) -> usize {
        debug_assert!(from != to && self.degree(from).and(self.degree(to)).is_some());
        let (low, high) = (from.min(to), from.max(to));
        let half = match self.between.entry(u64::from(low) << 32 | u64::from(high)) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                let half = *entry.insert(self.halves.len() as u32);
                for (tail, head) in [(low, high), (high, low)] {
                    let node = &mut self.nodes[tail as usize];
                    let next = std::mem::replace(&mut node.first, self.halves.len() as u32);
                    node.degree += 1;
                    self.halves.push(Half { head, next });
                }
                half
            }
        };
        half as usize + usize::from(from > to)
    }

    /// How many neighbours a node has, or `None` once it is removed.
    #[inline]
    pub fn degree(&self, node: u32) -> Option<usize> {
        Some(self.nodes[node as usize].degree).filter(|&degree| degree != END).map(|d| d as usize)
    }

    /// Replaces the contents of `into` by each neighbour of `node`, with the half-edge to it.
    #[inline]
    pub fn neighbours(&mut self, node: u32, into: &mut Vec<(u32, usize)>) {
        into.clear();
        let mut half = std::mem::replace(&mut self.nodes[node as usize].first, END);
        // Edges to removed nodes are dropped here, when they are next met.
        while half != END {
            let Half { head, next } = self.halves[half as usize];
            if self.degree(head).is_some() {
                into.push((head, half as usize));
                self.halves[half as usize].next =
                    std::mem::replace(&mut self.nodes[node as usize].first, half);
            }
            half = next;
        }
    }

    /// Removes a node and its edges.
    #[inline]
    pub fn remove(&mut self, node: u32) {
        let mut half =
            std::mem::replace(&mut self.nodes[node as usize], Node { first: END, degree: END })
                .first;
        while half != END {
            let Half { head, next } = self.halves[half as usize];
            let neighbour = &mut self.nodes[head as usize];
            neighbour.degree -= u32::from(neighbour.degree != END);
            half = next;
        }
    }
}
