//! Who goes short, the outages that would make it worse, and the upgrades that would help.

use std::collections::BTreeMap;

use portflow::{Amount, Arc, Contingency, Direction, Error, Outcome, Scenario, Shortfall, Solver};
use serde::Serialize;

use super::changes::{Ranking, real_gains, widened, without};
use crate::declared::Declared;
use crate::marks::{AtNodes, Marks, totals_at};

#[derive(Serialize)]
pub(super) struct Service {
    demand: String,
    unserved: String,
    stranded: String,
    growth: Option<String>,
    /// Worst first.
    short: Vec<Short>,
    #[serde(flatten)]
    losses: Losses,
    upgrades: Ranking,
}

#[derive(Serialize)]
struct Short {
    node: usize,
    demand: String,
    unserved: String,
}

#[derive(Serialize)]
struct Losses {
    /// The losses that leave more demand unserved, with all that is then unserved.
    outages: Ranking,
    /// How many others strand more production.
    stranding: usize,
    /// How many leave lower bounds that no flow can meet.
    infeasible: usize,
}

/// There are no figures, only the marks of a witness, if other bounds fail whatever is served.
pub(super) fn find(
    solver: &Solver,
    network: Declared<'_>,
) -> Result<(Marks, Option<Service>), Error> {
    let unchanged = Scenario::default();
    let service = match solver.serve(network.whole, &unchanged)? {
        Outcome::Feasible(service) => service,
        Outcome::Infeasible(witness) => return Ok((Marks::of_witness(network, witness), None)),
    };
    let (marks, totals) = (Marks::of_service(network, &service), service.shortfall());
    let growth = solver.growth(network.whole, &unchanged)?.into_result().ok().flatten();
    let service = Service {
        demand: totals.demand().to_string(),
        unserved: totals.unserved().to_string(),
        stranded: totals.stranded().to_string(),
        growth: growth.map(|growth| growth.factor().to_string()),
        short: short(network, marks.unserved.clone()),
        losses: losses(solver, network, totals)?,
        upgrades: upgrades(solver, network)?,
    };
    Ok((marks, Some(service)))
}

fn short(network: Declared<'_>, mut unserved: AtNodes) -> Vec<Short> {
    let whole = network.whole;
    let taken = whole.separate_supplies().map(|(node, supply)| (node, -supply.range().upper()));
    let outputs = whole.ports().filter(|port| port.direction() == Direction::Out);
    let sent = outputs.map(|port| (port.node(), port.arc().bounds().lower().clone()));
    let demands = taken.chain(sent).filter(|(_, least)| least.is_positive());
    let demands = totals_at(demands.map(|(node, least)| (whole.declared_node(node), least)));
    let demands: BTreeMap<_, _> = demands.into_iter().collect();
    unserved.sort_by(|a, b| b.1.cmp(&a.1));
    let row = |(node, unserved): (usize, Amount)| Short {
        node,
        demand: demands.get(&node).unwrap_or(&unserved).to_string(),
        unserved: unserved.to_string(),
    };
    unserved.into_iter().map(row).collect()
}

fn losses(solver: &Solver, network: Declared<'_>, intact: &Shortfall) -> Result<Losses, Error> {
    // The loss of a demand's own port says only how large that demand is.
    let is_demand = |arc: &Arc<'_>| arc.to().is_none() && arc.bounds().lower().is_positive();
    let arcs = network.arcs().filter(|arc| !is_demand(arc));
    let arcs = arcs.map(|arc| arc.id()).filter(|&arc| network.is_real(arc));
    let study = solver.serve_outages(network.whole, &[], arcs.map(Contingency::Arc).collect())?;
    let study = study.into_result().ok();
    let (mut harmful, mut stranding, mut infeasible) = (Vec::new(), 0, 0);
    for row in study.iter().flat_map(|study| study.worst_first()) {
        match (row.lost(), row.left()) {
            (_, None) => infeasible += 1,
            (&Contingency::Arc(arc), Some(left)) if left.unserved() > intact.unserved() => {
                harmful.push((arc, left.unserved().clone()));
            }
            _ => stranding += 1,
        }
    }
    let outages = Ranking::with_views(
        network,
        &harmful,
        |network, arc, _| without(network, arc),
        |damaged| Marks::of_demand(solver, damaged),
    )?;
    Ok(Losses { outages, stranding, infeasible })
}

fn upgrades(solver: &Solver, network: Declared<'_>) -> Result<Ranking, Error> {
    let upgrades = solver.serve_upgrades(network.whole, &[])?.into_result().unwrap_or_default();
    let gains = real_gains(network, &upgrades);
    Ranking::with_views(network, &gains, widened, |wider| Marks::of_demand(solver, wider))
}
