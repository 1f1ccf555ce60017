//! The value of one maximum flow.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use portflow::{Amount, Network, Solver};
use portflow_io::{Format, write_network};
use tempfile::NamedTempFile;

use super::duel::{Duel, Duels, report_engines};
use crate::bench::Options;
use crate::bench::ours::Answers;
use crate::bench::race::{League, Timing};
use crate::bench::report::{Figures, Goal, Report, cells, figure, megabytes};
use crate::bench::rival::{Posed, Queries};
use crate::bench::worker::{Job, Question, feasible};
use crate::bench::workload::{Case, Generated, Workload};
use crate::family::Family;
use crate::peers::{Peer, Problem};
use crate::tools;

type Named = Vec<(String, Workload)>;

fn shuffled(
    options: &Options,
    name: &str,
    family: Family,
    width: usize,
    nodes: usize,
) -> (String, Workload) {
    (name.to_owned(), Workload::Flow(Generated::new(options, family, width, nodes).shuffled()))
}

fn strips(options: &Options) -> Named {
    let strip =
        |width| shuffled(options, &format!("strip {width}"), Family::Strip, width, 1_000_000);
    [2, 4, 8].map(strip).into()
}

pub fn narrow(options: &Options, report: &mut Report, duels: &mut Duels) -> Result<()> {
    let mut workloads = strips(options);
    workloads.push(shuffled(options, "rings 3", Family::Rings, 3, 1_000_000));
    workloads.push(shuffled(options, "outerplanar", Family::Outerplanar, 1, 1_000_000));
    let title = format!("One maximum flow, {} nodes in shuffled order", options.size(1_000_000));
    let leads = side_by_side(options, report, duels, &title, workloads, None)?;
    report.target("narrow networks: lead over the fastest peer", Goal::EachAtLeast(3.0), &leads);

    let in_order = |width| {
        let strip = Generated::new(options, Family::Strip, width, 1_000_000);
        (format!("strip {width}, in order"), Workload::Flow(strip))
    };
    let title = "The same strips in their own order";
    let leads = side_by_side(options, report, duels, title, [2, 4, 8].map(in_order).into(), None)?;
    report.target(
        "two-way strips in order: lead over the fastest peer",
        Goal::EachAtLeast(2.0),
        &leads,
    );
    Ok(())
}

pub fn wide(options: &Options, report: &mut Report, duels: &mut Duels) -> Result<()> {
    let side = options.size(250_000).isqrt();
    let mut workloads = vec![
        shuffled(options, &format!("grid {side} x {side}"), Family::Strip, side, 250_000),
        shuffled(options, "random sparse", Family::Sparse, 1, 200_000),
    ];
    if let Some(data) = &options.data {
        let file = data.join("data/dimacs/igraph_ak-4102.max");
        workloads.push(("igraph_ak-4102".to_owned(), Workload::file(&file)));
    }
    for case in Case::selected(options)?.iter().filter(|case| case.name() == "Austin") {
        workloads.extend(
            [1, 8].map(|size| (format!("Austin, {size} to {size}"), case.between_groups(size))),
        );
    }
    let title = "One maximum flow where tables cannot help";
    let leads = side_by_side(options, report, duels, title, workloads, Some(Peer::Lemon))?;
    report.target("wide networks: lead over LEMON", Goal::EachAtLeast(1.0), &leads);
    Ok(())
}

/// Gives the leads over the peer `against`, or else over the fastest.
fn side_by_side(
    options: &Options,
    report: &mut Report,
    duels: &mut Duels,
    title: &str,
    workloads: Named,
    against: Option<Peer>,
) -> Result<Figures> {
    let names: Vec<&str> =
        against.map(Peer::name).into_iter().chain(["the fastest peer"]).collect();
    report.table(title, &Duel::columns(&Peer::COLD, &names));
    let (mut done, mut leads) = (Vec::new(), Figures::new());
    for (name, workload) in workloads.into_iter().filter(|(name, _)| options.selects(name)) {
        let (posed, answers) =
            (Posed::new(options, || workload.network(), Problem::of_flow)?, Answers::new());
        let peers = Peer::COLD.map(|peer| {
            posed
                .rival(options, peer, Queries::Single, &answers)
                .in_league(League::Peers, Some(peer) != against)
        });
        let duel =
            duels.run(options, &name, &Job::new(workload, Question::Value), &answers, peers)?;
        let named = Peer::COLD
            .iter()
            .position(|&peer| Some(peer) == against)
            .map(|index| duel.peers[index]);
        let references: Vec<Timing> =
            named.into_iter().chain([Timing::fastest(&duel.peers)]).collect();
        report.row(&duel.row(&references));
        leads.push(duel.lead(references[0]));
        done.push(duel);
    }
    report_engines(report, title, &done);
    Ok(leads)
}

pub fn memory(options: &Options, report: &mut Report) -> Result<()> {
    let title = "Peak memory of `portflow flow FILE.csv --value-only`";
    report.table(title, &["network", "arcs", "peak MB", "bytes an arc"]);
    let mut figures = Figures::new();
    for (name, workload) in strips(options).into_iter().filter(|(name, _)| options.selects(name)) {
        let network = workload.network()?;
        let peak = peak_of_flow(&network)?;
        let per_arc = peak.map(|peak| peak / network.arc_count() as f64);
        let peak = peak.map_or("GNU time is missing".to_owned(), |peak| megabytes(Some(peak)));
        report.row(&cells![name, network.arc_count(), peak, figure(per_arc)]);
        figures.push((name, per_arc));
    }
    report.target("strips: peak bytes an arc", Goal::EachAtMost(110.0), &figures);
    Ok(())
}

/// The peak resident bytes of one run of the binary, or `None` without GNU time.
fn peak_of_flow(network: &Network) -> Result<Option<f64>> {
    let file = saved(network, Format::Csv)?;
    let mut timed = Command::new("time");
    timed.args(["-f", "%M"]).arg(tools::build_portflow()?).arg("flow").arg(file.path());
    let Ok(output) = timed.args(["--value-only", "--json", "--threads", "2"]).output() else {
        return Ok(None);
    };
    let notes = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{timed:?} failed: {notes}");
    let printed: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let range = feasible(Solver::new().flow_range(network))?.context("there is no input")?;
    let value: Amount = printed["value"].to_string().parse()?;
    ensure!(value == *range.upper(), "the binary prints {printed}, not {range}");
    Ok(Some(notes.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0))
}

pub fn saved(network: &Network, format: Format) -> Result<NamedTempFile> {
    let mut file = NamedTempFile::new()?;
    write_network(network, format, &mut file)?;
    Ok(file)
}
