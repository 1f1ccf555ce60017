//! Flows and cuts.

use std::sync::Arc;

use portflow::{Amount, Direction, FlowQuery, PortSet, pinned, port_labels};
use portflow_io::results::{CutTreeResult, FlowResult, WeakestCutResult};
use portflow_report::Subject;
use pyo3::prelude::*;

use crate::answer::{Answer, deliver};
use crate::errors::{Failure, Result, feasible};
use crate::network::{Network, find_node};
use crate::numbers::{Values, assignment, to_list};
use crate::pictures::painter;
use crate::solver::Solver;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct FlowOptions {
    minimum: bool,
    at: Values,
    through: Option<Vec<String>>,
    largest_cut: bool,
    /// How many minimum cuts to list.
    cuts: Option<usize>,
}

/// The network with some ports held at values.
pub(crate) fn held(network: &Arc<portflow::Network>, at: Values) -> Result<Arc<portflow::Network>> {
    if at.is_empty() {
        return Ok(network.clone());
    }
    Ok(feasible(network, pinned(network, &assignment(at))?)?.into_owned().into())
}

#[pyfunction]
pub(crate) fn flow(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    options: FlowOptions,
) -> Result<Answer> {
    solver.run(py, |solver| {
        let network = held(&network.graph, options.at)?;
        let is_usual = !options.minimum && options.through.is_none();
        let inputs = network.ports().filter(|port| port.direction() == Direction::In);
        let through =
            options.through.unwrap_or_else(|| inputs.map(|port| port.name().to_owned()).collect());
        let has_ports = !through.is_empty();
        let query = if options.minimum { FlowQuery::minimum() } else { FlowQuery::maximum() };
        let query = query.through(through).largest_side(options.largest_cut);
        let flow = feasible(&network, solver.flow(&network, &query)?)?;
        let list = |most: usize| {
            Ok::<_, Failure>((
                feasible(&network, solver.minimum_cuts(&network, &query, most.saturating_add(1))?)?,
                most,
            ))
        };
        let cuts = options.cuts.map(list).transpose()?;
        let value = has_ports.then(|| flow.value().clone());
        let flows = flow.value().is_finite().then(|| flow.arcs().to_vec());
        let side = flow.cut().map(|cut| cut.nodes().to_vec()).unwrap_or_default();
        let answer = Answer::new(&network, move |request| {
            let result = FlowResult::new(request.network, &flow)
                .with_paths(request.paths)
                .with_measures(request.measures);
            let result =
                cuts.iter().fold(result, |result, (cuts, most)| result.with_cuts(cuts, *most));
            let result = if has_ports { result } else { result.without_ports() };
            deliver!(request, result)
        });
        Ok(answer
            .with_value(value)
            .with_flows(flows)
            .with_side(side)
            .with_picture(painter(Subject::Flow, is_usual)))
    })
}

/// The least and the greatest net inflow through some ports.
#[pyfunction]
pub(crate) fn type_of<'py>(
    py: Python<'py>,
    solver: &Solver,
    network: &Network,
    ports: Vec<String>,
    as_float: bool,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let network = &network.graph;
    let set = PortSet::named(&port_labels(network), ports)?;
    let range =
        solver.run(py, |solver| feasible(network, solver.types(network, &[set])?))?.remove(0);
    Ok(to_list(py, [range.lower(), range.upper()], as_float)?)
}

/// The maximum flow of each pair of nodes, by itself.
#[pyfunction]
pub(crate) fn between<'py>(
    py: Python<'py>,
    solver: &Solver,
    network: &Network,
    pairs: Vec<(String, String)>,
    as_float: bool,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let values: Vec<Amount> = solver.run(py, |solver| {
        let links = network.links();
        let ends =
            pairs.iter().map(|(from, to)| Ok((find_node(links, from)?, find_node(links, to)?)));
        let pairs = ends.collect::<Result<Vec<_>>>()?;
        Ok(solver.prepare_with_zones(links, &network.zones)?.max_flows(&pairs)?)
    })?;
    Ok(to_list(py, &values, as_float)?)
}

#[pyfunction]
pub(crate) fn weakest_cut(py: Python<'_>, solver: &Solver, network: &Network) -> Result<Answer> {
    let network = network.links();
    let weakest = solver.run(py, |solver| Ok(solver.weakest_cut(network)?))?;
    let weakest = weakest.ok_or_else(|| Failure::input("a cut needs two nodes or more"))?;
    let (value, side) = (weakest.value().clone(), weakest.cut().nodes().to_vec());
    let answer = Answer::new(network, move |request| {
        deliver!(request, WeakestCutResult::new(request.network, &weakest), no_map)
    });
    Ok(answer.with_value(Some(value)).with_side(side))
}

#[pyfunction]
pub(crate) fn cut_tree(py: Python<'_>, solver: &Solver, network: &Network) -> Result<Answer> {
    let tree = solver.run(py, |solver| Ok(solver.cut_tree(network.links())?))?;
    Ok(Answer::new(network.links(), move |request| {
        deliver!(request, CutTreeResult::new(request.network, &tree), no_map)
    }))
}
