//! The cheapest flow.

mod curve;
mod flow;
mod result;
mod rows;

use std::sync::Arc;

use portflow::{Amount, Cheapest, CostCycle, CostQuery, Network, cost_warnings, port_labels};
pub use result::{CostResult, CostRowsResult, CurveResult};

use super::Details;
use super::physics;
use super::prelude::*;
use crate::request::{Rows, Security, Values};
use crate::text::{arc_name, in_full, listing, node_name, number};
use crate::values::held;

const NUMBERED: &str = "the nodes of a saved typing are numbered, and are not the network's";

options! {
    /// The cheapest flow, with the prices that prove it.
    pub struct Cost {
        /// Fixes the values of some ports.
        at: Values,
        /// Finds the cheapest of the maximum flows.
        maximum: bool,
        /// Gives the least cost at each value of the flow instead.
        curve: bool,
        /// Also gives the range in which each arc's cost may move with this flow still the cheapest.
        ranges: bool,
        /// Gives the least cost for each of many assignments instead.
        assignments: Option<Rows>,
        /// With quadratic costs, the share by which the proven bound may fall short of the cost.
        gap: Option<Amount>,
        /// Leaves out the flows and the prices.
        value_only: bool,
        /// Also gives the flow as paths and cycles.
        paths: bool,
        /// Also gives the arcs in use, the greatest utilisation and the delay.
        measures: bool,
        /// Flows follow reactances and efficiencies.
        physics: bool,
        /// Asks for what holds after any one line's loss, or gives groups their keys.
        security: Security,
    }
}

impl Question for Cost {
    fn needs(&self) -> Needs {
        self.security.needs(Needs::new(Purpose::Supplies, Costs::Required).or_saved())
    }

    fn scope(&self) -> Scope {
        self.security.scope(Scope::of(Subject::Prices).under(self.physics))
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        let has_flow = !(self.curve || self.value_only || self.assignments.is_some());
        Ok(if has_flow { Form::MAP } else { Form::TABLE })
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let saved = Part::only(parts)?.equivalent();
        let ruled = physics::ruled_at_ports(self.physics, &self.security, asker, parts)?;
        if let Some((network, rules)) = ruled.filter(|_| saved.is_none_or(|it| it.has_costs())) {
            saved.inspect(|_| asker.note(NUMBERED));
            return physics::cost::answer(self, asker, network, &rules);
        }
        let (network, solver) = (priced(asker, Part::only(parts)?)?, &asker.solver);
        cost_warnings(&network).iter().for_each(|warning| asker.warn(warning));
        let ports = port_labels(&network);
        let network = held(&network, &self.at.among(&ports)?)?;
        let query = if self.maximum { CostQuery::maximum() } else { CostQuery::cheapest() };
        let query = self.gap.iter().cloned().fold(query, CostQuery::gap);
        let query = query.value_only(self.value_only).ranges(self.ranges);

        let answer = if let Some(rows) = &self.assignments {
            let (lines, rows) = rows.among(&ports, asker)?;
            let answers = solver.cost_batch(&network, &query, &rows)?;
            let rows = rows::Each { network: network.clone(), lines, answers };
            let are_feasible = rows.feasible() == rows.answers.len();
            Answer::new(rows).yes_if(are_feasible)
        } else if self.curve {
            let curve = feasible(&network, solver.cost_curve(&network)?)?;
            Answer::new(curve::Curve { network: network.clone(), curve })
        } else {
            let cheapest = feasible(&network, solver.cost(&network, &query)?)?;
            let is_idle = cheapest.cost().is_zero() && cheapest.arcs().iter().all(Amount::is_zero);
            if is_idle && !self.maximum && self.at.is_empty() && network.supplies().len() == 0 {
                asker.note(asker.spelt(
                    "nothing forces a flow: fix a port with [at], or ask for [max] or [curve]",
                ));
            }
            let details = Details::of(&network, cheapest.arcs(), self.paths, self.measures);
            Answer::new(flow::Priced { network: network.clone(), cheapest, details })
        };
        Ok(answer.about(&network))
    }
}

/// The network, or that of a typing which keeps its costs.
fn priced(asker: &Asker, part: &Part) -> Asked<Arc<Network>> {
    match &part.held {
        Held::Network(network) => Ok(without_endless(asker, network)),
        Held::Compact(typing)
            if typing.has_costs()
                && let Some(network) = asker.solver.asking(typing).to_network()? =>
        {
            asker.note(NUMBERED);
            Ok(network.into())
        }
        _ => {
            let advice = asker.spelt("save the part with `[?type] [costs]`");
            refuse(format_args!("{} keeps no costs: {advice}", part.name))
        }
    }
}

/// Closes the arcs whose price is infinite, since no flow of finite cost can use them.
fn without_endless(asker: &Asker, network: &Arc<Network>) -> Arc<Network> {
    let is_endless = |arc: &portflow::Arc<'_>| {
        arc.price() == Some(&Amount::INFINITY) && arc.bounds().contains(&Amount::ZERO)
    };
    let (endless, mut closed) =
        (Vec::from_iter(network.declared_arcs().filter(is_endless)), network.clone());
    for arc in &endless {
        Arc::make_mut(&mut closed).set_bounds(arc.id(), portflow::Interval::ZERO);
        Arc::make_mut(&mut closed).set_cost(arc.id(), Some(portflow::Cost::per_unit(0)));
    }
    if !endless.is_empty() {
        let names = listing(endless.into_iter().map(|arc| arc_name(network, arc)), 5);
        asker.warn(format_args!("arcs with an infinite cost were closed: {names}"));
    }
    closed
}

/// The two lines of an answer whose cost has no lower bound.
fn unbounded(network: &Network, cycle: &CostCycle, rows: usize) -> String {
    let arcs = cycle.arcs().iter().map(|&arc| network.arc(arc)).filter(|arc| !arc.is_auxiliary());
    let supplies =
        cycle.supplies().iter().map(|&node| format!("supply at {}", node_name(network, node)));
    let steps = arcs.map(|arc| arc_name(network, arc)).chain(supplies);
    format!("cost: -inf\nthis cycle pays and has no bound: {}", listing(steps, rows))
}

/// The cost, and how far from the least it may be.
fn total(cheapest: &Cheapest) -> String {
    let (cost, bound) = (cheapest.cost(), cheapest.bound());
    if cost == bound {
        return in_full(cost);
    }
    format!("{}, at most {} above the least possible", number(cost), number(&(cost - bound)))
}
