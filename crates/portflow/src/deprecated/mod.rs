//! Released items that have a better form. Each is a thin call to that form.
#![expect(deprecated, reason = "the items here use one another")]

mod compact;
mod outages;

use portflow_graph::Network;
use portflow_typing::{Assignment, Outcome, Verdict};

pub use self::outages::{Loss, Outage, Outages};
use crate::{Error, Scenario, Share, Shortfall, Solved, Solver};

impl Solver {
    /// Makes every later [`flow_pairs`](Self::flow_pairs) and [`serve_pairs`](Self::serve_pairs) of this solver try only
    /// one [`Share`] of the pairs.
    ///
    /// # Panics
    /// Unless `index` is below `count`.
    #[must_use]
    #[deprecated(
        note = "it sticks to the solver: give a `Share` to `flow_pairs_in` or `serve_pairs_in`"
    )]
    pub fn share_of_pairs(mut self, index: usize, count: usize) -> Self {
        let share = Share::new(index, count);
        self.share = share.unwrap_or_else(|| panic!("there is no share {index} of {count}"));
        self
    }

    /// [`check_batch`](Self::check_batch), with one outcome for all the rows.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite.
    #[deprecated(note = "use `check_batch`, which has the shape of every batch")]
    pub fn check(&self, network: &Network, assignments: &[Assignment]) -> Solved<Vec<Verdict>> {
        self.verdicts(network, assignments)
    }

    /// [`cost_batch`](Self::cost_batch).
    ///
    /// # Errors
    /// As for [`cost`](Self::cost).
    #[cfg(feature = "cost")]
    #[deprecated(note = "use `cost_batch`")]
    pub fn costs(
        &self,
        network: &Network,
        query: &crate::CostQuery,
        assignments: &[Assignment],
    ) -> crate::Batch<crate::Cheapest> {
        self.cost_batch(network, query, assignments)
    }

    /// [`serve_batch`](Self::serve_batch), with `None` in place of each witness.
    ///
    /// # Errors
    /// If a scenario names an unknown port, arc or supply, or the numbers are past a limit.
    #[deprecated(note = "use `serve_batch`, which has the shape of every batch")]
    pub fn serve_each(
        &self,
        network: &Network,
        scenarios: &[Scenario],
    ) -> Result<Vec<Option<Shortfall>>, Error> {
        let rows = self.serve_batch(network, scenarios)?.into_iter();
        Ok(rows.map(Outcome::into_result).map(Result::ok).collect())
    }
}
