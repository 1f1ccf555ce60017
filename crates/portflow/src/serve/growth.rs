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

        // No finite cut lets even the smallest demand grow this far.
        let tables = network.tables().flat_map(|(_, cuts)| cuts.iter());
        let finite = ends(&state.bounds).chain(tables).filter(|end| end.is_finite());
        let mut factor = (finite.map(Amount::abs).sum::<Amount>() + smallest) / smallest;
        let (mut bounds, mut cut) = (state.bounds.clone(), None);
        loop {
            for &(site, firm) in &demands {
                bounds[site.firm_edge(firm)] = up_to(&firm.asked * &factor);
                bounds[site.edge] = site.signed(firm, Interval::NON_NEGATIVE);
            }
            let solved = self.solve_once(&relief, &bounds)?;
            let ([_, served], starved) = solved.expect("the demands take all that they did");
            let asked = |only_starved: bool| -> Amount {
                let chosen =
                    demands.iter().filter(|(site, _)| !only_starved || starved[site.node.index()]);
                chosen.map(|(_, firm)| &firm.asked).sum()
            };
            let unserved = asked(false) * &factor - served;
            if unserved.is_zero() {
                break;
            }
            factor -= unserved / asked(true);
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

    /// The totals and the starved nodes, on the scale of just these bounds.
    fn solve_once(
        &self,
        relief: &Relief<'_>,
        bounds: &[Interval],
    ) -> Result<Option<(Totals, Vec<bool>)>, Error> {
        let mut optimum = relief.circuit.optimum(&Scale::of(ends(bounds))?, &self.settings);
        Ok(optimum.solve(bounds)?.map(|totals| (totals, optimum.starved())))
    }
}

fn ends(bounds: &[Interval]) -> impl Iterator<Item = &Amount> {
    bounds.iter().flat_map(|range| [range.lower(), range.upper()])
}
