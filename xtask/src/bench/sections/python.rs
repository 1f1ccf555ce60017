//! The Python package against NetworkX, igraph, SciPy and OR-Tools, and on a Dask cluster.

use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::bench::Options;
use crate::bench::report::{Figures, Goal, Report, cells, duration, figure};
use crate::{python, tools};

/// One line from the script, which checks that both sides give the same answer.
#[derive(Deserialize)]
struct Row {
    target: String,
    workload: String,
    rival: String,
    ours: f64,
    theirs: f64,
}

/// Each target's name in the script, its words, and the least lead. The typing has none: it need only be right.
const TARGETS: [(&str, &str, f64); 6] = [
    ("networkx flow", "lead over NetworkX, maximum flow", 10.0),
    ("networkx cost", "lead over NetworkX, minimum cost", 30.0),
    ("connectivity", "lead over NetworkX, connectivity, paths and matchings", 10.0),
    ("igraph", "lead over igraph", 1.0),
    ("arrays", "lead over SciPy and OR-Tools, from arrays", 1.0),
    ("pairs", "speed of pairs of outages on two workers", 1.6),
];

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    if options.no_peers || !options.selects("python") {
        return Ok(());
    }
    python::install(if options.quick { "dev" } else { "release" })?;
    tools::pip_install("ortools", "ortools==9.15.*")?;
    tools::pip_install("igraph", "igraph")?;
    let mut script = tools::python();
    script.arg(python::package().join("benches/bench.py"));
    script.args([
        "--seed",
        &options.seed.unwrap_or(1).to_string(),
        "--rounds",
        &options.rounds().to_string(),
    ]);
    script.args(options.quick.then_some("--quick"));
    if let Some(data) = &options.data {
        script.arg("--data").arg(data);
    }
    let output = script.stderr(Stdio::inherit()).output().context("cannot start Python")?;
    ensure!(output.status.success(), "{script:?} failed");
    let rows = serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter()
        .collect::<Result<Vec<Row>, _>>()?;

    report.table(
        "Python, with conversions included",
        &["workload", "portflow", "against", "its time", "lead"],
    );
    for Row { workload, rival, ours, theirs, .. } in &rows {
        report.row(&cells![
            workload,
            duration(*ours),
            rival,
            duration(*theirs),
            figure(Some(theirs / ours))
        ]);
    }
    for (name, words, least) in TARGETS {
        let lead =
            |row: &Row| (format!("{}; {}", row.workload, row.rival), Some(row.theirs / row.ours));
        let leads: Figures = rows.iter().filter(|row| row.target == name).map(lead).collect();
        report.target(&format!("python: {words}"), Goal::EachAtLeast(least), &leads);
    }
    Ok(())
}
