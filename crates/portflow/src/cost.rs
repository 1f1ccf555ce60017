//! The cheapest flow, and the prices that prove it.

pub use portflow_cost::{Cheapest, CostCurve, CostCycle, CostError, CostQuery, cost_warnings};
use portflow_graph::Network;
use portflow_typing::{Assignment, Outcome};
use rayon::prelude::*;
use tracing::debug_span;

use crate::outages::feasible;
use crate::types::infeasible;
use crate::{Batch, Solved, Solver, pinned};

impl Solver {
    /// The cheapest feasible flow, or the cheapest of the maximum flows, with the prices that prove it.
    ///
    /// It is exact unless a cost is quadratic, and the same for every engine and number of threads.
    ///
    /// ```
    /// use portflow::{Cost, CostQuery, Network, Solver};
    ///
    /// let mut builder = Network::builder();
    /// builder.supply("well", 0..);
    /// builder.supply("town", -5..=-5);
    /// for (capacity, price) in [(3, 1), (9, 4)] {
    ///     let pipe = builder.arc("well", "town", 0..=capacity);
    ///     builder.cost(pipe, Cost::per_unit(price));
    /// }
    /// let cheapest = Solver::new().cost(&builder.build()?, &CostQuery::cheapest())?.into_result()?;
    /// assert_eq!(cheapest.cost(), &11.into());
    /// assert_eq!(cheapest.prices(), [0.into(), 4.into()]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a cost is not finite or not convex, the query names an unknown port, or it asks for a maximum that is not there.
    pub fn cost(&self, network: &Network, query: &CostQuery) -> Solved<Cheapest> {
        let _span = debug_span!("cost").entered();
        let network = feasible!(pinned(network, query.assignment())?);
        let cheapest = portflow_cost::cheapest(&network, query, &self.settings)?;
        cheapest.map_or_else(|| infeasible(&network), |it| Ok(Outcome::Feasible(it)))
    }

    /// The least cost with the ports fixed by each of `assignments`, without flows or prices.
    ///
    /// Each is taken in place of the query's own assignment. Similar rows are far quicker together than one by one,
    /// unless a cost is quadratic or the query asks for a maximum flow.
    ///
    /// # Errors
    /// As for [`cost`](Self::cost).
    pub fn cost_batch(
        &self,
        network: &Network,
        query: &CostQuery,
        assignments: &[Assignment],
    ) -> Batch<Cheapest> {
        let warm = portflow_cost::warm_costs(network, query, assignments, &self.settings)?;
        let query = query.clone().value_only(true).ranges(false);
        // A witness or a cycle is found afresh, so that it does not depend on the other rows.
        let row = |(warm, assignment): (Option<Cheapest>, &Assignment)| match warm {
            Some(cheapest) => Ok(Outcome::Feasible(cheapest)),
            None => self.cost(network, &query.clone().at(assignment.clone())),
        };
        warm.into_par_iter().zip(assignments).map(row).collect()
    }

    /// The least cost at each value of the net inflow through the `In` ports. It takes about two warm solves a corner.
    ///
    /// To fix other ports, ask this of the [`pinned`](crate::pinned) network.
    ///
    /// # Errors
    /// If there is no `In` port, or a cost is not finite, not convex, or quadratic.
    pub fn cost_curve(&self, network: &Network) -> Solved<CostCurve> {
        let curve = portflow_cost::cost_curve(network, &self.settings)?;
        curve.map_or_else(|| infeasible(network), |it| Ok(Outcome::Feasible(it)))
    }
}
