//! Watching long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A handle that tells how far a [`Solver`](crate::Solver) has come. Clones share one count.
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
