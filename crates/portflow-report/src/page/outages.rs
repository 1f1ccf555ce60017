//! The worst outages, each with the flow that it leaves.

use portflow::{ArcId, Assignment, Error, Interval, Loss, Outcome, Solver};
use rayon::prelude::*;
use serde::Serialize;

use super::view::{View, affordable, ends};
use crate::declared::Declared;
use crate::marks::Marks;

const SHOWN: usize = 20;

#[derive(Serialize)]
pub(super) struct Outages {
    /// How many losses change the flow range.
    harmful: usize,
    worst: Vec<Outage>,
}

#[derive(Serialize)]
struct Outage {
    arc: usize,
    flow: Option<[String; 2]>,
    view: View,
}

/// `None` if the network is infeasible with nothing lost.
pub(super) fn find(solver: &Solver, network: Declared<'_>) -> Result<Option<Outages>, Error> {
    let outcome = solver.arc_outages(network.whole, &Assignment::default())?;
    let Outcome::Feasible(outages) = outcome else { return Ok(None) };
    let harmful = outages.worst_first();
    let worst = harmful.par_iter().take(SHOWN.min(affordable(network))).filter_map(|outage| {
        let Loss::Arc(arc) = outage.loss() else { return None };
        let view = view_without(solver, network, arc);
        Some(view.map(|view| Outage { arc: arc.index(), flow: outage.flow().map(ends), view }))
    });
    Ok(Some(Outages { harmful: harmful.len(), worst: worst.collect::<Result<_, _>>()? }))
}

fn view_without(solver: &Solver, network: Declared<'_>, lost: ArcId) -> Result<View, Error> {
    let mut damaged = network.whole.clone();
    damaged.set_bounds(lost, Interval::ZERO);
    let damaged = Declared::new(&damaged);
    Ok(View::new(damaged, &Marks::new(solver, damaged)?))
}
