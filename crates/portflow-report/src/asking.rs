//! The page's questions, under either model.

use portflow::physics::{self, Checked, Conflict, Physics, rounded};
use portflow::{
    Amount, Assignment, Contingency, CostError, CostQuery, Direction, Engine, Error, FlowQuery,
    Interval, Outcome, PortSet, Scenario, Shortfall, Solver, Study, Upgrade,
};

use crate::Result;
use crate::declared::Declared;
use crate::marks::{Marks, Pricing, Served};
use crate::text::printable;

#[derive(Debug, Clone)]
pub(crate) struct Asking {
    pub(crate) solver: Solver,
    /// Whether a line or an efficiency is obeyed.
    pub(crate) physics: bool,
}

fn checked<T>(solved: physics::Solved<T>) -> Result<std::result::Result<T, Conflict>> {
    Ok(solved?.into_result().map(Checked::into_found))
}

impl Asking {
    /// Every engine gives the same answers, and a page asks hundreds of questions.
    pub(crate) fn new(solver: &Solver, physics: bool) -> Self {
        Self { solver: solver.clone().engine(Engine::Auto), physics }
    }

    fn floats<'a>(&'a self, network: Declared<'a>) -> Option<Physics<'a>> {
        self.physics.then(|| self.solver.physics(network.whole))
    }

    /// How many questions of one solve each are worth their time and their bytes.
    pub(crate) fn affordable(&self, network: Declared<'_>) -> usize {
        let size = (network.whole.node_count() + network.whole.arc_count()).max(1);
        if self.physics { (40_000 / size).clamp(2, 128) } else { (2_000_000 / size).clamp(8, 512) }
    }

    /// Marks the greatest flow. Without an `in` port, the first two-way port stands in for one.
    pub(crate) fn greatest_flow(&self, network: Declared<'_>) -> Result<Marks> {
        let first = |direction| network.whole.ports().find(|port| port.direction() == direction);
        let (query, subject) = match (first(Direction::In), first(Direction::Both)) {
            (Some(_), _) => (FlowQuery::maximum(), Some("Greatest flow".to_owned())),
            (None, Some(port)) => (
                FlowQuery::maximum().through([port.name()]),
                Some(format!("Greatest inflow at {}", printable(port.name()))),
            ),
            (None, None) => (FlowQuery::maximum(), None),
        };
        self.flow(network, &query, subject)
    }

    /// `subject` names the query's value in the caption. Without one, only the flow is marked.
    pub(crate) fn flow(
        &self,
        network: Declared<'_>,
        query: &FlowQuery,
        subject: Option<String>,
    ) -> Result<Marks> {
        if let Some(physics) = self.floats(network) {
            return Ok(match checked(physics.flow(query))? {
                Ok(best) => Marks::of_physical_flow(network, &best, subject),
                Err(conflict) => Marks::of_conflict(network, &conflict),
            });
        }
        Ok(match self.solver.flow(network.whole, query)? {
            Outcome::Feasible(flow) => Marks::of_flow(network, &flow, subject),
            Outcome::Infeasible(witness) => Marks::of_witness(network, witness),
        })
    }

    /// There are no figures, only the marks of a witness, if other bounds fail whatever is served.
    pub(crate) fn demand(&self, network: Declared<'_>) -> Result<(Marks, Option<Served>)> {
        let unchanged = Scenario::default();
        let found = match self.floats(network) {
            Some(physics) => checked(physics.serve(&unchanged))?
                .map(|service| Marks::of_physical_service(network, &service))
                .map_err(|conflict| Box::new(Marks::of_conflict(network, &conflict))),
            None => (self.solver.serve(network.whole, &unchanged)?.into_result())
                .map(|service| Marks::of_service(network, &service))
                .map_err(|witness| Box::new(Marks::of_witness(network, witness))),
        };
        Ok(found.map_or_else(|marks| (*marks, None), |(marks, served)| (marks, Some(served))))
    }

