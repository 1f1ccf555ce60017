//! How a question over time is to be answered.

use portflow_number::Amount;
use portflow_typing::Assignment;

/// The settings of [`Solver::serve_series`](crate::Solver::serve_series) and
/// [`Solver::cost_series`](crate::Solver::cost_series). By default each step stands alone, and flows obey only their bounds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TimeQuery {
    pub(super) physics: bool,
    pub(super) assignment: Assignment,
    pub(super) gap: Amount,
    pub(super) value_only: bool,
}

impl Default for TimeQuery {
    fn default() -> Self {
        let gap = Amount::from(1) / Amount::from(1_000_000);
        Self { physics: false, assignment: Assignment::default(), gap, value_only: false }
    }
}

impl TimeQuery {
    /// Obeys reactances and efficiencies, and lets stores, ramp limits and a limit on emissions tie the steps together.
    #[must_use]
    pub fn physics(self, physics: bool) -> Self {
        Self { physics, ..self }
    }

    /// Fixes the values of some ports at every step.
    #[must_use]
    pub fn at(self, assignment: Assignment) -> Self {
        Self { assignment, ..self }
    }

    /// Where the answer is not exact, the share by which the proven bound may fall short of it. The default is 1e-6.
    #[must_use]
    pub fn gap(self, gap: Amount) -> Self {
        Self { gap, ..self }
    }

    /// Leaves out the flows, the prices and the stores' levels.
    #[must_use]
    pub fn value_only(self, value_only: bool) -> Self {
        Self { value_only, ..self }
    }
}
