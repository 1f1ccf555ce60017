//! Counting work, so that a method can be given up on or stopped.

/// Why a method stopped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum End {
    Optimal,
    Infeasible,
    /// The arcs of a cycle that pays and has no bound, in order. A flow may or may not exist.
    Unbounded(Vec<u32>),
    OverBudget,
    Stopped,
}

/// Counts work, in visits to an arc or a node, and now and then asks whether to stop.
pub(crate) struct Meter<'a> {
    stop: &'a mut dyn FnMut() -> bool,
    pub(crate) work: u64,
    budget: u64,
    next_check: u64,
}

impl<'a> Meter<'a> {
    /// About a millisecond.
    const CHECK_EVERY: u64 = 1 << 19;

    pub(crate) fn new(stop: &'a mut dyn FnMut() -> bool) -> Self {
        Self { stop, work: 0, budget: u64::MAX, next_check: Self::CHECK_EVERY }
    }

    /// Allows this much more work.
    pub(crate) fn allow(&mut self, work: u64) -> &mut Self {
        self.budget = self.work.saturating_add(work);
        self.next_check = self.next_check.min(self.budget);
        self
    }

    #[inline]
    pub(crate) fn check(&mut self) -> Result<(), End> {
        if self.work < self.next_check {
            return Ok(());
        }
        self.next_check = (self.work + Self::CHECK_EVERY).min(self.budget);
        match (self.stop)() {
            true => Err(End::Stopped),
            false if self.work >= self.budget => Err(End::OverBudget),
            false => Ok(()),
        }
    }
}
