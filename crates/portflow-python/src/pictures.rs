//! Pictures for a notebook, and the report.

use std::path::PathBuf;
use std::sync::Arc;

use portflow_ask::{Answer, Asker, Costs, Held, Kind, Needs, Part, Purpose};
use portflow_io::write_atomically;
use portflow_report::{Report, Subject};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::network::Network;
use crate::solver::Solver;

/// The network with any saved typings that were read beside it.
fn whole(solver: &portflow::Solver, network: &Network) -> Result<Arc<portflow::Network>> {
    let part = Part::new("the network", Held::Network(network.graph.clone()));
    let needs = Needs::new(Purpose::Supplies, Costs::IfReadable);
    let whole = Asker::new(solver.clone()).whole(&part.with_facts(network.facts.clone()), needs)?;
    Ok(whole.network().unwrap_or(&network.graph).clone())
}

fn draw(
    solver: &portflow::Solver,
    network: &portflow::Network,
    subject: Subject,
) -> Result<String> {
    Ok(Report::new(solver, network, "network")?.showing(subject)?.to_svg())
}

/// The routes of an answer, or else a subject of its network. The report draws only the question that has no options.
pub(crate) fn of_answer(
    solver: &portflow::Solver,
    answer: &Answer,
    subject: Option<&str>,
) -> Result<Option<String>> {
    let Some(network) = answer.network() else { return Ok(None) };
    if let Some(routing) = answer.found() {
        return Ok(Some(Report::of_routing(network, routing, "routes")?.to_svg()));
    }
    let subjects =
        [("flow", Subject::Flow), ("demand", Subject::Demand), ("prices", Subject::Prices)];
    let subject = subjects.into_iter().find(|&(name, _)| Some(name) == subject);
    subject.map(|(_, subject)| draw(solver, network, subject)).transpose()
}

#[pyfunction]
pub(crate) fn picture(py: Python<'_>, solver: &Solver, network: &Network) -> Result<String> {
    solver.run(py, |solver| draw(solver, &*whole(solver, network)?, Subject::Flow))
}

#[pyfunction]
pub(crate) fn report(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    path: PathBuf,
    title: &str,
    physics: bool,
    survive: Option<usize>,
) -> Result<()> {
    network.facts.originals.check(&path, Kind::Other)?;
    solver.run(py, |solver| {
        let graph = whole(solver, network)?;
        if graph.has_sealed_parts() && (physics || survive.is_some()) {
            return Err(Failure::input(
                "a report beside a saved typing cannot take `physics` or `survive`",
            ));
        }
        let open = if physics { Report::with_physics } else { Report::new };
        let report = || {
            let report = open(solver, &graph, title)?;
            survive.into_iter().try_fold(report, Report::surviving)
        };
        let text =
            match path.extension().and_then(|it| it.to_str()).map(str::to_lowercase).as_deref() {
                Some("html") => report()?.to_html()?,
                Some("svg") => report()?.to_svg(),
                Some("dot") => report()?.to_dot(),
                _ => return Err(Failure::input("a report is written as .html, .svg or .dot")),
            };
        Ok(write_atomically(&path, |output| output.write_all(text.as_bytes()))?)
    })
}
