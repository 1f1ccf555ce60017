//! Dispatch and outages under physics, against HiGHS and Clarabel on the whole program.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use portflow::{
    Amount, Arc, Contingency, Cost, CostShape, Field, Interval, Network, Scenario, Solver,
};
use portflow_io::{ReadOptions, Source, read_network};
use serde_json::json;
use tempfile::NamedTempFile;

use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::{Entrant, Lap, League, Timing, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::bench::session::Session;
use crate::bench::worker::pool;
use crate::{peers, tools};

const GRIDS: [&str; 9] = [
    "pglib_opf_case1354_pegase.m",
    "pglib_opf_case1354_pegase__api.m",
    "pglib_opf_case2000_goc.m",
    "pglib_opf_case2000_goc__api.m",
    "pglib_opf_case2736sp_k.m",
    "pglib_opf_case2869_pegase.m",
    "pglib_opf_case8387_pegase.m.gz",
    "case9241pegase.m",
    "pglib_opf_case10000_goc.m.gz",
];

/// The share by which a peer's optimum may differ: our gap, and its tolerances.
const AGREEMENT: f64 = 3e-6;

pub(super) fn name(file: &str) -> &str {
    file.trim_start_matches("pglib_opf_").split('.').next().unwrap_or(file)
}

/// The lines in service and the supplies, as `dispatch.py` reads them. An infinite bound is null.
fn write(network: &Network) -> Result<NamedTempFile> {
    let line = |arc: Arc<'_>| {
        let field = |field, default| arc.field(field).map_or(default, Amount::to_f64);
        let (reactance, shift) = (arc.field(Field::Reactance)?.to_f64(), field(Field::Shift, 0.0));
        let angles =
            [field(Field::AngleMin, f64::NEG_INFINITY), field(Field::AngleMax, f64::INFINITY)];
        let [one, other] = angles.map(|angle| (angle - shift) / reactance);
        let least = arc.bounds().lower().to_f64().max(one.min(other));
        let most = arc.bounds().upper().to_f64().min(one.max(other));
        Some((arc.from()?.index(), arc.to()?.index(), reactance, shift, least, most))
    };
    let lines: Option<Vec<_>> =
        network.arcs().filter(|arc| *arc.bounds() != Interval::ZERO).map(line).collect();
    let mut supplies = Vec::new();
    for (node, range, cost) in network.supply_terms() {
        let [square, slope, constant] = match cost.map(Cost::shape) {
            None => [0.0; 3],
            Some(CostShape::Quadratic(terms)) => terms.each_ref().map(Amount::to_f64),
            Some(CostShape::PerUnit(with, _)) => [0.0, with.to_f64(), 0.0],
            Some(_) => bail!("a cost is piecewise"),
        };
        supplies.push((
            node.index(),
            range.lower().to_f64(),
            range.upper().to_f64(),
            square,
            slope,
            constant,
        ));
    }
    let lines = lines.context("an arc is no line")?;
    let file = NamedTempFile::new()?;
    std::fs::write(
        file.path(),
        json!({"nodes": network.node_count(), "lines": lines, "supplies": supplies}).to_string(),
    )?;
    Ok(file)
}

/// A solver whose result must be `ours`, unless it gives up.
fn peer<'a>(
    options: &Options,
    [solver, module, work]: [&'a str; 3],
    problem: &Path,
    ours: &'a Cell<f64>,
) -> Entrant<'a> {
    if options.no_peers || !tools::has_python_module(module) {
        return Entrant::absent(if options.no_peers { Timing::Skipped } else { Timing::Missing });
    }
    let mut command = tools::python();
    command.arg(peers::sources().join("dispatch.py")).arg(solver).arg(problem);
    let mut session = Session::new(command);
    let turn = move |patience| {
        let Some(reply) = session.ask(work, patience)? else {
            return Ok(Timing::TimedOut(patience));
        };
        let (seconds, value) = reply.split_once(' ').context("it gave no optimum")?;
        let (value, ours) = (value.parse::<f64>()?, ours.get());
        if value.is_nan() {
            return Ok(Timing::Refused);
        }
        ensure!(
            (value - ours).abs() <= AGREEMENT * ours.abs(),
            "it answers {value}, and portflow {ours}"
        );
        Ok(Timing::Took(Lap { seconds: seconds.parse()?, ..Lap::default() }))
    };
    Entrant::new(solver, turn).in_league(League::Peers, true)
}

