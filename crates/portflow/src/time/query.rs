//! How a question over time is to be answered.

use portflow_number::Amount;
use portflow_typing::Assignment;

use crate::physics::Security;

/// The settings of [`Solver::serve_series`](crate::Solver::serve_series) and
/// [`Solver::cost_series`](crate::Solver::cost_series). By default each step stands alone, and flows obey only their bounds.
#[derive(Debug, Clone, PartialEq)]
pub struct TimeQuery {
    pub(crate) physics: bool,
    pub(crate) security: Option<Security>,
    pub(crate) assignment: Assignment,
    pub(crate) gap: Amount,
    pub(crate) value_only: bool,
}

impl Default for TimeQuery {
    fn default() -> Self {
        let gap = Amount::from(1) / Amount::from(1_000_000);
        Self {
            physics: false,
            security: None,
            assignment: Assignment::default(),
            gap,
            value_only: false,
        }
    }
}

impl TimeQuery {
    /// Obeys reactances and efficiencies, and lets stores, ramp limits and a limit on emissions tie the steps together.
    #[must_use]
    pub fn physics(self, physics: bool) -> Self {
        Self { physics: physics || self.security.is_some(), ..self }
    }

    /// Keeps every step [secure](crate::physics::Physics::secure), with the stores holding their rates after a loss. It implies
    /// physics.
    #[must_use]
    pub fn secure(self, security: Security) -> Self {
        Self { physics: true, security: Some(security), ..self }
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
