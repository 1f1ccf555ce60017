//! The least cost for each of many assignments, each solve starting from the last.

use std::collections::BTreeMap;

use portflow_engine::{Error, Settings};
use portflow_graph::{Arc, Network, NodeId};
use portflow_number::Amount;
use portflow_typing::{Assignment, PortLabel};
use rayon::prelude::*;

use crate::model::{Model, cost_of};
use crate::program::{self, Ending};
use crate::{Cheapest, CostQuery, stated};

/// A thread's first solve is cold, so it is given at least this many rows.
const ROWS_FOR_A_THREAD: usize = 32;

/// The least cost with the ports fixed by each of `assignments`, where a warm solve finds one. The other rows have no flow,
/// no least cost, or a query that must be solved alone.
///
/// # Errors
/// If a cost is not finite or not convex, or an assignment names an unknown port.
pub fn warm_costs(
    network: &Network,
    query: &CostQuery,
    assignments: &[Assignment],
    settings: &Settings,
) -> Result<Vec<Option<Cheapest>>, Error> {
    let labels: Vec<_> =
        network.ports().map(|port| PortLabel::new(port.name(), port.direction())).collect();
    let mut alike = BTreeMap::<Vec<bool>, Vec<(usize, Vec<Amount>)>>::new();
    for (row, assignment) in assignments.iter().enumerate() {
        let values = assignment.resolve(&labels)?;
        let rows = alike.entry(values.iter().map(Option::is_some).collect()).or_default();
        rows.push((row, values.into_iter().flatten().collect()));
    }
    let query = query.clone().value_only(true).ranges(false);
    let mut answers: Vec<Option<Cheapest>> = vec![None; assignments.len()];
    for (is_fixed, rows) in alike.iter().filter(|_| !query.maximizes) {
        let ports = network.ports().zip(is_fixed).filter(|&(_, &is_fixed)| is_fixed);
        let held: Vec<Arc<'_>> = ports.map(|(port, _)| port.arc()).collect();
        let model = Model::without(network, &Vec::from_iter(held.iter().map(|arc| arc.id())))?;
        query.check(&model)?;
        if !model.quadratics.is_empty() {
            continue;
        }
        let share = rows.len().div_ceil(rayon::current_num_threads()).max(ROWS_FOR_A_THREAD);
        let costs = rows.par_chunks(share).map(|rows| warm(&model, &held, rows, settings));
        for (row, cost) in costs.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
            answers[row] = Some(Cheapest::of_cost(cost, None));
        }
    }
    Ok(answers)
}

/// The costs that are finite, of rows that each give a value to all the ports `held`.
fn warm(
    model: &Model<'_>,
    held: &[Arc<'_>],
    rows: &[(usize, Vec<Amount>)],
    settings: &Settings,
) -> Result<Vec<(usize, Amount)>, Error> {
    let costs: Vec<_> = held.iter().map(|&arc| cost_of(arc)).collect();
    for (arc, cost) in held.iter().zip(&costs) {
        stated::check(cost).map_err(|fault| fault(model.describe(arc.id().index())))?;
    }
    let amounts: Vec<Amount> = rows.iter().flat_map(|(_, values)| values).cloned().collect();
    // Rows that each have a common denominator may have none together.
    let Ok(mut program) = program::build(model, &amounts) else { return Ok(Vec::new()) };
    let ends =
        |arc: &Arc<'_>| [arc.from(), arc.to()].map(|end| end.map_or(model.ground(), NodeId::index));
    let mut found = Vec::new();
    for (row, values) in rows {
        if !held.iter().zip(values).all(|(arc, value)| arc.bounds().contains(value)) {
            continue;
        }
        let transfers: Vec<_> = held.iter().map(ends).zip(values).collect();
        if let Ending::Optimal = program.solve(&transfers, settings)? {
            let tolls = costs.iter().zip(values).map(|(cost, value)| stated::value(cost, value));
            found.push((*row, program.cost() + tolls.sum::<Amount>()));
        }
    }
    Ok(found)
}
