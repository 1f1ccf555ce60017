//! Many tables, merged in pairs.

use super::min_degree::Order;
use super::{Budget, Price, is_loop};

/// A set of edges in a [`MergeTree`], and so a table over its boundary nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a binary tree has these and no others")]
pub enum Piece {
    /// No edges.
    Empty,
    /// One edge.
    Edge(u32),
    /// The result of an earlier merge.
    Merged(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Merge {
    pub(super) pieces: [Piece; 2],
    /// Where its eliminated variables end in the tree's list. They start where the previous merge's end.
    pub(super) eliminated: u32,
}

/// A binary tree over all edges that are no loops. Each merge comes after its parts, and the last is the root.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MergeTree {
    pub(super) merges: Vec<Merge>,
    pub(super) eliminated: Vec<u32>,
    pub(super) variables: Vec<u32>,
    pub(super) terminals: usize,
    pub(super) price: Price,
}

impl MergeTree {
    /// Plans by always eliminating a node with the fewest neighbours. The last `terminals` of the `nodes` stay.
    ///
    /// An edge is usually `[u32; 2]`, but may have any number of distinct ends, as the table of a part does.
    pub fn by_min_degree(
        nodes: usize,
        terminals: usize,
        edges: &[impl AsRef<[u32]>],
        budget: Budget,
    ) -> Option<Self> {
        let inner = nodes - terminals;
        let order = Order::new(nodes, inner, edges, budget)?;
        let mut variables: Vec<u32> =
            (0..nodes).map(|node| node.saturating_sub(inner) as u32).collect();
        // A node that goes sooner is larger, which keeps the long-lived variables in the low bits of every table.
        for (rank, &node) in order.nodes.iter().enumerate() {
            variables[node as usize] = (nodes - 1 - rank) as u32;
        }
        // A piece waits for the first of its boundary nodes to be eliminated, or else for the root.
        let turn = |boundary: &[u32]| {
            let first = boundary.iter().map(|&node| variables[node as usize] as usize).max();
            first.map_or(inner, |variable| inner.min(nodes - 1 - variable)) as u32
        };
        let proper = edges.iter().map(AsRef::as_ref).zip(0..).filter(|(ends, _)| !is_loop(ends));
        let mut waiting: Vec<(u32, usize, u32)> =
            proper.map(|(ends, edge)| (turn(ends), 0, edge)).collect();
        waiting.extend((0..inner).map(|rank| {
            let boundary = order.neighbours(rank);
            (turn(boundary), 1 + boundary.len(), rank as u32)
        }));
        // Small pieces merge first, so that few merges are of the full width.
        waiting.sort_unstable();

        let (mut merges, mut result_of) =
            (Vec::with_capacity(waiting.len()), Vec::with_capacity(inner));
        let mut waiting = waiting.into_iter().peekable();
        for rank in 0..=inner {
            let mut pieces = [Piece::Empty; 2];
            while let Some((_, size, index)) = waiting.next_if(|&(turn, ..)| turn as usize == rank)
            {
                if pieces[0] == Piece::Empty {
                    pieces[0] = pieces[1];
                } else {
                    merges.push(Merge { pieces, eliminated: rank as u32 });
                    pieces[0] = Piece::Merged(merges.len() as u32 - 1);
                }
                pieces[1] = if size == 0 { Piece::Edge(index) } else { result_of[index as usize] };
            }
            merges.push(Merge { pieces, eliminated: inner.min(rank + 1) as u32 });
            result_of.push(Piece::Merged(merges.len() as u32 - 1));
        }
        let eliminated = (terminals as u32..nodes as u32).rev().collect();
        Some(Self { merges, eliminated, variables, terminals, price: order.price })
    }

    /// How many merges there are: at least one.
    pub fn merge_count(&self) -> usize {
        self.merges.len()
    }

    /// The two pieces that a merge joins.
    pub fn pieces(&self, merge: usize) -> [Piece; 2] {
        self.merges[merge].pieces
    }

    /// The variables that leave the boundary in a merge.
    pub fn eliminated(&self, merge: usize) -> &[u32] {
        let start = merge.checked_sub(1).map_or(0, |before| self.merges[before].eliminated);
        &self.eliminated[start as usize..self.merges[merge].eliminated as usize]
    }

    /// The variable that stands for a node. Terminals are 0, 1 and so on.
    pub fn variable(&self, node: u32) -> u32 {
        self.variables[node as usize]
    }

    /// What the merges cost.
    pub fn price(&self) -> Price {
        self.price
    }
}
