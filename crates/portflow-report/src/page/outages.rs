//! The outages that do most harm to the flow, and the upgrades that would raise it.

use portflow::{Amount, ArcId, Assignment, Contingency, Error, Interval, Outcome, Solver, Witness};
use rayon::prelude::*;
use serde::Serialize;

use super::changes::{Ranking, SHOWN, real_gains, widened, without};
use super::view::{View, affordable, ends};
use crate::declared::Declared;
use crate::marks::Marks;

/// The most rows for losses that leave no feasible flow. More would crowd out those that have a figure to compare.
const SHOWN_INFEASIBLE: usize = 4;

#[derive(Serialize)]
pub(super) struct Outages {
    /// How many losses change the flow range or leave no feasible flow.
    harmful: usize,
    infeasible: usize,
    worst: Vec<Outage>,
    upgrades: Ranking,
}

#[derive(Serialize)]
struct Outage {
    arc: usize,
    flow: Option<[String; 2]>,
    /// That of the witness, if there is no feasible flow.
    shortfall: Option<String>,
    view: View,
}

/// `None` if the network is infeasible with nothing lost.
pub(super) fn find(solver: &Solver, network: Declared<'_>) -> Result<Option<Outages>, Error> {
    let outcome = solver.flow_outages(
        network.whole,
        &Assignment::default(),
        Contingency::arcs(network.whole),
    )?;
    let Outcome::Feasible(outages) = outcome else { return Ok(None) };
    let harmful = outages.worst_first().into_iter().filter_map(|outage| match *outage.lost() {
        Contingency::Arc(arc) if network.is_real(arc) => Some((arc, outage.left())),
        _ => None,
    });
    let harmful: Vec<_> = harmful.collect();
    let (infeasible, others) = harmful.split_at(harmful.partition_point(|row| row.1.is_none()));
    let rows = |losses: &[(ArcId, Option<&Interval>)], most: usize| {
        let first = losses.par_iter().take(most.min(affordable(network)));
        first.map(|&(arc, flow)| outage(solver, network, arc, flow)).collect::<Result<Vec<_>, _>>()
    };
    let mut worst = rows(infeasible, usize::MAX)?;
    worst.sort_by(|a, b| b.0.cmp(&a.0));
    worst.truncate(SHOWN_INFEASIBLE);
    worst.extend(rows(others, SHOWN - worst.len())?);
    Ok(Some(Outages {
        harmful: harmful.len(),
        infeasible: infeasible.len(),
        worst: worst.into_iter().map(|(_, outage)| outage).collect(),
        upgrades: upgrades(solver, network)?,
    }))
}

fn outage(
    solver: &Solver,
    network: Declared<'_>,
    arc: ArcId,
    flow: Option<&Interval>,
) -> Result<(Option<Amount>, Outage), Error> {
    let damaged = without(network.whole, arc);
    let damaged = Declared::new(&damaged);
    let marks = Marks::of_greatest_flow(solver, damaged)?;
    let shortfall = marks.witness.as_ref().map(Witness::shortfall);
    let outage = Outage {
        arc: arc.index(),
        flow: flow.map(ends),
        shortfall: shortfall.as_ref().map(Amount::to_string),
        view: View::new(damaged, &marks),
    };
    Ok((shortfall, outage))
}

fn upgrades(solver: &Solver, network: Declared<'_>) -> Result<Ranking, Error> {
    let upgrades = solver.upgrades(network.whole)?.into_result().unwrap_or_default();
    let gains = real_gains(network, &upgrades);
    Ranking::with_views(network, &gains, widened, |wider| Marks::of_greatest_flow(solver, wider))
}
