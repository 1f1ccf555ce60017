//! Serving demand, outages and upgrades.

use portflow::{Contingency, Direction, Scenario, Study};
use portflow_io::results::{
    LossKind, OutagesResult, RowName, ServeResult, ServeRowsResult, UpgradesResult,
};
use portflow_report::Subject;
use pyo3::prelude::*;

use crate::answer::{Answer, deliver};
use crate::errors::{Failure, Result, feasible};
use crate::flows::held;
use crate::network::Network;
use crate::numbers::{Values, assignment};
use crate::pictures::painter;
use crate::solver::Solver;

fn scenario(at: Values) -> Scenario {
    Scenario::default().at(assignment(at))
}

#[pyfunction]
pub(crate) fn serve(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    at: Values,
    growth: bool,
) -> Result<Answer> {
    let (network, is_usual, scenario) = (&network.graph, at.is_empty(), scenario(at));
    solver.run(py, |solver| {
        let service = feasible(network, solver.serve(network, &scenario)?)?;
        let growth =
            growth.then(|| feasible(network, solver.growth(network, &scenario)?)).transpose()?;
        let (unserved, flows) = (service.shortfall().unserved().clone(), service.arcs().to_vec());
        let answer = Answer::new(network, move |request| {
            let result = ServeResult::new(request.network, &service)
                .with_paths(request.paths)
                .with_measures(request.measures);
            let result =
                growth.iter().fold(result, |result, growth| result.with_growth(growth.as_ref()));
            deliver!(request, result)
        });
        Ok(answer
            .with_value(Some(unserved))
            .with_flows(Some(flows))
            .with_picture(painter(Subject::Demand, is_usual)))
    })
}

/// The rows count from `first`.
#[pyfunction]
pub(crate) fn serve_each(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    rows: Vec<Values>,
    first: usize,
) -> Result<Answer> {
    let names: Vec<_> = (first..first + rows.len()).map(RowName::Line).collect();
    let scenarios: Vec<_> = rows.into_iter().map(scenario).collect();
    let rows = solver.run(py, |solver| Ok(solver.serve_each(&network.graph, &scenarios)?))?;
    Ok(Answer::new(&network.graph, move |request| {
        deliver!(request, ServeRowsResult::new(&names, &rows), no_map)
    }))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct OutageOptions {
    of: String,
    by: Option<String>,
    serve: bool,
    at: Values,
    top: usize,
    /// Which batch of the losses to try, and of how many.
    batch: (usize, usize),
}

impl OutageOptions {
    /// The kind of loss, and this batch of them. Pairs are not listed.
    fn losses(&self, network: &portflow::Network) -> Result<(LossKind, Vec<Contingency>)> {
        let (kind, all) = match (self.of.as_str(), &self.by) {
            ("arcs" | "nodes", Some(key)) if network.attribute_keys().any(|known| known == key) => {
                (LossKind::Groups, Contingency::groups(network, key))
            }
            ("arcs" | "nodes", Some(key)) => {
                let known = network.attribute_keys().collect::<Vec<_>>().join(", ");
                return Err(Failure::input(format!(
                    "no node has the attribute `{key}`; those that some have: {known}"
                )));
            }
            ("arcs", None) => (LossKind::Arcs, Contingency::arcs(network)),
            ("nodes", None) => (LossKind::Nodes, Contingency::nodes(network)),
            ("producers", None) => (LossKind::Producers, Contingency::producers(network)),
            ("pairs", None) => (LossKind::Pairs, Vec::new()),
            _ => {
                return Err(Failure::input(
                    "outages are of 'arcs', 'nodes', 'pairs' or 'producers', or of nodes `by` an attribute",
                ));
            }
        };
        let (index, count) = self.batch;
        Ok((kind, all[index * all.len() / count..(index + 1) * all.len() / count].to_vec()))
    }
}

#[pyfunction]
pub(crate) fn outages(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    options: OutageOptions,
) -> Result<Answer> {
    let network = &network.graph;
    let (kind, losses) = options.losses(network)?;
    let OutageOptions { serve, at, top, batch: (index, count), .. } = options;
    solver.run(py, |solver| {
        let solver = solver.clone().share_of_pairs(index, count);
        if serve {
            let scenarios = [scenario(at)];
            let study = match kind {
                LossKind::Pairs => solver.serve_pairs(network, &scenarios, top)?,
                _ => solver.serve_outages(network, &scenarios, losses)?,
            };
            let study = feasible(network, study)?;
            return Ok(Answer::new(network, move |request| {
                deliver!(request, OutagesResult::of_service(request.network, kind, &study, &[]))
            }));
        }
        let at = assignment(at);
        let study = match kind {
            LossKind::Pairs => solver.flow_pairs(network, &at, top)?,
            LossKind::Arcs if count == 1 => solver.arc_outages(network, &at)?.map(Study::from),
            LossKind::Nodes if count == 1 => solver.node_outages(network, &at)?.map(Study::from),
            _ => solver.flow_outages(network, &at, losses)?,
        };
        let study = feasible(network, study)?;
        Ok(Answer::new(network, move |request| {
            deliver!(request, OutagesResult::of_flow(request.network, kind, &study))
        }))
    })
}

#[pyfunction]
pub(crate) fn upgrades(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    at: Values,
    serve: bool,
) -> Result<Answer> {
    let network = &network.graph;
    let upgrades = solver.run(py, |solver| {
        if serve {
            return feasible(network, solver.serve_upgrades(network, &[scenario(at)])?);
        }
        if network.ports().all(|port| port.direction() != Direction::In) {
            return Err(Failure::input(
                "upgrades need an input, whose flow is to be raised, or serve=True",
            ));
        }
        let (fixed, network) = (assignment(at.clone()), held(network, at)?);
        let mut upgrades = feasible(&network, solver.upgrades(&network)?)?;
        upgrades.retain(|it| {
            network.arc(it.arc()).port().is_none_or(|port| fixed.get(port.name()).is_none())
        });
        Ok(upgrades)
    })?;
    Ok(Answer::new(network, move |request| {
        deliver!(request, UpgradesResult::new(request.network, &upgrades))
    }))
}
