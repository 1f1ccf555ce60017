//! The marks of a flow that serves all the demand that it can.

use std::collections::BTreeMap;

use portflow::{Amount, Arc, Error, NodeId, Outcome, Scenario, Service, Solver, Unmet};

use super::{AtNodes, Marks, Proof, Reason};
use crate::declared::Declared;
use portflow_ask::text::figure;

impl Marks {
    pub(crate) fn of_demand(solver: &Solver, network: Declared<'_>) -> Result<Self, Error> {
        Ok(match solver.serve(network.whole, &Scenario::default())? {
            Outcome::Feasible(service) => Self::of_service(network, &service),
            Outcome::Infeasible(witness) => Self::of_witness(network, witness),
        })
    }

    pub(crate) fn of_service(network: Declared<'_>, service: &Service) -> Self {
        let totals = service.shortfall();
        let demand = figure(totals.demand());
        let mut caption = match totals.unserved() {
            unserved if unserved.is_zero() => format!("The whole demand of {demand} is served"),
            unserved => format!("Unserved: {} of a demand of {demand}", figure(unserved)),
        };
        if !totals.stranded().is_zero() {
            caption += &format!("; {} of production is stranded", figure(totals.stranded()));
        }
        let (cut, flows) = (service.cut(), service.arcs());
        let side = cut.nodes().iter().map(|&node| network.index(node));
        let is_full = |arc: Arc<'_>| &flows[arc.id().index()] == arc.bounds().upper();
        // An output that takes what it can get is a victim, and no cause.
        let is_served = |arc: Arc<'_>| arc.to().is_none() && !flows[arc.id().index()].is_negative();
        let blamed = cut.arcs().iter().copied().filter(|&arc| !is_served(network.whole.arc(arc)));
        let blamed: Vec<_> = blamed.collect();
        let missing = |unmet: &[Unmet]| {
            totals_at(unmet.iter().map(|unmet| (unmet.node(), unmet.missing().clone())))
        };
        Self {
            caption,
            flows: flows.to_vec(),
            proof: Proof::new(network, Reason::Shortage, side, &blamed, is_full),
            unserved: missing(service.short()),
            stranded: missing(service.stranded()),
            ..Self::default()
        }
    }
}

/// Adds up the amounts at each node, and leaves out those with none.
pub(crate) fn totals_at(amounts: impl Iterator<Item = (NodeId, Amount)>) -> AtNodes {
    let mut totals = BTreeMap::<usize, Amount>::new();
    for (node, amount) in amounts.filter(|(_, amount)| !amount.is_zero()) {
        *totals.entry(node.index()).or_default() += amount;
    }
    totals.into_iter().collect()
}
