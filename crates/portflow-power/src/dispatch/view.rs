//! A factorised grid, seen after some losses.
//!
//! A lost bridge stays in the grid: the dispatch holds its flow at zero, which makes each of its two sides balance.

use std::sync::Arc;

use crate::grid::Loss;
use crate::{Grid, PowerFlow};

#[derive(Debug, Clone)]
pub(super) struct View {
    pub(super) grid: Arc<Grid>,
    /// In the order of losing. None is a bridge after those before it.
    pub(super) losses: Vec<Arc<Loss>>,
}

impl View {
    pub(super) fn is_bridge(&self, line: usize) -> bool {
        let lost = || self.losses.iter().map(|loss| loss.line).collect::<Vec<_>>();
        self.grid.is_bridge(line)
            || (!self.losses.is_empty() && self.grid.cut_off(line, &lost()).is_some())
    }

    /// The loss of one more line that is no bridge, unless it needs a new factorisation.
    pub(super) fn loss(&self, line: usize) -> Option<Loss> {
        Loss::new(&self.grid, line, self.respond(None, &[(line, 1.0)], false))
    }

    pub(super) fn respond(
        &self,
        injections: Option<&[f64]>,
        shifts: &[(usize, f64)],
        is_refined: bool,
    ) -> PowerFlow {
        let mut state = self.grid.respond(injections, shifts);
        if is_refined {
            self.grid.refine(injections, &mut state);
        }
        self.losses.iter().for_each(|loss| loss.apply(&mut state));
        state
    }

    pub(super) fn flow(&self, injections: &[f64]) -> PowerFlow {
        self.respond(Some(injections), self.grid.shifts(), true)
    }

    /// Weights on the intact grid's flows whose sum is that of these weights on the flows after the losses.
    pub(super) fn before_losses(&self, weights: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let mut weights = weights.to_vec();
        for loss in self.losses.iter().rev() {
            weights.push((loss.line, taken_up(loss, &weights)));
        }
        weights
    }
}

/// What a weighted sum of flows takes up of a lost line's flow.
pub(super) fn taken_up(loss: &Loss, weights: &[(usize, f64)]) -> f64 {
    weights.iter().map(|&(line, weight)| weight * loss.shares.flows[line]).sum()
}
