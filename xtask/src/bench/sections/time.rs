//! Steps, stores and risk, against PyPSA with HiGHS and against plain sampling with OR-Tools.

use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::bench::Options;
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::{peers, python, tools};

/// One line from the script, which checks that both sides give the same answer.
#[derive(Deserialize)]
struct Row {
    workload: String,
    rival: String,
    ours: f64,
    theirs: f64,
}

/// Each part of the script, with its words and the goal for its ratios.
const PARTS: [(&str, &str, Goal); 5] = [
    ("day", "lead over HiGHS, a day with stores", Goal::EachAtLeast(3.0)),
    ("growth", "time and memory of ten times the steps", Goal::EachAtMost(15.0)),
    ("year", "lead over 13 ms, a step of a year", Goal::EachAtLeast(10.0)),
    ("risk", "lead of risk over plain sampling", Goal::EachAtLeast(100.0)),
    ("dask", "speed of risk on two workers", Goal::EachAtLeast(1.7)),
];

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let Some(data) = options.data.as_ref().filter(|_| !options.no_peers && !options.quick) else {
        return Ok(());
    };
    report.table("Time and risk", &["workload", "portflow", "against", "its figure", "ratio"]);
    for (part, words, goal) in PARTS.into_iter().filter(|(part, ..)| options.selects(part)) {
        match part {
            "day" => tools::pip_install("pypsa", "pypsa==1.4.*")?,
            "risk" => tools::pip_install("ortools", "ortools==9.15.*")?,
            "dask" => python::install("release")?,
            _ => tools::pip_install("numpy", "numpy")?,
        }
        let mut script = tools::python();
        script.arg(peers::sources().join("time_and_risk.py")).arg(tools::build_portflow()?);
        let output = script.arg(data).arg(part).stderr(Stdio::inherit()).output();
        let output = output.context("cannot start Python")?;
        ensure!(output.status.success(), "{script:?} failed");
        let mut ratios = Figures::new();
        for row in serde_json::Deserializer::from_slice(&output.stdout).into_iter() {
            let Row { workload, rival, ours, theirs } = row?;
            let [ours, theirs, ratio] = [ours, theirs, theirs / ours].map(Some);
            report.row(&cells![&workload, figure(ours), &rival, figure(theirs), figure(ratio)]);
            ratios.push((format!("{workload}; {rival}"), ratio));
        }
        report.target(&format!("time: {words}"), goal, &ratios);
    }
    Ok(())
}
