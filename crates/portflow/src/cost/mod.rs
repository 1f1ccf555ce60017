//! The cheapest flow, and the prices that prove it.
//!
//! A [`Model`](model::Model) gives each arc and supply a convex piecewise-linear cost. A [`Program`](program::Program)
//! turns each piece into an arc of the integer kernel. Quadratic costs are replaced by ever more tangents.

mod answer;
mod convex;
mod curve;
mod decimals;
mod model;
mod program;
mod quadratic;
mod query;
mod ranges;
mod rows;
mod shrink;
mod stated;

use portflow_graph::Network;
use portflow_number::Amount;
use portflow_typing::Outcome;
use tracing::debug_span;

pub use answer::{Cheapest, CostCycle};
pub use curve::CostCurve;
pub use model::cost_warnings;
pub use portflow_engine::CostError;
pub use query::CostQuery;

use crate::types::{infeasible, inputs};
use crate::{Error, Interval, Solved, Solver, pinned};
use model::Model;
use program::Ending;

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
        let network = match pinned(network, &query.assignment)? {
            Outcome::Feasible(network) => network,
            Outcome::Infeasible(witness) => return Ok(Outcome::Infeasible(witness)),
        };
        let mut model = Model::new(&network)?;
        query.check(&model)?;
        let mut value = None;
        if query.maximizes {
            let Some(range) = self.value_range(&network)? else { return infeasible(&network) };
            if !range.upper().is_finite() {
                return Err(CostError::NoMaximum.into());
            }
            model.gather_inputs();
            value = Some(range.upper().clone());
        }
        match self.cheapest(&mut model, query, value)? {
            Some(cheapest) => Ok(Outcome::Feasible(cheapest)),
            None => infeasible(&network),
        }
    }

    /// What can enter by the `in` ports, unless there is no flow.
    fn value_range(&self, network: &Network) -> Result<Option<Interval>, Error> {
        let inputs = inputs(network);
        if inputs.iter().next().is_none() {
            return Err(CostError::NoInputs.into());
        }
        Ok(self.types(network, &[inputs])?.into_result().ok().and_then(|mut types| types.pop()))
    }

    /// Solves once, or until the tangents of the quadratic costs prove the gap.
    fn cheapest(
        &self,
        model: &mut Model<'_>,
        query: &CostQuery,
        value: Option<Amount>,
    ) -> Result<Option<Cheapest>, Error> {
        let transfer = value.as_ref().map(|value| (model.inflow(), value));
        loop {
            let mut program = program::build(model, value.as_slice())?;
            match program.solve(transfer.as_slice(), &self.settings)? {
                Ending::Optimal => {}
                Ending::Infeasible => return Ok(None),
                Ending::Unbounded(cycle) if quadratic::steepen(model, &cycle) => continue,
                Ending::Unbounded(cycle) => {
                    return Ok(Some(Cheapest::unbounded(model.cycle(&cycle), value)));
                }
            }
            let mut cheapest = Cheapest::of_cost(program.cost(), value.clone());
            if query.value_only && model.quadratics.is_empty() {
                return Ok(Some(cheapest));
            }
            let (flows, prices) = program.finish();
            if !quadratic::prove(model, [&flows, &prices], &query.gap, &mut cheapest) {
                continue;
            }
            if !query.value_only {
                if query.ranges {
                    cheapest.cost_ranges = ranges::of(model, &flows, &prices, &self.settings)?;
                }
                cheapest.fill_in(model, flows, prices);
            }
            return Ok(Some(cheapest));
        }
    }
}
