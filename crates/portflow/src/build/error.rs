//! Why no widening was looked for.

use portflow_graph::{Field, SeriesError};
use portflow_number::Amount;

use crate::{Error, RouteError, TimeError, physics};

/// Why [`Solver::build`](crate::Solver::build) refused. That no widening can do is no error: see
/// [`Unbuildable`](crate::Unbuildable).
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A cost, a limit or a gain is out of its range.
    #[error("the `{field}` of `{element}` is {value}, but it must be {rule}")]
    #[non_exhaustive]
    Field {
        /// The arc or the supply, as a person calls it.
        element: String,
        /// Which field.
        field: Field,
        /// Its value.
        value: Amount,
        /// What it must be.
        rule: &'static str,
    },
    /// A supply that only consumes has a cost of building.
    #[error("`{0}` is a demand and has a `build_cost`, but only arcs and producers can be widened")]
    Demand(String),
    /// An arc whose directions share it has different bounds for the two, or widens by different amounts.
    #[error("the directions of `{0}` share it, so they must be equal and widen equally")]
    Lopsided(String),
    /// Demands with their own destinations were asked for under physics.
    #[error("routes are chosen freely, so demands with their own destinations cannot obey physics")]
    RoutedPhysics,
    /// The gap is negative or infinite.
    #[error("the gap must be finite and not negative")]
    Gap,
    /// The search runs in floats, and the numbers are too far apart for them.
    #[error("the bounds and costs are too large, or too far apart in size, to find what to build")]
    Numerical,
    /// With the cost of running, some flow pays without end.
    #[error(
        "the cost has no least value: some flow earns more than it costs to build and to run, without limit"
    )]
    Unbounded,
    /// Physics cannot be obeyed, or no answer passed its verifier.
    #[error(transparent)]
    Physics(physics::Error),
    /// The series does not fit the network.
    #[error(transparent)]
    Series(#[from] SeriesError),
    /// The demands cannot be routed on this network.
    #[error(transparent)]
    Route(#[from] RouteError),
    /// A limit was passed, or the work was cancelled.
    #[error(transparent)]
    Solver(#[from] Error),
}

impl From<physics::Error> for BuildError {
    fn from(error: physics::Error) -> Self {
        match error {
            physics::Error::Solver(cause) => Self::Solver(cause),
            error => Self::Physics(error),
        }
    }
}

impl From<TimeError> for BuildError {
    fn from(error: TimeError) -> Self {
        match error {
            TimeError::Series(cause) => Self::Series(cause),
            TimeError::Physics(cause) => Self::Physics(cause),
            TimeError::Solver(cause) => Self::Solver(cause),
            // Only risk has the others.
            _ => Error::failed_check().into(),
        }
    }
}
