//! Many commodities.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use portflow::{Objective, RouteQuery, Unroutable};
use portflow_io::results::{RouteResult, UnroutableResult};
use portflow_io::{ReadOptions, Source};
use portflow_report::Report;
use pyo3::prelude::*;

use crate::answer::{Answer, deliver};
use crate::errors::{Failure, Result};
use crate::network::{Network, find_node};
use crate::numbers::{Number, to_python};
use crate::solver::Solver;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct RouteOptions {
    objective: String,
    scale: Number,
    gap: Option<Number>,
    shared: bool,
    time_limit: Option<f64>,
    outages: bool,
}

pub(crate) fn seconds(seconds: f64) -> Result<Duration> {
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err(Failure::input("a time limit is a number of seconds, and not negative")),
    }
}

type DemandRow<'py> = (String, String, Bound<'py, PyAny>);

/// The demands of a file, and the warnings of its reading.
#[pyfunction]
pub(crate) fn read_demands<'py>(
    py: Python<'py>,
    network: &Network,
    path: PathBuf,
) -> Result<(Vec<DemandRow<'py>>, Vec<String>)> {
    let links = network.links();
    let demands =
        py.detach(|| portflow_io::read_demands(Source::path(path), links, &ReadOptions::new()))?;
    let name = |node| links.node_name(node).into_owned();
    let rows = demands
        .iter()
        .map(|(from, to, amount)| Ok((name(from), name(to), to_python(py, amount, false)?)));
    Ok((rows.collect::<PyResult<_>>()?, demands.warnings().to_vec()))
}

#[pyfunction]
pub(crate) fn route(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    demands: Vec<(String, String, Number)>,
    options: RouteOptions,
) -> Result<Answer> {
    let names = || Objective::ALL.iter().map(|it| it.name()).collect::<Vec<_>>().join(", ");
    let objective = Objective::ALL.iter().find(|it| it.name() == options.objective);
    let objective =
        *objective.ok_or_else(|| Failure::input(format!("the objectives are {}", names())))?;
    if objective == Objective::Cost {
        network.require_costs()?;
    }
    let links = network.links();
    let demands = demands
        .into_iter()
        .map(|(from, to, it)| Ok((find_node(links, &from)?, find_node(links, &to)?, it.amount)));
    let query = RouteQuery::new(objective)
        .demands(demands.collect::<Result<Vec<_>>>()?)
        .zones(network.zones.iter().copied());
    let query = query.scale(options.scale.amount).shared(options.shared);
    let query = options.gap.into_iter().fold(query, |query, gap| query.gap(gap.amount));
    let query = options
        .time_limit
        .map(seconds)
        .transpose()?
        .into_iter()
        .fold(query, RouteQuery::time_limit);
    let unroutable = |proof: Unroutable| {
        let result = UnroutableResult::new(links, objective, &proof);
        Failure::infeasible(result, &result)
    };
    solver.run(py, |solver| {
        if options.outages {
            let all = solver.route_outages(links, &query)?.into_result().map_err(unroutable)?;
            return Ok(Answer::new(links, move |request| {
                deliver!(request, RouteResult::of_outages(request.network, &all))
            }));
        }
        let routing = Arc::new(solver.route(links, &query)?.into_result().map_err(unroutable)?);
        let (value, shown) = (routing.value().clone(), routing.clone());
        let paint = move |_: &portflow::Solver, network: &portflow::Network| {
            Ok(Report::of_routing(network, &shown, "routes")?.to_svg())
        };
        let answer = Answer::new(links, move |request| {
            deliver!(request, RouteResult::new(request.network, &routing))
        });
        Ok(answer.with_value(Some(value)).with_picture(Some(paint)))
    })
}
