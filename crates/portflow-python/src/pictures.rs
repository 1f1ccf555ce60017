//! Pictures for a notebook, and the report.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use portflow_ask::{Asker, Costs, Held, Kind, Needs, Part, Purpose};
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

/// Whether a file is a page or a picture, and not data.
pub(crate) fn is_drawing(path: &Path) -> bool {
    matches!(extension(path).as_str(), "html" | "svg")
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn write(report: &Report<'_>, path: &Path) -> Result<()> {
    let text = match extension(path).as_str() {
        "html" => report.to_html()?,
        "svg" => report.to_svg(),
        "dot" => report.to_dot(),
        _ => return Err(Failure::input("a report is written as .html, .svg or .dot")),
    };
    Ok(write_atomically(path, |output| output.write_all(text.as_bytes()))?)
}

#[pyfunction]
pub(crate) fn picture(py: Python<'_>, solver: &Solver, network: &Network) -> Result<String> {
    solver.run(py, |solver| {
        let graph = whole(solver, network)?;
        Ok(Report::new(solver, &graph, "network")?.showing(Subject::Flow)?.to_svg())
    })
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
        let report = open(solver, &graph, title)?;
        write(&survive.into_iter().try_fold(report, Report::surviving)?, &path)
    })
}
