//! Live updates, outages and reduction.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::{Amount, ArcId, Assignment, Contingency, Edit, Interval, Network, Solver, Study};

use crate::bench::Options;
use crate::bench::ours::{Answers, local};
use crate::bench::race::{median, quantile, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, duration, figure, megabytes, ratio};
use crate::bench::rival::{Queries, agree, rival};
use crate::bench::worker::{Job, Question, feasible, pool};
use crate::bench::workload::{Case, Generated, Workload};
use crate::family::Family;
use crate::peers::{Peer, Problem};

/// The seconds from each of many random edits to the new typing.
fn time_updates(network: Network, seed: u64) -> Result<Vec<f64>> {
    const UPDATES: usize = 2_000;
    let (lines, mut rng) = (network.arc_count() - network.ports().len(), Rng::with_seed(seed));
    let mut live = Solver::new().live(network)?;
    let mut times = Vec::new();
    for _ in 0..UPDATES {
        let capacity = rng.i32(1..=1000);
        let edit =
            Edit::Bounds(ArcId::new(rng.usize(..lines)), Interval::try_from(-capacity..=capacity)?);
        let start = Instant::now();
        live.update([edit])?;
        let typing = live.typing();
        times.push(start.elapsed().as_secs_f64());
        feasible(typing)?;
    }
    let afresh = feasible(Solver::new().typing(live.network()))?;
    ensure!(feasible(live.typing())? == afresh, "the live typing differs from a fresh one");
    Ok(times)
}

pub fn live(options: &Options, report: &mut Report) -> Result<()> {
    let name = "strip 4";
    if !options.selects(name) {
        return Ok(());
    }
    let strip = Generated::new(options, Family::Strip, 4, 1_000_000);
    let (workload, answers) = (strip.with_ports(4), Answers::new());
    let entrant = |question| Job::new(workload.clone(), question).entrant(options, &answers);
    let [afresh, kept] = race_of(options, [entrant(Question::Typing)?, entrant(Question::Live)?])?;
    let network = workload.network()?;
    let times = pool(2)?.install(|| time_updates(network, strip.seed))?;
    let title =
        format!("Live updates on a strip of width 4 with {} nodes and 4 ports", strip.nodes);
    report.table(&title, &["figure", "live", "afresh", "ratio"]);
    let strip = |value| vec![(name.to_owned(), value)];
    for (what, seconds, least) in [
        ("median", median(times.clone()), 300.0),
        ("99th percentile", quantile(times, 0.99), 100.0),
    ] {
        let lead = ratio(afresh.seconds(), Some(seconds));
        report.row(&cells![what, duration(seconds), afresh, figure(lead)]);
        report.target(
            &format!("live update, {what}: lead over typing afresh"),
            Goal::EachAtLeast(least),
            &strip(lead),
        );
    }
    let memory = ratio(kept.peak_bytes(), afresh.peak_bytes());
    report.row(&cells![
        "peak MB",
        megabytes(kept.peak_bytes()),
        megabytes(afresh.peak_bytes()),
        figure(memory)
    ]);
    report.target("live typing: memory over typing afresh", Goal::EachAtMost(3.0), &strip(memory));
    Ok(())
}

pub fn outages(options: &Options, report: &mut Report) -> Result<()> {
    let columns =
        ["network", "losses", "2 threads", "1 thread", "LEMON", "lead, 2 threads (1 thread)"];
    report.table("Every arc outage", &columns);
    let name = "random planar";
    if options.data.is_none() && options.selects(name) {
        let workload = Workload::Flow(Generated::new(options, Family::Planar, 1, 4_000).shuffled());
        time_outages(options, report, name, &workload.network()?)?;
    }
    let mut leads = Figures::new();
    for case in Case::selected(options)?.iter().filter(|case| case.name() == "case2869_pegase") {
        let lead = time_outages(options, report, &case.name(), &case.between_groups(8).network()?)?;
        leads.push((case.name(), lead));
    }
    report.target("all arc outages: lead over LEMON", Goal::EachAtLeast(100.0), &leads);
    Ok(())
}

/// Gives the lead on two threads. LEMON is spared the unbounded arcs, and those that its graph does not have. It also
/// has a maximum flow from off the clock, and solves again only for the losses that this flow does not fit.
fn time_outages(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let problem = Problem::of_flow(network)?;
    let bounded = network.arcs().filter(|arc| arc.bounds().upper().is_finite());
    let (arcs, losses): (Vec<ArcId>, Vec<_>) =
        bounded.filter_map(|arc| Some((arc.id(), problem.edge(arc)?))).unzip();
    let (files, answers) = ([problem.write()?, problem.write_with(&losses)?], Answers::new());
    let record = |outages: Study<Interval>| {
        let maximum = |arc: &ArcId| Some(outages.rows()[arc.index()].left()?.upper().clone());
        let values: Vec<Amount> =
            arcs.iter().map(maximum).collect::<Option<_>>().context("a loss leaves no flow")?;
        ensure!(
            *answers.get_or_init(|| values.clone()) == values,
            "the outages differ between runs"
        );
        Ok(())
    };
    let pools = [pool(2)?, pool(1)?];
    let [two, one] = pools.each_ref().map(|pool| {
        let solve = || {
            Solver::new().flow_outages(network, &Assignment::default(), Contingency::arcs(network))
        };
        local(options, move || pool.install(solve), |outages| record(feasible(outages)?))
    });
    let (files, queries) =
        (files.each_ref().map(|file| file.path()), Queries::Each { first: 0, end: losses.len() });
    let lemon = rival(options, Peer::LemonOutages, &files, queries, |loss, value| {
        agree(&problem, &answers, loss, value)
    });
    let [two, one, lemon] = race_of(options, [two, one, lemon])?;
    let leads = format!("**{}** ({})", figure(lemon.over(two)), figure(lemon.over(one)));
    report.row(&cells![name, losses.len(), two, one, lemon, leads]);
    Ok(lemon.over(two))
}

pub fn reduce(options: &Options, report: &mut Report) -> Result<()> {
    report.table(
        "Reduction with 4 ports",
        &["network", "nodes", "arcs", "nodes after", "arcs after"],
    );
    let mut sizes = Figures::new();
    for case in Case::selected(options)? {
        let (network, solver) = (case.with_ports(4).network()?, Solver::new());
        let small = feasible(solver.reduce(&network))?;
        let is_equal =
            feasible(solver.typing(&small))?.types().eq(feasible(solver.typing(&network))?.types());
        ensure!(is_equal, "{} reduces to another typing", case.name());
        report.row(&cells![
            case.name(),
            network.node_count(),
            network.arc_count(),
            small.node_count(),
            small.arc_count()
        ]);
        sizes.push((case.name(), Some(small.node_count() as f64)));
    }
    report.target("nodes after reduction with 4 ports", Goal::EachAtMost(16.0), &sizes);
    Ok(())
}
