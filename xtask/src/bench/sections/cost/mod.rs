//! Minimum-cost flows against LEMON and OR-Tools.

mod markets;
mod posed;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::{
    Amount, Assignment, CostQuery, Direction, Interval, Network, Solver, Supply, verify,
};
use portflow_io::{Format, ReadOptions, Source, read_network};

use super::flows::saved;
use crate::bench::Options;
use crate::bench::race::{Entrant, Lap, League, Timing, race, repeat};
use crate::bench::report::{Figures, Goal, Report, cells, figure, megabytes};
use crate::bench::rival::{Queries, rival};
use crate::peers::Peer;
use crate::tools;
use markets::Market;
use posed::Posed;

const MARKETS: [(&str, Market); 4] = [
    ("sparse", Market::Random { nodes: 1 << 14, arcs: 1 << 17 }),
    ("dense", Market::Random { nodes: 1 << 12, arcs: 1 << 18 }),
    ("square grid", Market::Grid { width: 180, length: 180 }),
    ("long grid", Market::Grid { width: 8, length: 2048 }),
];
const GRIDS: [&str; 3] = ["case9241pegase", "pglib_opf_case2869_pegase", "pglib_opf_case2736sp_k"];
const PEERS: [Peer; 3] = [Peer::OrToolsCost, Peer::LemonScaling, Peer::LemonSimplex];

type Named = (String, Network);

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut problems = Vec::new();
    for (name, market) in MARKETS.into_iter().filter(|(name, _)| options.selects(name)) {
        problems.push((name.to_owned(), generated(options, market)?));
    }
    let mut grids = Vec::new();
    if let Some(data) = options.data.as_ref().map(|folder| folder.join("data")) {
        let files = data.join("dimacs").read_dir()?.map(|entry| Ok(entry?.path()));
        let mut files: Vec<PathBuf> = files.collect::<Result<_>>()?;
        files.retain(|file| file.to_string_lossy().contains(".min"));
        files.sort();
        problems.extend(read(options, &files, &ReadOptions::new().costs())?);
        let files = GRIDS.map(|name| data.join(format!("matpower/{name}.m")));
        grids = read(options, &files, &ReadOptions::new().costs().supplies())?;
    }

    let [leads, long] = single(options, report, "The cheapest flow and its prices", &problems)?;
    report.target("costs: lead over the fastest peer", Goal::GeometricMeanAtLeast(3.0), &leads);
    report.target("costs that take a millisecond or more: lead", Goal::EachAtLeast(1.0), &long);
    let [leads, _] = single(options, report, "Dispatch", &grids)?;
    report.target("dispatch: lead over the fastest peer", Goal::EachAtLeast(2.0), &leads);
    // Every row must be feasible, and NETGEN's supplies leave no room to vary.
    let is_varied = |(name, _): &&Named| ["sparse", "dense", GRIDS[1]].contains(&&name[..]);
    assignments(options, report, problems.iter().chain(&grids).filter(is_varied))?;
    memory(options, report)
}

fn generated(options: &Options, market: Market) -> Result<Network> {
    (if options.quick { market.quick() } else { market }).network(options.seed.unwrap_or(1))
}

fn read(options: &Options, files: &[PathBuf], how: &ReadOptions) -> Result<Vec<Named>> {
    let name = |file: &Path| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.split('.').next().unwrap_or_default().to_owned()
    };
    let chosen = files.iter().filter(|file| options.selects(&name(file)));
    chosen
        .map(|file| Ok((name(file), read_network([Source::path(file)], how)?.into_network())))
        .collect()
}

/// A peer whose answer for each row must be that entry of `costs`.
fn peer<'a>(options: &Options, peer: Peer, posed: &'a Posed, costs: &'a [Amount]) -> Entrant<'a> {
    let queries = if costs.len() == 1 {
        Queries::Single
    } else {
        Queries::Each { first: 0, end: costs.len() }
    };
    rival(options, peer, &[posed.file.path()], queries, move |row, value| {
        let (theirs, ours) = (posed.cost(value), &costs[row]);
        ensure!(theirs == *ours, "for row {row} it answers {theirs}, and portflow {ours}");
        Ok(())
    })
}

fn took(seconds: f64) -> Timing {
    Timing::Took(Lap { seconds, ..Lap::default() })
}

