//! Why an assembly was refused.

use portflow_engine::size;
use portflow_number::NumberError;
use portflow_typing::{Direction, Typing, TypingError};

use crate::Error;

/// Why an assembly was refused. Infeasibility is no error: see [`AssemblyConflict`](crate::AssemblyConflict).
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum AssemblyError {
    /// Two parts have one label.
    #[error("two parts are labelled `{label}`: give each its own label")]
    #[non_exhaustive]
    RepeatedLabel {
        /// The label.
        label: String,
    },
    /// Three or more parts have a port of one name.
    #[error(
        "the port `{port}` is in three parts ({}), and a binding joins two: label the parts and bind \
         their ports in pairs, through a junction part if all should meet",
        parts.join(", ")
    )]
    #[non_exhaustive]
    NameInThreeParts {
        /// The port's name.
        port: String,
        /// The first three parts that have it.
        parts: Vec<String>,
    },
    /// Two inputs, or two outputs, would be bound.
    #[error(
        "cannot bind {first} to {second}: both are `{direction}` ports. Bind an input to an output, \
         give one of them the direction `both`, or label the parts to keep the ports apart"
    )]
    #[non_exhaustive]
    SameDirection {
        /// One port and its part, in words.
        first: String,
        /// The other.
        second: String,
        /// Their direction.
        direction: Direction,
    },
    /// A port is in two bindings, or on both sides of one.
    #[error(
        "the port `{port}` is bound twice: a port binds to one other, and ports of one name in two \
         parts bind already. Drop a binding, or label the parts"
    )]
    #[non_exhaustive]
    BoundTwice {
        /// The port's name.
        port: String,
    },
    /// A part that is a network could not be typed.
    #[error("the part `{part}`: {cause}")]
    #[non_exhaustive]
    Part {
        /// The part's name.
        part: String,
        /// Why not.
        cause: Error,
    },
    /// More than [`Typing::MAX_PORTS`] ports of linked parts stay open.
    #[error(
        "{ports} connected ports stay open, starting with `{first}`, and a table can have at most {}: \
         ask for a compact typing, or check that the names which should match do",
        Typing::MAX_PORTS
    )]
    #[non_exhaustive]
    TooManyOpenPorts {
        /// How many stay open.
        ports: usize,
        /// The first of them.
        first: String,
    },
    /// The parts cannot be [joined](crate::Solver::join) into one network.
    #[error("the parts cannot be joined under physics: {cause}")]
    #[non_exhaustive]
    Unjoined {
        /// Why not.
        cause: String,
    },
    /// No assembly is refused for its width, so this is never returned.
    #[error("the parts are too tightly linked")]
    TooWide,
    /// The tables would not fit in [`Solver::max_memory`](crate::Solver::max_memory).
    #[error(
        "composing needs {} or more, and the limit is {}",
        size(*needed),
        size(*limit)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The bytes needed.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },
    /// A binding names an unknown port, or the numbers are past a limit.
    #[error(transparent)]
    Typing(#[from] TypingError),
    /// The work was cancelled, or ran past its deadline, or failed in some other way that no one part caused.
    #[error(transparent)]
    Solver(Error),
}

impl From<Error> for AssemblyError {
    fn from(error: Error) -> Self {
        match error {
            Error::Typing(error) => error.into(),
            Error::Number(error) => error.into(),
            Error::OutOfMemory { needed, limit, .. } => Self::OutOfMemory { needed, limit },
            _ => Self::Solver(error),
        }
    }
}

impl From<NumberError> for AssemblyError {
    fn from(error: NumberError) -> Self {
        Self::Typing(error.into())
    }
}
