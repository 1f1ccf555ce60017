//! How far demand can grow: Newton's method on cuts.

use portflow_contingency::Totals;
use portflow_graph::Network;
use portflow_number::scaled::Scale;
use portflow_number::{Amount, Interval};
use portflow_typing::Outcome;
use tracing::debug_span;

use super::relief::{Relief, Site};
use super::terms::{Firm, Need, up_to};
use super::{Growth, Scenario};
use crate::outages::feasible;
use crate::{Cut, Error, Solved, Solver};

/// Surveying this many long fractions takes some milliseconds, which is as long as a cancellation should wait.
const SURVEYED_AT_ONCE: usize = 1 << 11;

impl Solver {
    /// The greatest factor by which both bounds of every demand can be multiplied and still be served, while forced
    /// production may fall. It is `None` if no factor works, because other bounds force more on some demands than others allow.
    ///
    /// # Errors
    /// As for [`serve`](Self::serve).
    pub fn growth(&self, network: &Network, scenario: &Scenario) -> Solved<Option<Growth>> {
        let _span = debug_span!("growth").entered();
        let relief = Relief::new(network, std::slice::from_ref(scenario))?;
        let state = feasible!(relief.state(scenario)?);
        if self.solve_once(&relief, &state.bounds)?.is_none() {
            return relief.infeasible(&state);
        }
        let demands: Vec<(&Site, &Firm)> =
            relief.firms(&state).filter(|(_, firm)| firm.need == Need::Demand).collect();
        let Some(smallest) = demands.iter().map(|(_, firm)| &firm.asked).min() else {
            return Ok(Outcome::Feasible(Some(Growth { factor: Amount::INFINITY, cut: None })));
        };

        // No finite cut lets even the smallest demand grow this far. A whole factor keeps the denominator as it is.
        let tables = network.tables().flat_map(|(_, cuts)| cuts.iter());
        let finite = ends(&state.bounds).chain(tables).filter(|end| end.is_finite());
        let far = (self.sum(finite.map(Amount::abs))? / smallest).to_ratio();
        let mut factor = Amount::from(far.expect("it is finite").to_integer() + 2);
        let (mut bounds, mut cut) = (state.bounds.clone(), None);
        for &(site, firm) in &demands {
            bounds[site.edge] = site.signed(firm, Interval::NON_NEGATIVE);
        }
        // A demand that is served at one factor is behind no later cut, and so is left out from then on.
        let mut open = demands.clone();
        let asked = |open: &[(&Site, &Firm)]| self.sum(open.iter().map(|it| it.1.asked.clone()));
        loop {
            for &(site, firm) in &open {
                self.settings.check()?;
                bounds[site.firm_edge(firm)] = up_to(&firm.asked * &factor);
            }
            let solved = self.solve_once(&relief, &bounds)?;
            let ([_, served], starved) = solved.expect("the demands take all that they did");
            let unserved = asked(&open)? * &factor - served;
            if unserved.is_zero() {
                break;
            }
            for (site, firm) in open.extract_if(.., |(site, _)| !starved[site.node.index()]) {
                bounds[site.firm_edge(firm)] = Interval::ZERO;
            }
            factor -= unserved / asked(&open)?;
            cut = Some(Cut::round(network, relief.circuit.ends(), &starved));
        }
        let mut growth =
            Growth { factor: if cut.is_some() { factor } else { Amount::INFINITY }, cut };
        let by_ports = demands.iter().map(|(_, firm)| &firm.limit / &firm.asked).min();
        if let Some(factor) = by_ports.filter(|factor| *factor < growth.factor) {
            growth = Growth { factor, cut: None };
        }

        // Demands that shrink may no longer take what other bounds force on them.
        if growth.factor < 1.into() {
            for &(site, firm) in &demands {
                self.settings.check()?;
                let free = &state.bounds[site.edge];
                let spare = (free.upper() - free.lower()).checked_mul(&growth.factor);
                bounds[site.firm_edge(firm)] = up_to(&firm.asked * &growth.factor);
                bounds[site.edge] = site.signed(firm, up_to(spare.unwrap_or_default()));
            }
            if self.solve_once(&relief, &bounds)?.is_none() {
                return Ok(Outcome::Feasible(None));
            }
        }
        Ok(Outcome::Feasible(Some(growth)))
    }

    /// A sum of many fractions takes long enough to be cancelled.
    fn sum(&self, mut terms: impl Iterator<Item = Amount>) -> Result<Amount, Error> {
        terms.try_fold(Amount::ZERO, |sum, term| self.settings.check().map(|()| sum + term))
    }

    /// The totals and the starved nodes, on the scale of just these bounds.
    fn solve_once(
        &self,
        relief: &Relief<'_>,
        bounds: &[Interval],
    ) -> Result<Option<(Totals, Vec<bool>)>, Error> {
        let scale = bounds.chunks(SURVEYED_AT_ONCE).try_fold(Scale::of([])?, |scale, bounds| {
            self.settings.check()?;
            Ok::<_, Error>(scale.join(&Scale::of(ends(bounds))?)?)
        })?;
        let mut optimum = relief.circuit.optimum(&scale, &self.settings);
        Ok(optimum.solve(bounds)?.map(|totals| (totals, optimum.starved())))
    }
}

fn ends(bounds: &[Interval]) -> impl Iterator<Item = &Amount> {
    bounds.iter().flat_map(|range| [range.lower(), range.upper()])
}
