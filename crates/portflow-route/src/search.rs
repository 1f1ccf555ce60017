//! The question, and the settings of its search.

use std::fmt;

use portflow_number::Amount;

use crate::model::Graph;
use crate::{Answer, Error, Problem, Routing, delay, linear};

/// What to make best. Each says how its bound follows from the need and the room of the [`Lengths`](crate::Lengths).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Objective {
    /// The least greatest load, as a share of its capacity. It may be above 1. The bound is the need over the room.
    #[default]
    Utilisation,
    /// The most delivered in all, with no demand exceeded. The bound is the room, plus each demand's amount times what its
    /// distance lacks of 1.
    Throughput,
    /// The least cost of delivering everything. The bound is the need less the room, with costs added to the distances.
    Cost,
    /// The same, with a cost of 1 on every arc.
    Hops,
    /// The least sum of `load / (capacity - load)`, which is infinite if some arc must be full. The bound is the need, less
    /// `(√z - 1)²` for each term `z` of the room that is above 1.
    Delay,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] =
        &[Self::Utilisation, Self::Throughput, Self::Cost, Self::Hops, Self::Delay];

    /// `utilisation`, `throughput`, `cost`, `hops` or `delay`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Utilisation => "utilisation",
            Self::Throughput => "throughput",
            Self::Cost => "cost",
            Self::Hops => "hops",
            Self::Delay => "delay",
        }
    }

    /// The gap unless another is asked for: 1e-6, and 1e-4 for delay.
    pub fn default_gap(self) -> Amount {
        Amount::from(1) / Amount::from(if self == Self::Delay { 10_000 } else { 1_000_000 })
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The settings of a search. It runs on rayon's current pool, and its answer does not depend on the number of threads.
#[derive(Clone)]
pub struct Search<'a> {
    pub(crate) objective: Objective,
    pub(crate) gap: Amount,
    pub(crate) start: Option<&'a Routing>,
    pub(crate) memory_limit: u64,
    pub(crate) prefers_short: bool,
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
    pub(crate) hurry: &'a (dyn Fn() -> bool + Sync),
    pub(crate) cancel: &'a (dyn Fn() -> bool + Sync),
    pub(crate) watcher: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Search<'a> {
    /// A search that runs until it reaches the objective's [default gap](Objective::default_gap).
    pub fn new(objective: Objective) -> Self {
        Self {
            objective,
            gap: objective.default_gap(),
            start: None,
            memory_limit: u64::MAX,
            prefers_short: true,
            stop: &|| false,
            hurry: &|| false,
            cancel: &|| false,
            watcher: &|_| (),
        }
    }

    /// The share of the value by which the bound may differ from it. Zero asks for the exact optimum. Whatever the gap, a
    /// search for utilisation goes on until it knows whether the demands fit.
    #[must_use]
    pub fn gap(self, gap: Amount) -> Self {
        Self { gap, ..self }
    }

    /// Starts from the answer to a problem like this one, such as the same with an arc closed or other amounts. Whatever
    /// does not apply to the new problem is ignored.
    #[must_use]
    pub fn start_from(self, routing: &'a Routing) -> Self {
        Self { start: Some(routing), ..self }
    }

    /// Whether to go on, once the value is settled, to routes that are as good and have the fewest hops. That is the default.
    #[must_use]
    pub fn prefer_short(self, prefers_short: bool) -> Self {
        Self { prefers_short, ..self }
    }

    /// Limits the bytes of the simplex's matrix, which grows as the square of the number of full arcs.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Asks `stop` often. Once it is true it must stay so, and the search then proves and gives the best that it has.
    #[must_use]
    pub fn stop_when(self, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { stop, ..self }
    }

    /// The same, but the search then also gives up whatever needs a shortest path for every demand. Demands that have no route
    /// yet get any, and the bound may be the one that holds whatever the lengths: 0, or for throughput the sum of the demands.
    #[must_use]
    pub fn hurry_when(self, hurry: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { hurry, ..self }
    }

    /// The same, but the search then proves nothing, and ends with [`Error::Stopped`].
    #[must_use]
    pub fn cancel_when(self, cancel: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { cancel, ..self }
    }

    /// Tells `watcher` the estimated gap after each round of shortest paths.
    #[must_use]
    pub fn watch(self, watcher: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { watcher, ..self }
    }

    /// Routes the demands.
    ///
    /// # Errors
    /// If a number is out of its range, the memory limit is passed, or the search is stopped before it has any answer.
    pub fn solve(&self, problem: &Problem) -> Result<Answer, Error> {
        let is_delay = self.objective == Objective::Delay;
        if self.gap.is_negative() || !self.gap.is_finite() || (is_delay && self.gap.is_zero()) {
            return Err(Error::Gap);
        }
        problem.check(self.objective)?;
        let (graph, terms) = Graph::new(problem, self.objective);
        if is_delay {
            delay::solve(self, &graph, &terms)
        } else {
            linear::solve(self, &graph, &terms)
        }
    }

    pub(crate) fn is_stopped(&self) -> bool {
        (self.stop)() || self.is_hurried()
    }

    pub(crate) fn is_hurried(&self) -> bool {
        (self.hurry)() || (self.cancel)()
    }

    /// Guards a long step that a stopped search would still take.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if (self.cancel)() { Err(Error::Stopped) } else { Ok(()) }
    }

    pub(crate) fn is_within_gap(&self, value: &Amount, bound: &Amount) -> bool {
        value == bound || (value.is_finite() && (value - bound).abs() <= value * &self.gap)
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Search");
        fields.field("objective", &self.objective).field("gap", &self.gap).finish_non_exhaustive()
    }
}
