//! The state that the bulk methods share.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::stop::Allowance;

/// A flow that may leave a node with more than it passes on, or with less.
pub(crate) struct Preflow<'a, W> {
    pub(crate) graph: &'a Adjacency,
    pub(crate) room: &'a mut [W],
    pub(crate) excess: &'a mut [W],
    pub(crate) allowance: Allowance<'a>,
}

impl<W: Weight> Preflow<'_, W> {
    /// Adds to a node's excess, and tells whether that makes it positive for the first time.
    #[inline(always)]
    pub(super) fn receive(&mut self, node: usize, amount: &W) -> bool {
        let excess = &mut self.excess[node];
        let was_idle = *excess <= W::ZERO;
        *excess = excess.plus(amount);
        was_idle && *excess > W::ZERO
    }
}
