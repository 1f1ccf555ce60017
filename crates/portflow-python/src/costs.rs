//! The cheapest flows.

use portflow::CostQuery;
use portflow_io::results::{CostResult, CostRowsResult, CurveResult};
use portflow_report::Subject;
use pyo3::prelude::*;

use crate::answer::{Answer, deliver};
use crate::errors::{Result, feasible};
use crate::network::Network;
use crate::numbers::{Number, Values, assignment};
use crate::pictures::painter;
use crate::solver::Solver;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct CostOptions {
    maximum: bool,
    at: Values,
    gap: Option<Number>,
    ranges: bool,
}

impl CostOptions {
    fn query(self) -> CostQuery {
        let query = if self.maximum { CostQuery::maximum() } else { CostQuery::cheapest() };
        let query = query.at(assignment(self.at)).ranges(self.ranges);
        self.gap.into_iter().fold(query, |query, gap| query.gap(gap.amount))
    }
}

#[pyfunction]
pub(crate) fn cost(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    options: CostOptions,
) -> Result<Answer> {
    network.require_costs()?;
    let (network, is_usual, query) =
        (&network.graph, !options.maximum && options.at.is_empty(), options.query());
    let cheapest = solver.run(py, |solver| feasible(network, solver.cost(network, &query)?))?;
    let (cost, flows) =
        (cheapest.cost().clone(), cheapest.cost().is_finite().then(|| cheapest.arcs().to_vec()));
    let answer = Answer::new(network, move |request| {
        let result = CostResult::new(request.network, &cheapest)
            .with_paths(request.paths)
            .with_measures(request.measures);
        deliver!(request, result)
    });
    Ok(answer
        .with_value(Some(cost))
        .with_flows(flows)
        .with_picture(painter(Subject::Prices, is_usual)))
}

#[pyfunction]
pub(crate) fn cost_each(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    rows: Vec<Values>,
    first: usize,
) -> Result<Answer> {
    network.require_costs()?;
    let lines: Vec<_> = (first..first + rows.len()).collect();
    let (network, rows) = (&network.graph, rows.into_iter().map(assignment).collect::<Vec<_>>());
    let query = CostQuery::cheapest().value_only(true);
    let rows = solver.run(py, |solver| Ok(solver.costs(network, &query, &rows)?))?;
    Ok(Answer::new(network, move |request| {
        deliver!(request, CostRowsResult::new(request.network, &lines, &rows), no_map)
    }))
}

#[pyfunction]
pub(crate) fn cost_curve(py: Python<'_>, solver: &Solver, network: &Network) -> Result<Answer> {
    network.require_costs()?;
    let network = &network.graph;
    let curve = solver.run(py, |solver| feasible(network, solver.cost_curve(network)?))?;
    Ok(Answer::new(network, move |request| {
        deliver!(request, CurveResult::new(request.network, &curve), no_map)
    }))
}
