//! Why a request was refused.

use std::panic::Location;

use portflow_number::NumberError;
use portflow_typing::{Typing, TypingError};

use crate::memory::size;
use crate::paper::PaperError;

/// Why a request was refused. Infeasibility is no error: see [`Outcome`](portflow_typing::Outcome).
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
    /// A cost is unfit, or the question about it has no answer.
    #[error(transparent)]
    Cost(#[from] crate::CostError),
    /// What was read as a typing is none.
    #[error("{reason}")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong with it.
        reason: &'static str,
    },
    /// An id or a position is past the last arc, node, port or part.
    #[error("an id or a position is past the last arc, node, port or part")]
    UnknownId,
    /// An edit would give an arc that enforces a node capacity bounds that it [cannot take](portflow_graph::Arc::can_take).
    #[error(
        "of the arcs that enforce a node capacity, only the named one can change, and only in its upper bound"
    )]
    AuxiliaryArc,
    /// A bound forces a flow, and the question is one between nodes, which leaves out the ports that could carry it.
    #[error("the bounds of {arc} do not allow a flow of 0, as a flow between two nodes needs")]
    #[non_exhaustive]
    ForcedFlow {
        /// The arc, as it displays.
        arc: String,
    },
    /// A result failed the check that is run before it is returned. This is a bug in portflow.
    #[error(
        "a result failed its own check at {place}, which is a bug in portflow: please report it"
    )]
    #[non_exhaustive]
    FailedCheck {
        /// Where in portflow's source the check is.
        place: &'static Location<'static>,
    },
    /// A failed check with no place.
    #[deprecated(note = "a failed check is `Error::FailedCheck`, which names its place")]
    #[error("a result failed its own check, which is a bug in portflow: please report it")]
    SelfCheck,
    /// The tables, the result among them, would not fit in `Solver::max_memory`.
    #[error("the tables need {} or more, and the limit is {}", size(*needed), size(*limit))]
    #[non_exhaustive]
    OutOfMemory {
        /// A lower bound on the bytes needed.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },
    /// Trying the losses would take hours or more.
    #[error(
        "surviving {losses} losses is out of reach: it would take about 10^{exponent} steps, and the limit is 10^12. Ask for fewer losses or fewer ports, or mark more arcs reliable"
    )]
    #[non_exhaustive]
    OutOfReach {
        /// How many losses were asked for.
        losses: usize,
        /// The power of ten of the steps that they would take.
        exponent: u32,
    },
    /// Guarantees that were saved as tables are too tightly linked to be merged.
    #[error(
        "the parts that were saved as tables are too tightly linked to compose their guarantees: save them as networks"
    )]
    GradedTables,
    /// A saved part does not hold guarantees for so many losses.
    #[error("it was saved for up to {saved} losses, and {asked} are asked for")]
    #[non_exhaustive]
    TooManyLosses {
        /// How many were asked for.
        asked: usize,
        /// How many it holds.
        saved: usize,
    },
    /// The solver's [`Cancellation`](crate::Cancellation) was triggered.
    #[error("the work was cancelled")]
    Cancelled,
    /// The solver's deadline passed.
    #[error("the deadline passed before the work was done")]
    DeadlinePassed,
}

impl Error {
    /// A [`FailedCheck`](Self::FailedCheck) at the caller's place.
    #[doc(hidden)]
    #[track_caller]
    pub fn failed_check() -> Self {
        Self::FailedCheck { place: Location::caller() }
    }

    /// A [`Malformed`](Self::Malformed).
    #[doc(hidden)]
    pub fn malformed(reason: &'static str) -> Self {
        Self::Malformed { reason }
    }

    /// An [`OutOfMemory`](Self::OutOfMemory).
    #[doc(hidden)]
    pub fn out_of_memory(needed: u64, limit: u64) -> Self {
        Self::OutOfMemory { needed, limit }
    }

    /// An [`OutOfReach`](Self::OutOfReach).
    #[doc(hidden)]
    pub fn out_of_reach(losses: usize, steps: f64) -> Self {
        Self::OutOfReach { losses, exponent: steps.min(f64::MAX).log10().ceil() as u32 }
    }

    /// Refuses more losses than a saved part holds.
    #[doc(hidden)]
    pub fn check_losses(asked: usize, saved: usize) -> Result<(), Self> {
        if asked > saved { Err(Self::TooManyLosses { asked, saved }) } else { Ok(()) }
    }

    /// Refuses a table of more than [`Typing::MAX_PORTS`] ports.
    #[doc(hidden)]
    pub fn check_ports(ports: usize) -> Result<(), Self> {
        if ports > Typing::MAX_PORTS { Err(Self::TooManyPorts { ports }) } else { Ok(()) }
    }
}