    /// With no demand to meet, the cheapest flow is seldom any flow at all, so the cheapest of the greatest stands in.
    pub(crate) fn prices(&self, network: Declared<'_>) -> Result<(Marks, Option<Pricing>)> {
        let is_forced = portflow::has_demand(network.whole);
        if let Some(physics) = self.floats(network) {
            let (unchanged, is_maximum) = (Scenario::default(), !is_forced && network.has_inputs());
            let best = if is_maximum {
                physics.cost_of_maximum(&unchanged)
            } else {
                physics.cost(&unchanged)
            };
            return Ok(match checked(best)? {
                Ok(best) => Marks::of_dispatch(network, &best, is_maximum),
                Err(conflict) => (Marks::of_conflict(network, &conflict), None),
            });
        }
        let cost = |query| self.solver.cost(network.whole, &query);
        let outcome = match (!is_forced).then(|| cost(CostQuery::maximum())) {
            None | Some(Err(Error::Cost(CostError::NoInputs | CostError::NoMaximum))) => {
                cost(CostQuery::cheapest())?
            }
            Some(outcome) => outcome?,
        };
        Ok(match outcome {
            Outcome::Feasible(cheapest) => Marks::of_cheapest(network, &cheapest),
            Outcome::Infeasible(witness) => (Marks::of_witness(network, witness), None),
        })
    }

    /// Here and below, there is `None` if the network has no feasible flow.
    pub(crate) fn types(
        &self,
        network: Declared<'_>,
        sets: &[PortSet],
    ) -> Result<Option<Vec<Interval>>> {
        Ok(match self.floats(network) {
            Some(physics) => checked(physics.types(sets, &Assignment::default()))?.ok(),
            None => self.solver.types(network.whole, sets)?.into_result().ok(),
        })
    }

    pub(crate) fn growth(&self, network: Declared<'_>) -> Result<Option<Amount>> {
        let unchanged = Scenario::default();
        Ok(match self.floats(network) {
            Some(physics) => checked(physics.growth(&unchanged))?
                .ok()
                .flatten()
                .map(|it| rounded(it.value(), 1.0)),
            None => (self.solver.growth(network.whole, &unchanged)?.into_result().ok().flatten())
                .map(|growth| growth.factor().clone()),
        })
    }

    pub(crate) fn flow_outages(
        &self,
        network: Declared<'_>,
        losses: Vec<Contingency>,
    ) -> Result<Option<Study<Interval>>> {
        let free = Assignment::default();
        Ok(match self.floats(network) {
            Some(physics) => checked(physics.flow_outages(&free, losses))?.ok(),
            None => self.solver.flow_outages(network.whole, &free, losses)?.into_result().ok(),
        })
    }

    pub(crate) fn serve_outages(
        &self,
        network: Declared<'_>,
        losses: Vec<Contingency>,
    ) -> Result<Option<Study<Shortfall>>> {
        Ok(match self.floats(network) {
            Some(physics) => checked(physics.serve_outages(&[], losses))?.ok(),
            None => self.solver.serve_outages(network.whole, &[], losses)?.into_result().ok(),
        })
    }

    /// Those that could be built, to raise the flow or else to serve more demand.
    pub(crate) fn upgrades(&self, network: Declared<'_>, serves: bool) -> Result<Vec<Upgrade>> {
        let upgrades = match (self.floats(network), serves) {
            (Some(physics), true) => checked(physics.serve_upgrades(&[]))?.ok(),
            (Some(physics), false) => checked(physics.upgrades())?.ok(),
            (None, true) => self.solver.serve_upgrades(network.whole, &[])?.into_result().ok(),
            (None, false) => self.solver.upgrades(network.whole)?.into_result().ok(),
        };
        Ok(upgrades.into_iter().flatten().filter(|it| network.is_real(it.arc())).collect())
    }
}
