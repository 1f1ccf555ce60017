//! The settings that every question shares.

use std::time::Instant;

use portflow_engine::Settings;

use crate::{Cancellation, Engine, Progress, Share};

/// Answers questions about networks. It holds only settings, and runs on rayon's current thread pool.
///
/// ```
/// use portflow::{Cancellation, Error, Network, Solver};
///
/// let cancellation = Cancellation::new();
/// let solver = Solver::new().cancellation(cancellation.clone());
/// // Usually from another thread, while the solver works.
/// cancellation.cancel();
/// assert!(matches!(solver.flow_range(&Network::default()), Err(Error::Cancelled)));
/// ```
#[derive(Debug, Clone, Default)]
pub struct Solver {
    pub(crate) settings: Settings,
    /// Whole, unless `share_of_pairs` was called.
    pub(crate) share: Share,
}

impl Solver {
    /// A solver with the `Auto` engine and 4 GiB for tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine.
    #[must_use]
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Limits the bytes that one question's tables may take at once, its result included. The network's own linear share
    /// is not counted.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Lets another thread end every question of this solver with [`Error::Cancelled`](crate::Error::Cancelled).
    #[must_use]
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.settings.cancellation = cancellation;
        self
    }

    /// Ends every question that is not answered by `deadline` with [`Error::DeadlinePassed`](crate::Error::DeadlinePassed).
    #[must_use]
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.settings.deadline = Some(deadline);
        self
    }

    /// The engine that was chosen.
    pub fn chosen_engine(&self) -> Engine {
        self.settings.engine
    }

    /// A handle on the progress of this solver and its clones.
    pub fn progress(&self) -> Progress {
        self.settings.progress.clone()
    }
}
