//! Work on huge tables of big integers, which a cancellation does not wait for.
//!
//! One pass over such a table takes seconds, and so does freeing it. The work still ends at its next check.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc;
use std::time::Duration;

use portflow_number::scaled::{Weight, Width};
use rayon::ThreadPoolBuilder;
use tracing::Span;

use crate::{Error, Settings};

/// A pass over a table of big integers with fewer variables takes at most some tens of milliseconds.
const HUGE_FROM: u32 = 17;
const POLL: Duration = Duration::from_millis(5);

pub(crate) fn is_huge<W: Weight>(variables: u32) -> bool {
    W::WIDTH == Width::Big && variables >= HUGE_FROM
}

/// Runs `work` on threads of its own, as many as the caller's pool has.
pub(crate) fn run<T: Send + 'static>(
    settings: &Settings,
    work: impl FnOnce(&Settings) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let Ok(pool) = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build()
    else {
        return work(settings);
    };
    let (own, span, (sender, results)) = (settings.clone(), Span::current(), mpsc::channel());
    pool.spawn(move || {
        _ = sender.send(catch_unwind(AssertUnwindSafe(|| span.in_scope(|| work(&own)))));
    });
    loop {
        if let Ok(result) = results.recv_timeout(POLL) {
            return result.unwrap_or_else(|panic| resume_unwind(panic));
        }
        settings.check()?;
    }
}

/// Frees a value on another thread, if one can be had.
pub(crate) fn free(value: impl Send + 'static) {
    std::thread::Builder::new().spawn(move || drop(value)).ok();
}
