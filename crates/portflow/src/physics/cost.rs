//! The cheapest dispatch.

use portflow_power::Limit;
use tracing::debug_span;

use super::layout::Purpose;
use super::run::Run;
use super::{Conflict, Halt, Optimum, Physics, Solved};
use crate::types::inputs;
use crate::{CostError, Outcome, Scenario};

impl Physics<'_> {
    /// The cheapest flow in a scenario, with its prices. Every value that the scenario gives a port must be met.
    ///
    /// # Errors
    /// If a cost is not convex or the scenario names something unknown, and as for [every question](Physics).
    pub fn cost(&self, scenario: &Scenario) -> Solved<Optimum> {
        let _span = debug_span!("cost").entered();
        self.ask_securely(Purpose::Costs(std::slice::from_ref(scenario)), |mut run| {
            run.cheapest(scenario, false)
        })
    }

    /// The cheapest of the flows with the greatest net inflow through the `In` ports.
    ///
    /// # Errors
    /// If there is no such port or no greatest flow, and as for [`cost`](Self::cost).
    pub fn cost_of_maximum(&self, scenario: &Scenario) -> Solved<Optimum> {
        self.ask_securely(Purpose::Costs(std::slice::from_ref(scenario)), |mut run| {
            run.cheapest(scenario, true)
        })
    }

    /// The least cost and its bound in each scenario: of any flow, or of a maximum flow. Each solve starts from the last.
    ///
    /// # Errors
    /// As for [`cost_of_maximum`](Self::cost_of_maximum).
    pub fn cost_batch(
        &self,
        scenarios: &[Scenario],
        of_maximum: bool,
    ) -> Solved<Vec<Outcome<[f64; 2], Conflict>>> {
        self.ask_securely(Purpose::Costs(scenarios), |run| {
            let row = |run: &mut Run<'_>, scenario: &Scenario| {
                run.cheapest(scenario, of_maximum).map(|best| [best.value, best.bound])
            };
            Ok(run.each(scenarios, row)?)
        })
    }
}

impl Run<'_> {
    fn cheapest(&mut self, scenario: &Scenario, of_maximum: bool) -> Result<Optimum, Halt> {
        self.set_ranges(scenario)?;
        self.pin(&scenario.assignment)?;
        let mut held = of_maximum.then(|| self.at_maximum()).transpose()?;
        let run = held.as_mut().unwrap_or(self);
        let best = run.solve()?;
        Ok(run.optimum(&best))
    }

    /// A copy that must carry the maximum flow.
    fn at_maximum(&self) -> Result<Self, Halt> {
        if self.layout.physics.overload_cost.is_some() {
            return Err(super::Error::Setting(
                "where lines may pass their ratings, no flow is greatest",
            )
            .into());
        }
        let ports = inputs(self.layout.network());
        if ports.is_empty() {
            return Err(CostError::NoInputs.into());
        }
        let (mut free, mut held) = (self.clone(), self.clone());
        let units = 0..self.dispatch.model().units().len();
        units.for_each(|unit| free.change(unit, |it| it.costing(0.0).squared(0.0)));
        free.aim(&ports, -1.0);
        let best = free.solve()?;
        if best.ray.is_some() {
            return Err(CostError::NoMaximum.into());
        }
        let inflow = self.inflow(&ports);
        let most: f64 = inflow.iter().map(|&(unit, sign)| sign * best.point.values[unit]).sum();
        held.dispatch
            .add_limit(Limit::new(most - 1e-11 * best.proof.size, f64::INFINITY).on_units(inflow));
        Ok(held)
    }
}
