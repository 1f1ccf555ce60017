//! A time limit that holds for the proof too.

use std::time::{Duration, Instant};

/// How long after the limit the search gives up its exact bound, and how long the verifier its check of that bound.
const GRACE: [Duration; 2] = [Duration::from_millis(200), Duration::from_millis(500)];

/// What the proof takes, in rounds of shortest paths: one in the search and one in the verifier, and as much to spare.
const ROUNDS: u32 = 4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Deadline {
    limit: Instant,
    /// When the search stops, so that its proof can be done by the limit.
    stop: Instant,
}

impl Deadline {
    /// `round` estimates a round of shortest paths. A limit that is too short for a proof is all spent on the routes.
    pub(super) fn after(time: Duration, round: impl FnOnce() -> Duration) -> Option<Self> {
        let limit = Instant::now().checked_add(time)?;
        let proof = round().saturating_mul(ROUNDS).saturating_sub(GRACE[0]);
        let stop = limit.checked_sub(proof).filter(|_| proof < time / 4 * 3).unwrap_or(limit);
        Some(Self { limit, stop })
    }

    pub(super) fn stops_search(self) -> bool {
        Instant::now() >= self.stop
    }

    pub(super) fn stops_proof(self) -> bool {
        self.limit.elapsed() > GRACE[0]
    }

    pub(super) fn stops_check(self) -> bool {
        self.limit.elapsed() > GRACE[1]
    }
}
