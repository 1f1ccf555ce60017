//! The least cost for each of many assignments, each solve starting from the last.

use std::collections::BTreeMap;

use portflow_graph::{Arc, Network, NodeId};
use portflow_number::Amount;
use portflow_typing::{Assignment, Outcome};
use rayon::prelude::*;

use super::model::{Model, cost_of};
use super::program::{self, Ending};
use super::{Cheapest, CostQuery, stated};
use crate::{Error, Solver, Witness, port_labels};

/// A thread's first solve is cold, so it is given at least this many rows.
const ROWS_FOR_A_THREAD: usize = 32;

type Row = Outcome<Cheapest, Witness>;

impl Solver {
    /// The least cost with the ports fixed by each of `assignments`, without flows or prices.
    ///
    /// Each is taken in place of the query's own assignment. Similar rows are far quicker together than one by one,
    /// unless a cost is quadratic or the query asks for a maximum flow.
    ///
    /// # Errors
    /// As for [`cost`](Self::cost).
    pub fn costs(
        &self,
        network: &Network,
        query: &CostQuery,
        assignments: &[Assignment],
    ) -> Result<Vec<Outcome<Cheapest, Witness>>, Error> {
        let labels = port_labels(network);
        let mut alike = BTreeMap::<Vec<bool>, Vec<(usize, Vec<Amount>)>>::new();
        for (row, assignment) in assignments.iter().enumerate() {
            let values = assignment.resolve(&labels)?;
            let rows = alike.entry(values.iter().map(Option::is_some).collect()).or_default();
            rows.push((row, values.into_iter().flatten().collect()));
        }
        let query = query.clone().value_only(true).ranges(false);
        let mut answers: Vec<Option<Row>> = vec![None; assignments.len()];
        for (is_fixed, rows) in alike.iter().filter(|_| !query.maximizes) {
            let ports = network.ports().zip(is_fixed).filter(|&(_, &is_fixed)| is_fixed);
            let held: Vec<Arc<'_>> = ports.map(|(port, _)| port.arc()).collect();
            let model = Model::without(network, &Vec::from_iter(held.iter().map(|arc| arc.id())))?;
            query.check(&model)?;
            if !model.quadratics.is_empty() {
                continue;
            }
            let share = rows.len().div_ceil(rayon::current_num_threads()).max(ROWS_FOR_A_THREAD);
            let costs = rows.par_chunks(share).map(|rows| self.warm(&model, &held, rows));
            for (row, cost) in costs.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
                answers[row] = Some(Outcome::Feasible(Cheapest::of_cost(cost, None)));
            }
        }
        // A witness or a cycle is found afresh, so that it does not depend on the other rows.
        let alone = |(answer, assignment): (Option<Row>, &Assignment)| match answer {
            Some(answer) => Ok(answer),
            None => self.cost(network, &query.clone().at(assignment.clone())),
        };
        answers.into_par_iter().zip(assignments).map(alone).collect()
    }

    /// The costs that are finite, of rows that each give a value to all the ports `held`.
    fn warm(
        &self,
        model: &Model<'_>,
        held: &[Arc<'_>],
        rows: &[(usize, Vec<Amount>)],
    ) -> Result<Vec<(usize, Amount)>, Error> {
        let costs: Vec<_> = held.iter().map(|&arc| cost_of(arc)).collect();
        for (arc, cost) in held.iter().zip(&costs) {
            stated::check(cost).map_err(|fault| fault(model.describe(arc.id().index())))?;
        }
        let amounts: Vec<Amount> = rows.iter().flat_map(|(_, values)| values).cloned().collect();
        // Rows that each have a common denominator may have none together.
        let Ok(mut program) = program::build(model, &amounts) else { return Ok(Vec::new()) };
        let ends = |arc: &Arc<'_>| {
            [arc.from(), arc.to()].map(|end| end.map_or(model.ground(), NodeId::index))
        };
        let mut found = Vec::new();
        for (row, values) in rows {
            if !held.iter().zip(values).all(|(arc, value)| arc.bounds().contains(value)) {
                continue;
            }
            let transfers: Vec<_> = held.iter().map(ends).zip(values).collect();
            if let Ending::Optimal = program.solve(&transfers, &self.settings)? {
                let tolls =
                    costs.iter().zip(values).map(|(cost, value)| stated::value(cost, value));
                found.push((*row, program.cost() + tolls.sum::<Amount>()));
            }
        }
        Ok(found)
    }
}
