//! How a search for cuts should run.

use crate::residual::{Effort, Residual};
use crate::stop::Spent;

/// How [`Residual::terminal_cuts`] should run.
#[derive(Clone, Copy, Default)]
pub struct CutOptions<'a> {
    pub(crate) symmetric: bool,
    patience: Option<u64>,
    pub(crate) progress: Option<&'a (dyn Fn(u64) + Sync)>,
    stop: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> CutOptions<'a> {
    /// Promises that every set has the same cut as its complement, as when all edges are two-way. It halves the work.
    #[must_use]
    pub fn symmetric(self, symmetric: bool) -> Self {
        Self { symmetric, ..self }
    }

    /// Gives up if one solve visits more edges than this.
    #[must_use]
    pub fn patience(self, edge_visits: u64) -> Self {
        Self { patience: Some(edge_visits), ..self }
    }

    /// Calls `report` with a number of sets whenever that many more are done.
    #[must_use]
    pub fn progress(self, report: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self { progress: Some(report), ..self }
    }

    /// Gives up soon after `is_stopped` returns true. It is called often, from any thread.
    #[must_use]
    pub fn stop(self, is_stopped: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { stop: Some(is_stopped), ..self }
    }

    pub(crate) fn effort<W>(&self) -> Effort<'a, W> {
        Effort { patience: self.patience.unwrap_or(u64::MAX), stop: self.stop, ..Effort::default() }
    }

    pub(crate) fn check<W>(&self, residual: &Residual<W>) -> Result<(), Spent> {
        let is_stopped = residual.stop.is_due() || self.stop.is_some_and(|is_stopped| is_stopped());
        if is_stopped { Err(Spent) } else { Ok(()) }
    }
}

impl std::fmt::Debug for CutOptions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("CutOptions");
        fields
            .field("symmetric", &self.symmetric)
            .field("patience", &self.patience)
            .finish_non_exhaustive()
    }
}
