//! Which cheapest flow is wanted.

use portflow_number::Amount;
use portflow_typing::Assignment;

use crate::CostError;
use crate::decimals::power_of_ten;
use crate::model::Model;

/// Which flow `Solver::cost` should find, and how much to say of it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CostQuery {
    pub(crate) maximizes: bool,
    assignment: Assignment,
    pub(crate) gap: Amount,
    pub(crate) value_only: bool,
    pub(crate) ranges: bool,
}

impl CostQuery {
    /// The cheapest of all feasible flows.
    pub fn cheapest() -> Self {
        Self {
            maximizes: false,
            assignment: Assignment::default(),
            gap: power_of_ten(-6),
            value_only: false,
            ranges: false,
        }
    }

    /// The cheapest of the flows with the greatest net inflow through the `In` ports.
    pub fn maximum() -> Self {
        Self { maximizes: true, ..Self::cheapest() }
    }

    /// Fixes the values of some or all ports.
    #[must_use]
    pub fn at(self, assignment: Assignment) -> Self {
        Self { assignment, ..self }
    }

    /// With quadratic costs, the share by which the proven bound may fall short of the cost. The default is 1e-6.
    #[must_use]
    pub fn gap(self, gap: Amount) -> Self {
        Self { gap, ..self }
    }

    /// Leaves out the flows and the prices.
    #[must_use]
    pub fn value_only(self, value_only: bool) -> Self {
        Self { value_only, ..self }
    }

    /// Also finds [how far each arc's cost may move](crate::Cheapest::cost_ranges).
    #[must_use]
    pub fn ranges(self, ranges: bool) -> Self {
        Self { ranges, ..self }
    }

    /// The values that it gives ports.
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    pub(crate) fn check(&self, model: &Model<'_>) -> Result<(), CostError> {
        let is_too_exact = self.gap.is_zero() && !model.quadratics.is_empty();
        if is_too_exact || self.gap.is_negative() || !self.gap.is_finite() {
            return Err(CostError::Gap);
        }
        if self.ranges { model.refuse_quadratics() } else { Ok(()) }
    }
}
