//! What all work shares: the engine, the memory budget, progress and the reasons to stop.

use std::time::Instant;

use portflow_maxflow::Stop;

use crate::{Cancellation, Engine, Error, Progress};

const DEFAULT_MEMORY: u64 = 4 << 30;

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Settings {
    /// Only `strategy` looks at it.
    pub engine: Engine,
    pub memory_limit: u64,
    pub progress: Progress,
    pub cancellation: Cancellation,
    pub deadline: Option<Instant>,
    /// The bytes of the limit that other results hold already.
    held: u64,
}

impl Default for Settings {
    fn default() -> Self {
        let (engine, progress, cancellation, deadline, held) = Default::default();
        Self { engine, memory_limit: DEFAULT_MEMORY, progress, cancellation, deadline, held }
    }
}

impl Settings {
    /// The same settings, for work that must leave `bytes` of the budget to others.
    #[must_use]
    pub(crate) fn holding(&self, bytes: u64) -> Self {
        Self { held: self.held.saturating_add(bytes), ..self.clone() }
    }

    /// The bytes that this work may take.
    pub fn room(&self) -> u64 {
        self.memory_limit.saturating_sub(self.held)
    }

    /// Refuses to take `bytes` if they are past the budget.
    pub fn reserve(&self, bytes: u64) -> Result<(), Error> {
        let (needed, limit) = (bytes.saturating_add(self.held), self.memory_limit);
        if needed > limit { Err(Error::OutOfMemory { needed, limit }) } else { Ok(()) }
    }

    /// Refuses to go on after a cancellation or the deadline.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        if self.cancellation.is_cancelled() {
            Err(Error::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::DeadlinePassed)
        } else {
            Ok(())
        }
    }

    /// Whether work should stop. It then stays so, and [`check`](Self::check) says why.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.check().is_err()
    }

    /// What stops a residual network. [`check`](Self::check) before trusting what it gave.
    pub fn stop(&self) -> Stop {
        let settings = self.clone();
        Stop::when(move || settings.is_stopped())
    }

    /// Adds to the work that is known.
    pub fn expect(&self, work: u64) {
        self.progress.expect(work);
    }

    /// Adds to the work that is done.
    pub fn advance(&self, work: u64) {
        self.progress.advance(work);
    }
}