/// The lead on each problem, and on those that take portflow a millisecond or more.
fn single(
    options: &Options,
    report: &mut Report,
    title: &str,
    problems: &[Named],
) -> Result<[Figures; 2]> {
    let mut columns = vec!["problem", "arcs", "portflow", "its cost alone"];
    columns.extend(PEERS.map(Peer::name));
    columns.push("lead over the fastest");
    report.table(&format!("{title}, on one thread"), &columns);
    let (solver, mut leads, mut long) = (&Solver::new(), Figures::new(), Figures::new());
    for (name, network) in problems {
        let found = solver.cost(network, &CostQuery::cheapest())?.into_result()?;
        let proven =
            verify::cost(network, found.arcs(), found.supplies(), found.prices(), &Amount::ZERO)?;
        ensure!(proven.lower() == found.cost(), "on {name} the prices prove only {proven}");
        let (posed, costs) =
            (Posed::new(network, &[Assignment::default()])?, [found.cost().clone()]);
        let ours = [false, true].map(|value_only| {
            let query = CostQuery::cheapest().value_only(value_only);
            Entrant::new("portflow", move |_| {
                Ok(took(repeat(options.turn_seconds() / 2.0, || solver.cost(network, &query)).0))
            })
        });
        let peers =
            PEERS.map(|it| peer(options, it, &posed, &costs).in_league(League::Peers, true));
        let timings = race(options, ours.into_iter().chain(peers).collect());
        let timings = timings.with_context(|| format!("on {name}"))?;
        let lead = Timing::fastest(&timings[2..]).over(timings[0]);
        let mut row = cells![name, network.arc_count()].to_vec();
        row.extend(timings.iter().map(Timing::to_string));
        row.push(format!("**{}**", figure(lead)));
        report.row(&row);
        leads.push((name.clone(), lead));
        long.extend((timings[0].seconds() >= Some(1e-3)).then(|| (name.clone(), lead)));
    }
    Ok([leads, long])
}

fn assignments<'a>(
    options: &Options,
    report: &mut Report,
    problems: impl Iterator<Item = &'a Named>,
) -> Result<()> {
    let count = options.size(1_000);
    let title = format!("{count} assignments within 3% of one, on one thread");
    report.table(&title, &["problem", "ports", "portflow", "LEMON simplex, afresh", "lead"]);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut leads = Figures::new();
    for (name, network) in problems {
        let (network, rows) = varied(network, count, options.seed.unwrap_or(1))?;
        let solve = || Solver::new().cost_batch(&network, &CostQuery::cheapest(), &rows);
        let (seconds, answers) = pool.install(|| repeat(0.0, solve));
        let costs = answers?.into_iter().map(|answer| Ok(answer.into_result()?.cost().clone()));
        let (costs, posed) = (costs.collect::<Result<Vec<_>>>()?, Posed::new(&network, &rows)?);
        let lemon = race(options, vec![peer(options, Peer::LemonSimplex, &posed, &costs)])?[0];
        let lead = lemon.over(took(seconds));
        report.row(&cells![name, network.ports().len(), took(seconds), lemon, figure(lead)]);
        leads.push((name.clone(), lead));
    }
    report.target("assignments: lead over LEMON afresh", Goal::EachAtLeast(10.0), &leads);
    Ok(())
}

/// The network with a port for each fixed supply that has no cost, and rows in which those differ but keep their sum.
fn varied(network: &Network, count: usize, seed: u64) -> Result<(Network, Vec<Assignment>)> {
    let is_fixed = |it: &Supply| it.range().lower() == it.range().upper() && it.cost().is_none();
    let mut rest = network.clone();
    for (node, _) in network.supplies() {
        rest.set_supplies(node, network.supplies_at(node).filter(|it| !is_fixed(it)));
    }
    let (mut builder, mut usual) = (rest.into_builder(), Vec::new());
    for (node, supply) in network.separate_supplies().filter(|(_, it)| is_fixed(it)) {
        let name = format!("port {}", usual.len());
        builder.port(&name, Direction::Both, node, Interval::UNBOUNDED);
        usual.push((name, supply.range().lower().clone()));
    }
    let mut rng = Rng::with_seed(seed);
    let row = |_| {
        let (mut row, mut order) = (usual.clone(), Vec::from_iter(0..usual.len()));
        rng.shuffle(&mut order);
        for &[one, other] in order.as_chunks().0 {
            let most = (0.03 * row[one].1.abs().min(row[other].1.abs()).to_f64()) as i64;
            let moved = Amount::from(rng.i64(-most..=most));
            row[one].1 += &moved;
            row[other].1 -= moved;
        }
        row.into_iter().collect()
    };
    Ok((builder.build()?, (0..count).map(row).collect()))
}

fn memory(options: &Options, report: &mut Report) -> Result<()> {
    const NAME: &str = "a million random arcs";
    if !options.selects(NAME) {
        return Ok(());
    }
    let network = generated(options, Market::Random { nodes: 100_000, arcs: 900_000 })?;
    let (file, mut timed) = (saved(&network, Format::Dimacs)?, Command::new("time"));
    timed.args(["-f", "%M"]).arg(tools::build_portflow()?).arg("cost").arg(file.path());
    let Ok(output) = timed.arg("--json").output() else { return Ok(()) };
    let notes = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{timed:?} failed: {notes}");
    let peak = notes.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0;
    let per_arc = Some(peak / network.arc_count() as f64);
    report.table(
        "Peak memory of `portflow cost FILE --json`",
        &["problem", "peak MB", "bytes an arc"],
    );
    report.row(&cells![NAME, megabytes(Some(peak)), figure(per_arc)]);
    report.target(
        "costs: peak bytes an arc",
        Goal::EachAtMost(150.0),
        &vec![(NAME.to_owned(), per_arc)],
    );
    Ok(())
}
