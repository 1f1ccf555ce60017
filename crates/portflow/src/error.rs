//! Why a request was refused.

use portflow_number::NumberError;
use portflow_typing::{Typing, TypingError};

use crate::paper::PaperError;

/// Why a request was refused. Infeasibility is no error: see [`Outcome`](crate::Outcome).
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A port is unknown or repeated, or an assignment is infinite.
    #[error(transparent)]
    Typing(#[from] TypingError),
    /// A component has more than [`Typing::MAX_PORTS`] ports, so its full typing is not attempted.
    #[error(
        "{ports} ports are connected, and a full typing can have at most {}",
        Typing::MAX_PORTS
    )]
    #[non_exhaustive]
    TooManyPorts {
        /// How many it has.
        ports: usize,
    },
    /// The numbers are past a limit.
    #[error(transparent)]
    Number(#[from] NumberError),
    /// The paper's algorithm does not apply.
    #[error(transparent)]
    Paper(#[from] PaperError),
    /// An id or a position is past the last arc, node, port or part.
    #[error("an id or a position is past the last arc, node, port or part")]
    UnknownId,
    /// An edit would give an arc that enforces a node capacity bounds that it [cannot take](crate::Arc::can_take).
    #[error(
        "of the arcs that enforce a node capacity, only the named one can change, and only in its upper bound"
    )]
    AuxiliaryArc,
    /// A result failed the check that is run before it is returned. This is a bug in portflow.
    #[error("a result failed its own check, which is a bug in portflow: please report it")]
    SelfCheck,
    /// The tables would not fit in [`Solver::max_memory`](crate::Solver::max_memory).
    #[error("the tables need {} or more, and the limit is {}", size(*needed), size(*limit))]
    #[non_exhaustive]
    OutOfMemory {
        /// A lower bound on the bytes needed.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },
}

pub(crate) fn size(bytes: u64) -> String {
    let step = bytes.max(1).ilog2() / 10;
    let unit = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][step as usize];
    let amount = format!("{:.1}", bytes as f64 / (1_u64 << (10 * step)) as f64);
    format!("{} {unit}", amount.trim_end_matches(".0"))
}
