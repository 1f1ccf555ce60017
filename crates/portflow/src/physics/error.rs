//! Why a question under physics was refused.

use crate::{CostError, TypingError};

/// Why a question under physics was refused. The text in a variant names a place in the network.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field has a value that physics cannot obey.
    #[error("{place} {fault}")]
    #[non_exhaustive]
    Field {
        /// The arc or the port.
        place: String,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// Reactances of opposite signs cancel round a loop.
    #[error(
        "the reactances round {0} cancel, so the grid is singular and its flows are not determined"
    )]
    Singular(String),
    /// No finite flow can obey the lines of a loop.
    #[error("{0} closes a loop that has no reactance, and whose shifts do not cancel")]
    ShortCircuit(String),
    /// No solver's answer passed the verifier.
    #[error("the numbers at {0} are too far from the others in size: no answer passed its check")]
    BadlyScaled(String),
    /// A setting is out of its range, or does not go with the question.
    #[error("{0}")]
    Setting(&'static str),
    /// A series does not fit the network.
    #[error(transparent)]
    Series(crate::SeriesError),
    /// A comparison found neither a proof nor an excess.
    #[error(
        "undecided: no case was found in which the new part falls short, but the parts are too unlike, at too many ports, to \
         prove that there is none"
    )]
    Undecided,
    /// What any question may be refused for.
    #[error(transparent)]
    Solver(#[from] crate::Error),
}

impl From<TypingError> for Error {
    fn from(error: TypingError) -> Self {
        Self::Solver(error.into())
    }
}

impl From<CostError> for Error {
    fn from(error: CostError) -> Self {
        Self::Solver(error.into())
    }
}
