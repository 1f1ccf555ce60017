//! What to build: the cheapest widening of arcs and producers that meets the demands.

mod answer;
pub(crate) mod candidates;
mod decimals;
mod edges;
mod error;
mod master;
mod one_step;
mod outer;
mod program;
mod query;
pub(crate) mod requirement;
mod search;
mod served;
mod steps;
mod transport;

pub use answer::{Expansion, Obstacle, Unbuildable, Widening};
use candidates::Candidate;
pub use error::BuildError;
use portflow_graph::{ArcId, Field, Network};
use portflow_lp::Stop;
use portflow_number::Amount;
pub use query::BuildQuery;
use served::Served;
use tracing::debug_span;

use crate::outages::is_link;
use crate::route::Routed;
use crate::time::has_laws;
use crate::{Error, Outcome, Solver, TimeQuery, Timeline};

impl Solver {
    /// The cheapest widening that meets the query's demands.
    ///
    /// An arc, a port or a producer with a [`BuildCost`](Field::BuildCost) may be widened by any amount up to its
    /// [`BuildLimit`](Field::BuildLimit). An arc that is open backwards widens both ways.
    ///
    /// ```
    /// use portflow::{BuildQuery, Field, Network, Solver};
    ///
    /// let mut builder = Network::builder();
    /// builder.supply("plant", 0..=100);
    /// builder.supply("town", -40..=-40);
    /// for (rating, cost) in [(25, 3), (10, 2)] {
    ///     let line = builder.arc("plant", "town", -rating..=rating);
    ///     builder.field(line, Field::BuildCost, cost);
    /// }
    /// let network = builder.build()?;
    ///
    /// for (survives, cost) in [(false, 10), (true, 105)] {
    ///     let query = BuildQuery::serving().surviving(survives);
    ///     let plan = Solver::new().build(&network, &query)?.into_result().expect("there is no limit");
    ///     assert_eq!((plan.cost(), plan.bound()), (cost.into(), &cost.into()));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a number is out of its range, the series does not fit, a limit is passed or the work is cancelled.
    pub fn build(
        &self,
        network: &Network,
        query: &BuildQuery,
    ) -> Result<Outcome<Expansion, Unbuildable>, BuildError> {
        let _span = debug_span!("build").entered();
        if query.gap.is_negative() || !query.gap.is_finite() {
            return Err(BuildError::Gap);
        }
        query.series.check(network)?;
        let may_be_lost = |arc: &portflow_graph::Arc<'_>| {
            query.survives
                && is_link(*arc)
                && !arc.is_added()
                && ![arc.from(), arc.to()].into_iter().flatten().any(|end| network.is_hub(end))
                && arc.field(Field::Reliable).is_none_or(Amount::is_zero)
        };
        let losses = network.arcs().filter(may_be_lost).map(|arc| arc.id()).collect();
        let candidates = Candidate::all(network)?;
        let (network, series) = outer::at_least_size(network, &query.series, &candidates);
        let is_tied =
            query.has_steps && TimeQuery::default().physics(true).ties_steps(&network, &series);
        let has_physics = query.has_physics
            && (query.traffic.is_some() || is_tied || has_laws(&network, &series));
        let query = BuildQuery { series, has_physics, ..query.clone() };
        let task = Task { solver: self, network: &network, query: &query, candidates, losses };
        Ok(task.plan()?.map(|plan| task.expansion(plan)))
    }
}

/// One question.
struct Task<'a> {
    solver: &'a Solver,
    network: &'a Network,
    query: &'a BuildQuery,
    candidates: Vec<Candidate>,
    losses: Vec<ArcId>,
}

/// An amount for each candidate, which will do.
struct Plan {
    amounts: Vec<Amount>,
    running: Option<Amount>,
    run: Option<Timeline>,
    bound: Amount,
    is_exact: bool,
}

impl Plan {
    /// With no bound yet.
    fn exact(amounts: Vec<Amount>, running: Option<Amount>) -> Self {
        Self { amounts, running, run: None, bound: Amount::ZERO, is_exact: true }
    }
}

impl Task<'_> {
    fn plan(&self) -> Result<Outcome<Plan, Unbuildable>, BuildError> {
        let Self { solver, network, query, candidates, losses } = self;
        if let Some(traffic) = &query.traffic {
            if query.has_physics {
                return Err(BuildError::RoutedPhysics);
            }
            return self.search(&mut Routed::new(
                solver,
                network,
                traffic,
                candidates,
                losses,
                query.is_operating,
            )?);
        }
        if query.has_physics || query.is_operating {
            return self.solve_program();
        }
        let mut served = Served::new(self);
        match served.widen_for_one_step()? {
            Some(plan) => Ok(Outcome::Feasible(plan)),
            None => self.search(&mut served),
        }
    }

    fn building_cost(&self, amounts: &[Amount]) -> Amount {
        let built = self.candidates.iter().zip(amounts).filter(|(_, amount)| !amount.is_zero());
        built.map(|(candidate, amount)| &candidate.cost * amount).sum()
    }

    fn total(&self, plan: &Plan) -> Amount {
        self.building_cost(&plan.amounts) + plan.running.iter().sum::<Amount>()
    }

    fn is_within_gap(&self, cost: &Amount, bound: &Amount) -> bool {
        cost - bound <= cost.abs() * &self.query.gap
    }

    fn stop(&self) -> Stop {
        let settings = self.solver.settings.clone();
        Stop::when(move || settings.is_stopped())
    }

    fn failure(&self, error: &portflow_lp::Error) -> BuildError {
        match error {
            portflow_lp::Error::Stopped => {
                self.solver.settings.check().err().unwrap_or(Error::Cancelled).into()
            }
            _ => BuildError::Numerical,
        }
    }

    fn expansion(&self, plan: Plan) -> Expansion {
        let built =
            self.candidates.iter().zip(&plan.amounts).filter(|(_, amount)| amount.is_positive());
        let widenings = built.map(|(candidate, amount)| Widening {
            element: candidate.element,
            amount: amount.clone(),
            cost: &candidate.cost * amount,
        });
        let cost = self.total(&plan);
        let bound = if plan.bound == cost { plan.bound } else { decimals::at_most(plan.bound) };
        Expansion {
            widenings: widenings.collect(),
            is_within_gap: self.is_within_gap(&cost, &bound),
            bound,
            network: candidates::widened(self.network, &self.candidates, &plan.amounts),
            operating_cost: plan.running,
            operation: plan.run,
            is_exact: plan.is_exact,
        }
    }
}
