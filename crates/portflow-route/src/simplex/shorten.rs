//! Among routes that are equally good, short ones: the same simplex goes on with a slight cost on every arc.

use super::{Goal, Simplex};
use crate::model::{Graph, Terms};
use crate::{Error, Search};

/// The hops of all the routes together weigh this share of the value: too little to be worth any of it, and far more than
/// rounding errors.
const WEIGHT: f64 = 1e-6;

/// A large problem ends with the first round that saves less than this share of the hops.
const SLACK: f64 = 0.002;

impl<'a> Simplex<'a, f64> {
    /// The terms with that slight cost added.
    pub(crate) fn tilted_terms(&self) -> Terms<f64> {
        let Graph { arc_lanes, may_refuse, .. } = *self.graph;
        let hops = |path: &[u32]| path.iter().filter(|&&lane| lane < arc_lanes).count() as f64;
        let hops: f64 = self.paths().map(|(path, flow)| flow * hops(path)).sum();
        let total: f64 = self.terms.amounts.iter().sum();
        let value = if may_refuse { total - self.value() } else { self.value() };
        let slight = if value > 0.0 && hops > 0.0 { WEIGHT * value / hops } else { WEIGHT };
        let mut terms = self.terms.floats();
        terms.costs[..arc_lanes as usize].iter_mut().for_each(|cost| *cost += slight);
        terms
    }

    /// Goes on from the present basis under the [tilted terms](Self::tilted_terms).
    pub(crate) fn shorten(&mut self, search: &Search, tilted: &'a Terms<f64>) -> Result<(), Error> {
        (self.terms, self.is_tilted) = (tilted, true);
        self.refresh_prices();
        let gap = WEIGHT * SLACK;
        let goal = Goal { floor: self.floor, perturbation: 0.0, gap, known_level: 0.0 };
        self.run(&Search { watcher: &|_| (), ..search.clone() }, &goal).map(drop)
    }
}
