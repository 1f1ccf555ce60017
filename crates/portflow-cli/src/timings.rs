//! `--timings`: how long reading and solving took.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use serde::Serialize;
use serde_json::value::RawValue;

/// Reading ends with the last file read, and solving with the first byte of the answer.
pub(crate) struct Stopwatch {
    started: Instant,
    read: Mutex<Instant>,
    solved: OnceLock<Instant>,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        let started = Instant::now();
        Self { started, read: Mutex::new(started), solved: OnceLock::new() }
    }

    pub(crate) fn end_reading(&self) {
        *self.read.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
    }

    pub(crate) fn end_solving(&self) -> Instant {
        *self.solved.get_or_init(Instant::now)
    }

    /// For reading, and for solving.
    pub(crate) fn seconds(&self) -> [f64; 2] {
        let read = *self.read.lock().unwrap_or_else(PoisonError::into_inner);
        [read - self.started, self.end_solving() - read].map(|time| time.as_secs_f64())
    }

    /// The same as the value of `timings`.
    pub(crate) fn json(&self) -> impl Serialize {
        let [read, solve] =
            self.seconds().map(|seconds| RawValue::from_string(format!("{seconds:.6}")).ok());
        std::collections::BTreeMap::from([("read", read), ("solve", solve)])
    }
}