fn dispatch(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let (one_thread, problem, cost) = (pool(1)?, write(network)?, Cell::new(0.0));
    let solve = || one_thread.install(|| Solver::new().physics(network).cost(&Scenario::default()));
    let ours = local(options, solve, |solved| {
        cost.set(solved?.into_result()?.found().value());
        Ok(())
    });
    let [highs, clarabel] = [["highs", "highspy", "cost"], ["clarabel", "clarabel", "cost"]]
        .map(|which| peer(options, which, problem.path(), &cost));
    let [ours, clarabel, highs] = race_of(options, [ours, clarabel, highs])?;
    let lead = Timing::fastest(&[highs, clarabel]).over(ours);
    report.row(&cells![name, ours, highs, clarabel, figure(lead)]);
    Ok(lead)
}

fn outages(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let (one_thread, problem, total) = (pool(1)?, write(network)?, Cell::new(0.0));
    let solve = || {
        one_thread.install(|| {
            Solver::new().physics(network).serve_outages(&[], Contingency::arcs(network))
        })
    };
    let ours = local(options, solve, |solved| {
        let study = solved?.into_result()?.into_found();
        total.set(
            study
                .rows()
                .iter()
                .map(|row| row.left().map_or(f64::NAN, |it| it.unserved().to_f64()))
                .sum(),
        );
        Ok(())
    });
    let highs = peer(options, ["highs", "highspy", "outages"], problem.path(), &total);
    let [ours, highs] = race_of(options, [ours, highs])?;
    report.row(&cells![name, network.arc_count(), ours, highs, figure(highs.over(ours))]);
    Ok(highs.over(ours))
}

/// The peak megabytes of the whole command. `None` without GNU time.
pub(super) fn peak_megabytes(question: &[&str], grid: PathBuf) -> Result<Option<f64>> {
    let mut timed = Command::new("time");
    timed.args(["-f", "%M"]).arg(tools::build_portflow()?).args(question).arg(grid);
    let Ok(output) = timed.args(["--supplies", "--physics", "--json"]).output() else {
        return Ok(None);
    };
    let notes = String::from_utf8_lossy(&output.stderr);
    ensure!(matches!(output.status.code(), Some(0 | 1)), "{timed:?} failed: {notes}");
    Ok(Some(notes.lines().last().context("there is no size")?.parse::<f64>()? * 1024.0 / 1e6))
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let path = |file: &str| {
        let is_wanted = options.selects(name(file)) && (!options.quick || file == GRIDS[0]);
        Some(options.data.as_ref().filter(|_| is_wanted)?.join("data/matpower").join(file))
    };
    type Measure = fn(&Options, &mut Report, &str, &Network) -> Result<Option<f64>>;
    let leads = |report: &mut Report, files: &[&str], measure: Measure| -> Result<Figures> {
        let mut leads = Figures::new();
        for (file, path) in files.iter().filter_map(|file| Some((file, path(file)?))) {
            let reading =
                read_network([Source::path(path)], &ReadOptions::new().supplies().costs())?;
            leads.push((
                name(file).to_owned(),
                measure(options, report, name(file), reading.network())?,
            ));
        }
        Ok(leads)
    };
    report.table(
        "Dispatch under physics, one thread",
        &["grid", "portflow", "HiGHS", "Clarabel", "lead"],
    );
    let figures = leads(report, &GRIDS, dispatch)?;
    for goal in [Goal::GeometricMeanAtLeast(10.0), Goal::EachAtLeast(2.0)] {
        report.target("physics: lead in dispatch", goal, &figures);
    }
    report.table(
        "Every outage, served under physics, one thread",
        &["grid", "lines", "portflow", "HiGHS, warm", "lead"],
    );
    let figures = leads(report, &GRIDS[..usize::from(!options.quick)], outages)?;
    report.target("physics: lead in outages", Goal::EachAtLeast(20.0), &figures);
    let peak = path(GRIDS[8]).map(|grid| peak_megabytes(&["cost"], grid)).transpose()?.flatten();
    report.target(
        "physics: peak MB",
        Goal::EachAtMost(300.0),
        &vec![(name(GRIDS[8]).to_owned(), peak)],
    );
    Ok(())
}
