//! Pictures for a notebook, and the report.

use std::path::PathBuf;

use portflow_io::write_atomically;
use portflow_report::{Report, Subject};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::network::Network;
use crate::solver::Solver;

fn draw(
    solver: &portflow::Solver,
    network: &portflow::Network,
    subject: Subject,
) -> Result<String> {
    Ok(Report::new(solver, network, "network")?.showing(subject)?.to_svg())
}

/// What draws a subject, if the question `is_usual`: the report draws only the one that has no options.
pub(crate) fn painter(
    subject: Subject,
    is_usual: bool,
) -> Option<impl Fn(&portflow::Solver, &portflow::Network) -> Result<String> + Send + Sync + 'static>
{
    is_usual.then_some(move |solver: &portflow::Solver, network: &portflow::Network| {
        draw(solver, network, subject)
    })
}

#[pyfunction]
pub(crate) fn picture(py: Python<'_>, solver: &Solver, network: &Network) -> Result<String> {
    solver.run(py, |solver| draw(solver, &network.graph, Subject::Flow))
}

#[pyfunction]
pub(crate) fn report(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    path: PathBuf,
    title: &str,
) -> Result<()> {
    solver.run(py, |solver| {
        let report = || Report::new(solver, &network.graph, title);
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
