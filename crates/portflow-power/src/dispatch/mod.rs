//! The cheapest values of the units, with every line within its rating.

mod columns;
mod fast;
mod model;
mod rows;
mod view;
mod whole;

use std::sync::Arc;

use crate::{Column, Error, Line, Stop};
use fast::Fast;
pub use model::{Limit, Model};

/// Values for the units, and the state of the grid under them.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// For each unit.
    pub values: Vec<f64>,
    /// For each line.
    pub flows: Vec<f64>,
    /// For each node.
    pub angles: Vec<f64>,
}

/// The multipliers that prove an outcome.
///
/// They give each unit and each line a *margin*. A unit's is its marginal cost, less its shares times their nodes' prices. A line's
/// is `nodes[from] − nodes[to] − reactance × loops[line]`. From both, take their weights in the limits times those limits' duals. A
/// positive margin holds a value at its lower bound, and a negative one at its upper.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Duals {
    /// The price at each node.
    pub nodes: Vec<f64>,
    /// The multiplier of each line's law. They form a circulation.
    pub loops: Vec<f64>,
    /// For each limit, the rate at which the cost changes with its bounds.
    pub limits: Vec<f64>,
}

/// What a [`Model`] comes to. Its numbers are rounded, and unchecked.
#[derive(Debug, Clone, PartialEq)]
#[allow(clippy::exhaustive_enums, reason = "a convex program has no other outcome")]
pub enum Outcome {
    /// A cheapest point, and its proof.
    Optimal(Point, Duals),
    /// There is no point: without any costs, these duals would prove a least cost above zero.
    Infeasible(Duals),
    /// A point, and a direction in which it gets cheaper without end.
    Unbounded(Point, Point),
}

/// A [`Model`] with what its last solve found, so that the next is quick. A clone shares the factorised grid.
///
/// # Panics
/// Methods that take the index of a line, unit or limit panic if there is none, as indexing does.
#[derive(Debug, Clone)]
pub struct Dispatch {
    model: Model,
    fast: Option<Fast>,
    /// Whether the fast path has run out of its budget, and so would again.
    is_too_dense: bool,
}

impl Dispatch {
    /// Does no work yet.
    pub fn new(model: Model) -> Self {
        Self { model, fast: None, is_too_dense: false }
    }

    /// The model, with all changes so far.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Changes a unit's bounds and cost.
    pub fn set_unit(&mut self, index: usize, unit: Column) {
        self.model.units[index] = unit;
    }

    /// Adds a unit, as [`Model::add_unit`] does.
    pub fn add_unit(
        &mut self,
        unit: Column,
        feeds: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        self.model.add_unit(unit, feeds)
    }

    /// Changes the bounds on a line's flow.
    pub fn set_rating(&mut self, line: usize, lower: f64, upper: f64) {
        self.model.ratings[line] = [lower, upper];
    }

    /// Adds a limit, and gives its index.
    pub fn add_limit(&mut self, limit: Limit) -> usize {
        self.model.add_limit(limit)
    }

    /// Changes a limit's bounds.
    pub fn set_limit(&mut self, index: usize, lower: f64, upper: f64) {
        let limit = &mut Arc::make_mut(&mut self.model.limits)[index];
        (limit.lower, limit.upper) = (lower, upper);
    }

    /// Switches a line out. That takes one sparse solve, and keeps the basis.
    pub fn lose(&mut self, line: usize) {
        if !std::mem::replace(&mut self.model.lines[line].is_out, true) {
            self.fast.take_if(|fast| !fast.lose(&self.model, line));
        }
    }

    /// Changes a line in any way. If it does differ, the next solve factorises anew.
    pub fn set_line(&mut self, index: usize, line: Line) {
        if std::mem::replace(&mut self.model.lines[index], line) != line {
            self.fast = None;
        }
    }

    /// A feasible `point` after a line's loss with the same values, if that is found to be feasible too. It takes one sparse solve.
    pub fn ride_through(&self, point: &Point, line: usize) -> Option<Point> {
        self.fast.as_ref()?.ride_through(&self.model, point, line)
    }

    /// Finds a cheapest point, or proves that there is none.
    ///
    /// # Errors
    /// If the grid is singular, a number is unfit, or the solve stalls or is stopped.
    pub fn solve(&mut self, stop: &Stop) -> Result<Outcome, Error> {
        self.solve_with(stop, &mut |_| Vec::new())
    }

    /// Solves under further limits that are too many to list. `broken` sees each point that meets the model, and gives some
    /// limits that it breaks by more than rounding, or none. They join the model in that order, and stay. An
    /// [unbounded](Outcome::Unbounded) outcome is that of the limits found so far.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_with(
        &mut self,
        stop: &Stop,
        broken: &mut dyn FnMut(&Point) -> Vec<Limit>,
    ) -> Result<Outcome, Error> {
        if self.fast.is_none() && !self.is_too_dense {
            self.fast = Fast::new(&self.model)?;
        }
        if let Some(fast) = &mut self.fast {
            match fast.solve(&mut self.model, stop, broken)? {
                Ok(outcome) => return Ok(outcome),
                Err(reason) => self.is_too_dense = reason == fast::GaveUp::Budget,
            }
            self.fast = None;
        }
        self.solve_whole(stop, broken)
    }

    /// As [`solve_with`](Self::solve_with), by the interior-point method alone. It is slower, and rounds in other ways.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_whole(
        &mut self,
        stop: &Stop,
        broken: &mut dyn FnMut(&Point) -> Vec<Limit>,
    ) -> Result<Outcome, Error> {
        loop {
            let outcome = whole::solve(&self.model, stop)?;
            let (Outcome::Optimal(point, _) | Outcome::Unbounded(point, _)) = &outcome else {
                return Ok(outcome);
            };
            let limits = broken(point);
            if limits.is_empty() {
                return Ok(outcome);
            }
            limits.into_iter().for_each(|limit| _ = self.model.add_limit(limit));
        }
    }
}
