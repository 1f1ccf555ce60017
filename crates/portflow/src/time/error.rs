//! Why a question over time was refused.

use portflow_graph::SeriesError;
use portflow_number::NumberError;

use crate::{Error, physics};

/// Why a question over a [`Series`](crate::Series) was refused.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// The series or a store does not fit.
    #[error(transparent)]
    Series(#[from] SeriesError),
    /// A field, or a setting of the query, is not what it must be.
    #[error("{what} must be {rule}")]
    #[non_exhaustive]
    Value {
        /// Which number, and of what.
        what: String,
        /// What it must be.
        rule: &'static str,
    },
    /// The batches given to [`Solver::risk_share`](crate::Solver::risk_share) are not whole rounds of this question.
    #[error("the samples that were handed back are not whole rounds of this question")]
    ForeignSamples,
    /// Physics cannot be obeyed, or no answer passed its verifier.
    #[error(transparent)]
    Physics(physics::Error),
    /// The solver refused, or was stopped.
    #[error(transparent)]
    Solver(#[from] Error),
}

impl From<physics::Error> for TimeError {
    fn from(error: physics::Error) -> Self {
        match error {
            physics::Error::Solver(cause) => Self::Solver(cause),
            error => Self::Physics(error),
        }
    }
}

impl From<NumberError> for TimeError {
    fn from(error: NumberError) -> Self {
        Self::Solver(error.into())
    }
}
