//! Ending a solve early, at the caller's word.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// This many edge visits take well under a millisecond, and far longer than asking does.
const VISITS_BETWEEN_CHECKS: u64 = 1 << 15;

type Callback = Box<dyn Fn() -> bool + Send + Sync>;

/// A shared callback that tells a [`Residual`](crate::Residual) to give up. The default never does.
#[derive(Clone, Default)]
pub struct Stop(Option<Arc<AssertUnwindSafe<Callback>>>);

impl Stop {
    /// Stops once `is_stopped` returns true, which it must then keep doing. It is called often, from any thread.
    pub fn when(is_stopped: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(AssertUnwindSafe(Box::new(is_stopped)))))
    }

    pub(crate) fn is_due(&self) -> bool {
        self.0.as_ref().is_some_and(|is_stopped| (is_stopped.0)())
    }
}

impl fmt::Debug for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stop").finish_non_exhaustive()
    }
}

/// The allowed work ran out, or the caller said to stop.
#[derive(Debug)]
pub(crate) struct Spent;

/// Asks whether to stop, now and then as work is done.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    is_stopped: &'a (dyn Fn() -> bool + Sync),
    next_check: u64,
}

impl<'a> Watch<'a> {
    /// Starts with `work` edge visits already counted.
    pub(crate) fn new(is_stopped: &'a (dyn Fn() -> bool + Sync), work: u64) -> Self {
        Self { is_stopped, next_check: work + VISITS_BETWEEN_CHECKS }
    }

    /// The same watch, for a count that starts from nothing.
    pub(crate) fn afresh(&self) -> Self {
        Self::new(self.is_stopped, 0)
    }

    #[inline(always)]
    pub(crate) fn check(&mut self, work: u64) -> Result<(), Spent> {
        if work < self.next_check {
            return Ok(());
        }
        self.next_check = work + VISITS_BETWEEN_CHECKS;
        if (self.is_stopped)() { Err(Spent) } else { Ok(()) }
    }
}

/// The work that a bulk method has done, and how much it may do.
pub(crate) struct Allowance<'a> {
    watch: Watch<'a>,
    spent: u64,
    patience: u64,
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(watch: Watch<'a>, patience: u64) -> Self {
        Self { watch: watch.afresh(), spent: 0, patience }
    }

    #[inline(always)]
    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, edge_visits: usize) -> Result<(), Spent> {
        self.spent += edge_visits as u64;
        if self.spent >= self.watch.next_check && self.spent > self.patience {
            return Err(Spent);
        }
        self.watch.check(self.spent)
    }
}
