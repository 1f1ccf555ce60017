//! Why a question got no answer.

use std::error::Error as StdError;
use std::fmt::{self, Display};

use portflow::{AssemblyError, BuildError, CutTreeError, Error, RouteError, TypingError};
use portflow_formats::ReadError;

use crate::Answer;

/// Why a question got no answer. Its [`source`](StdError::source) is the library's own error, if there is one.
#[derive(Debug)]
pub struct AskError {
    kind: ErrorKind,
    message: String,
    source: Option<Box<dyn StdError + Send + Sync>>,
}

/// What sort of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A network or a request makes no sense.
    Input,
    /// The work is past a limit on ports, numbers or memory.
    Limit,
    /// The question was still open at its time limit, or cannot be decided.
    Undecided,
    /// A result failed its own check.
    Bug,
}

impl AskError {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), source: None }
    }

    /// Any error of the library, sorted into its kind.
    #[doc(hidden)]
    pub fn of(error: impl StdError + Send + Sync + 'static) -> Self {
        Self { kind: kind_of(&error), message: error.to_string(), source: Some(error.into()) }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The fault in a file, with its place, if that is the cause.
    pub fn read_error(&self) -> Option<&ReadError> {
        self.source.as_ref()?.downcast_ref()
    }
}

impl Display for AskError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl StdError for AskError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(&**self.source.as_ref()?)
    }
}

fn kind_of(error: &(dyn StdError + 'static)) -> ErrorKind {
    if let Some(error) = error.downcast_ref::<Error>() {
        return match error {
            Error::Typing(error) => kind_of(error),
            Error::TooManyPorts { .. }
            | Error::OutOfMemory { .. }
            | Error::Number(_)
            | Error::OutOfReach { .. }
            | Error::GradedTables => ErrorKind::Limit,
            Error::DeadlinePassed => ErrorKind::Undecided,
            Error::FailedCheck { .. } => ErrorKind::Bug,
            _ => ErrorKind::Input,
        };
    }
    if let Some(error) = error.downcast_ref::<portflow::physics::Error>() {
        return match error {
            portflow::physics::Error::Solver(cause) => kind_of(cause),
            portflow::physics::Error::Undecided => ErrorKind::Undecided,
            portflow::physics::Error::BadlyScaled(_) => ErrorKind::Limit,
            _ => ErrorKind::Input,
        };
    }
    if let Some(RouteError::Solver(cause)) = error.downcast_ref() {
        kind_of(cause)
    } else if let Some(BuildError::Solver(cause) | BuildError::Route(RouteError::Solver(cause))) =
        error.downcast_ref()
    {
        kind_of(cause)
    } else if let Some(BuildError::Physics(cause)) = error.downcast_ref() {
        kind_of(cause)
    } else if let Some(BuildError::Numerical) = error.downcast_ref() {
        ErrorKind::Limit
    } else if let Some(CutTreeError::Refused(cause)) = error.downcast_ref() {
        kind_of(cause)
    } else if let Some(portflow::TimeError::Solver(cause)) = error.downcast_ref() {
        kind_of(cause)
    } else if let Some(portflow::TimeError::Physics(cause)) = error.downcast_ref() {
        kind_of(cause)
    } else if let Some(RouteError::Undecided) = error.downcast_ref() {
        ErrorKind::Undecided
    } else if let Some(AssemblyError::Solver(cause)) = error.downcast_ref() {
        kind_of(cause)
    } else if let Some(AssemblyError::OutOfMemory { .. }) = error.downcast_ref() {
        ErrorKind::Limit
    } else if let Some(TypingError::TooManyPorts { .. } | TypingError::TooManyLinkedPorts { .. }) =
        error.downcast_ref()
    {
        ErrorKind::Limit
    } else {
        error.downcast_ref().map_or(ErrorKind::Input, AskError::kind)
    }
}

/// Ends a question early, so that `?` passes on both a refusal and the proof that there is no flow.
pub(crate) enum Stop {
    Refused(AskError),
    Answered(Box<Answer>),
}

pub(crate) type Asked<T> = Result<T, Stop>;

impl<E: StdError + Send + Sync + 'static> From<E> for Stop {
    fn from(error: E) -> Self {
        let error: Box<dyn StdError + Send + Sync> = error.into();
        Self::Refused(error.downcast().map_or_else(
            |other| AskError {
                kind: kind_of(&*other),
                message: other.to_string(),
                source: Some(other),
            },
            |own| *own,
        ))
    }
}

impl Stop {
    /// Says where, or in what, the error arose.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Refused(error) => {
                Self::Refused(AskError { message: format!("{place}: {}", error.message), ..error })
            }
            answered => answered,
        }
    }

    /// For a step that solves nothing, and so can only be refused.
    pub(crate) fn into_error(self) -> AskError {
        match self {
            Self::Refused(error) => error,
            Self::Answered(answer) => AskError::new(ErrorKind::Input, answer.text(usize::MAX)),
        }
    }
}

/// Refuses a request as bad input.
pub(crate) fn refuse<T>(message: impl Display) -> Asked<T> {
    Err(Stop::Refused(AskError::new(ErrorKind::Input, message)))
}

pub(crate) fn undecided<T>(message: impl Display) -> Asked<T> {
    Err(Stop::Refused(AskError::new(ErrorKind::Undecided, message)))
}
