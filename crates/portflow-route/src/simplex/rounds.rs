//! Rounds of shortest paths and pivots, until the gap closes.

use super::Simplex;
use crate::model::{Path, length};
use crate::number::Number;
use crate::{Error, Search};

/// Steps of shortest paths that take a few milliseconds. A search that has closed its gap goes on for this long, because
/// a small problem then ends at its exact optimum.
const GRACE: usize = 1_000_000;

/// Rounds in a row without any gain, after which floats are taken to be lost in their errors.
const STALLED: usize = 200;

/// The updates after which the inverse is computed afresh, beyond four for each row, which pay for that.
const UPDATES: usize = 200;

/// The share by which the perturbation and rounding may make a float's value wrong.
const BLUR: f64 = 1e-9;

/// Where the simplex is heading.
#[derive(Clone)]
pub(crate) struct Goal {
    /// The least level.
    pub(crate) floor: i32,
    /// The share of each capacity that is added to it in floats.
    pub(crate) perturbation: f64,
    pub(crate) gap: f64,
    /// A bound on the level that is already proven.
    pub(crate) known_level: f64,
}

impl<N: Number> Simplex<'_, N> {
    /// Runs to the goal, or until it is stopped or can do no more. Gives the tolls with the best bound in the last phase.
    pub(crate) fn run(&mut self, search: &Search, goal: &Goal) -> Result<Vec<N>, Error> {
        let mut best: Option<(N, Vec<N>)> = None;
        let round_work = self.graph.round_work().max(1);
        let mut grace = GRACE / round_work;
        let (mut least, mut stalled) = (N::INFINITY, 0);
        let mut is_sound = true;
        loop {
            search.check()?;
            let (was_fixed, pivots) = (self.is_level_fixed, self.pivots);
            let round = self.generate(search);
            // The bound of a round that was cut short is too high.
            if best.as_ref().is_none_or(|(bound, _)| round.bound > *bound && !search.is_stopped()) {
                best = Some((round.bound, self.tolls()));
            }
            let value = self.value();
            let bound = best.as_ref().map_or(0.0, |(bound, _)| bound.float());
            let (gap, is_decided) = self.gap(value.float(), bound, goal);
            (search.watcher)(gap);
            // The bound on hops comes long after the hops themselves.
            let is_slowing =
                self.is_tilted && least.float() - value.float() < goal.gap * value.float();
            (least, stalled) = if value < least { (value, 0) } else { (least, stalled + 1) };
            let is_closed = is_slowing || (is_decided && gap + BLUR <= goal.gap);
            let is_lost = !N::IS_EXACT && (!is_sound || stalled > STALLED);
            if (is_closed && grace == 0) || is_lost || self.has_met(goal) || search.is_stopped() {
                break;
            }
            grace -= usize::from(is_closed);
            is_sound = self.improve(search, &round.noise, round_work)?;
            if self.pivots == pivots {
                break;
            }
            if !N::IS_EXACT {
                self.refresh_flows();
                self.refresh_prices();
            }
            if self.is_level_fixed != was_fixed {
                (best, least) = (None, N::INFINITY);
            }
        }
        Ok(best.map(|(_, tolls)| tolls).unwrap_or_default())
    }

    /// Pivots among the spare paths, while that is cheaper than new ones. False if rounding errors prevent it.
    fn improve(&mut self, search: &Search, noise: &N, round_work: usize) -> Result<bool, Error> {
        let was_fixed = self.is_level_fixed;
        // Only floats that are lost need this many.
        let last_pivot = self.pivots + 20 * (self.bundles.len() + self.room.len()) as u64;
        let mut work = 0;
        while work < round_work {
            let pivots = self.pivots;
            let mut candidates = self.candidates();
            while let Some((entering, slope)) = self.choose(&mut candidates, noise) {
                let is_stale = !N::IS_EXACT && self.updates > UPDATES + 4 * self.binding.len();
                if !self.pivot(entering, &slope) || (is_stale && !self.reinvert(search)) {
                    return Ok(false);
                }
                let bytes = (self.binding.len().pow(2) * size_of::<N>()) as u64;
                if bytes > search.memory_limit {
                    return Err(Error::OutOfMemory(bytes));
                }
                if self.is_level_fixed != was_fixed
                    || self.pivots > last_pivot
                    || search.is_stopped()
                {
                    return Ok(true);
                }
            }
            if self.pivots == pivots {
                break;
            }
            work += candidates.work;
        }
        Ok(true)
    }

    /// The paths of the basis, each with its flow.
    pub(super) fn paths(&self) -> impl Iterator<Item = (&Path, &N)> {
        let keys = self.bundles.iter().map(|bundle| (&bundle.key, &bundle.flow));
        keys.chain(self.columns.iter().map(|column| (&column.path, &column.flow)))
    }

    /// The level until that is fixed, and the cost where that counts.
    pub(super) fn value(&self) -> N {
        let level = if self.is_level_fixed { N::ZERO } else { self.columns[0].flow.clone() };
        let paths = self.paths().take_while(|_| self.counts_costs());
        paths.fold(level, |sum, (path, flow)| sum + &flow.times(&length(&self.terms.costs, path)))
    }

    /// The gap, and whether it is known if the demands fit.
    fn gap(&self, value: f64, bound: f64, goal: &Goal) -> (f64, bool) {
        let share = |difference: f64, whole: f64| {
            if difference > 0.0 { (difference / whole.abs()).min(1.0) } else { 0.0 }
        };
        if self.graph.may_refuse {
            let total: f64 = self.terms.amounts.iter().map(N::float).sum();
            return (share(value - bound, total - value), true);
        }
        if self.is_level_fixed {
            return (share(value - bound, value), true);
        }
        let bound = bound.max(goal.known_level);
        let is_decided = bound > 1.0 + BLUR || (self.floor == 0 && value < 1.0 - BLUR);
        // Routes that do not fit yet say nothing of the cost.
        (if self.floor == 0 || is_decided { share(value - bound, value) } else { 1.0 }, is_decided)
    }

    /// Whether the level has come down to what was proven before the search.
    fn has_met(&self, goal: &Goal) -> bool {
        !N::IS_EXACT && self.columns[0].flow.float() <= goal.known_level && goal.known_level > 0.0
    }
}
