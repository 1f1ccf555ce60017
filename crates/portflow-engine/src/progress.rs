//! Watching and stopping long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// A handle that tells how far a `Solver` has come. Clones share one count.
#[derive(Debug, Clone, Default)]
pub struct Progress(Arc<[AtomicU64; 2]>);

impl Progress {
    /// The share of the work known so far that is done, from 0 to 1. It falls when more work comes to light.
    pub fn fraction(&self) -> f64 {
        let [done, total] = self.0.each_ref().map(|count| count.load(Ordering::Relaxed));
        (done as f64 / total.max(1) as f64).min(1.0)
    }

    pub(crate) fn expect(&self, work: u64) {
        self.0[1].fetch_add(work, Ordering::Relaxed);
    }

    pub(crate) fn advance(&self, work: u64) {
        self.0[0].fetch_add(work, Ordering::Relaxed);
    }
}

/// A handle that stops a `Solver` from another thread. Clones share one flag, which stays set.
#[derive(Debug, Clone, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes all work that holds this handle, now or later, end soon with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
