//! The settings that every question shares.

use std::fmt;

use crate::{Error, Progress};

/// A way to compute cut values. All give the same answers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Prices the others for each component, and takes the cheapest. Width is never a reason to refuse.
    #[default]
    Auto,
    /// Tables indexed by boundary nodes: linear time on narrow networks.
    Tables,
    /// Max-flow solves on one residual network, each repairing the last: for wide networks.
    Flows,
    /// The paper's algorithm, for planar networks: see [`paper`](crate::paper).
    Paper,
}

/// Writes `auto`, `tables`, `flows` or `paper`.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Tables => "tables",
            Self::Flows => "flows",
            Self::Paper => "paper",
        })
    }
}

/// Answers questions about networks. It holds only settings, and runs on rayon's current thread pool.
#[derive(Debug, Clone)]
pub struct Solver {
    pub(crate) engine: Engine,
    pub(crate) memory_limit: u64,
    pub(crate) meter: Progress,
}

impl Default for Solver {
    fn default() -> Self {
        Self { engine: Engine::Auto, memory_limit: 4 << 30, meter: Progress::default() }
    }
}

impl Solver {
    /// A solver with the `Auto` engine and 4 GiB for tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Limits the bytes that one component's tables may take. The network's own linear share is not counted.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// The engine that was chosen.
    pub fn chosen_engine(&self) -> Engine {
        self.engine
    }

    /// A handle on the progress of this solver and its clones.
    pub fn progress(&self) -> Progress {
        self.meter.clone()
    }

    /// Refuses tables of this size if they are past the limit.
    pub(crate) fn reserve(&self, needed: u64) -> Result<(), Error> {
        let limit = self.memory_limit;
        if needed > limit { Err(Error::OutOfMemory { needed, limit }) } else { Ok(()) }
    }
}
