//! The worst pairs of losses so far.

use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

use portflow_engine::survey::nearest_zero;
use portflow_number::scaled::{Units, Weight};

use crate::solution::Solution;

/// What the last terminal takes and then what the first sends, or `None` without a flow. Less is worse.
pub(crate) type Left<W> = Option<[W; 2]>;
/// What a pair leaves, then its edges.
pub(crate) type Rank<W> = (Left<W>, [usize; 2]);

pub(crate) fn left_of<W>(totals: Option<[W; 2]>) -> Left<W> {
    totals.map(|[sent, taken]| [taken, sent])
}

pub(crate) struct Worst<'a, W> {
    units: &'a Units<W>,
    /// Whether any bound forces a flow.
    pub(crate) is_forced: bool,
    most: usize,
    ranks: Mutex<BinaryHeap<Rank<W>>>,
}

impl<'a, W: Weight> Worst<'a, W> {
    pub(crate) fn new(solution: &'a Solution<'_, W>, most: usize) -> Self {
        let is_forced = solution.capacities.iter().any(|bounds| nearest_zero(bounds) != W::ZERO);
        Self { units: &solution.units, is_forced, most, ranks: Mutex::default() }
    }

    /// Infinite amounts rank alike, and without forced flows none is below zero.
    pub(crate) fn rank(&self, left: Left<W>, [first, second]: [usize; 2]) -> Rank<W> {
        let clamp = |total: W| match total {
            total if total > *self.units.limit() => self.units.ceiling().clone(),
            total if self.is_forced => total,
            total => total.greatest(&W::ZERO),
        };
        (left.map(|totals| totals.map(clamp)), [first.min(second), first.max(second)])
    }

    /// Adds a pair, and gives the rank that another must beat once there are enough.
    pub(crate) fn offer(&self, rank: Option<Rank<W>>) -> Option<Rank<W>> {
        let mut ranks = self.ranks.lock().unwrap_or_else(PoisonError::into_inner);
        ranks.extend(rank);
        if ranks.len() > self.most {
            ranks.pop();
        }
        ranks.peek().filter(|_| ranks.len() == self.most).cloned()
    }

    /// Worst first.
    pub(crate) fn into_pairs(self) -> Vec<[usize; 2]> {
        let ranks = self.ranks.into_inner().unwrap_or_else(PoisonError::into_inner);
        ranks.into_sorted_vec().into_iter().map(|(_, pair)| pair).collect()
    }
}
