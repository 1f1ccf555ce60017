//! Serving demand under outages, and cut trees.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use petgraph::unionfind::UnionFind;
use portflow::{
    Amount, Contingency, Interval, Network, NetworkBuilder, NodeId, Scenario, Shortfall, Solver,
    Study, TreeEdge,
};
use portflow_io::{ReadOptions, Source, read_network};

use crate::bench::Options;
use crate::bench::ours::{Answers, local};
use crate::bench::race::race_of;
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::bench::rival::{Queries, rival};
use crate::bench::worker::{feasible, pool};
use crate::bench::workload::{Case, Generated};
use crate::family::Family;
use crate::peers::{Peer, Problem};

const GENERATED: &str = "random planar";
const PAIRS: usize = 20;

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let columns =
        ["network", "arcs", "one `serve`", "every outage", "ratio", "worst 20 pairs, 2 threads"];
    report.table("Serving demand, on one thread", &columns);
    let (mut ratios, mut seconds) = (Figures::new(), Figures::new());
    if let Some((name, network)) = workload(options, "case2869_pegase", true)? {
        let [ratio, pairs] = time_losses(options, report, &name, &network)?;
        ratios.push((name.clone(), ratio));
        seconds.push((name, pairs));
    }
    report.target("every outage served: time over one serve", Goal::EachAtMost(20.0), &ratios);
    report.target("worst 20 pairs: seconds on 2 threads", Goal::EachAtMost(10.0), &seconds);

    report.table("The cut tree, on one thread", &["network", "nodes", "portflow", "LEMON", "lead"]);
    let mut leads = Figures::new();
    if let Some((name, network)) = workload(options, "case9241pegase", false)? {
        let lead = time_tree(options, report, &name, &network)?;
        leads.push((name, lead));
    }
    report.target("cut tree: lead over LEMON", Goal::EachAtLeast(5.0), &leads);
    Ok(())
}

/// The real network of this name, or a generated one if there is no data folder.
fn workload(options: &Options, name: &str, supplies: bool) -> Result<Option<(String, Network)>> {
    if options.data.is_none() {
        let network = options.selects(GENERATED).then(|| generated(options, supplies));
        return Ok(network.transpose()?.map(|network| (GENERATED.to_owned(), network)));
    }
    let Some(case) = Case::selected(options)?.into_iter().find(|case| case.name() == name) else {
        return Ok(None);
    };
    let reading = if supplies { ReadOptions::new().supplies() } else { ReadOptions::new() };
    Ok(Some((case.name(), read_network([Source::path(case.file())], &reading)?.into_network())))
}

fn generated(options: &Options, supplies: bool) -> Result<Network> {
    let grid = Generated::new(options, Family::Planar, 1, 3_000);
    let (shape, mut rng) = (grid.shape(), Rng::with_seed(grid.seed));
    let mut builder = shape.lines(grid.seed);
    for node in (0..shape.nodes).map(NodeId::new).filter(|_| supplies) {
        let size = rng.i32(1..=100);
        builder.supply(node, if rng.u8(..6) == 0 { 0..=8 * size } else { -size..=-size });
    }
    Ok(builder.build()?)
}

/// Gives the time of every outage over that of one `serve`, and the seconds for the worst pairs.
fn time_losses(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<[Option<f64>; 2]> {
    let (solver, one, two) = (Solver::new(), pool(1)?, pool(2)?);
    let serve = |network: &Network| one.install(|| solver.serve(network, &Scenario::default()));
    let check = |study| {
        let study: Study<Shortfall> = feasible(study)?;
        for row in study.worst_first().into_iter().take(PAIRS) {
            let mut damaged = network.clone();
            row.lost().named_arcs().iter().for_each(|&it| damaged.set_bounds(it, Interval::ZERO));
            let afresh = serve(&damaged)?.into_result().ok();
            let is_same = afresh.as_ref().map(|service| service.shortfall()) == row.left();
            ensure!(is_same, "the loss of {:?} differs from a fresh solve", row.lost());
        }
        Ok(())
    };
    let singles = || solver.serve_outages(network, &[], Contingency::arcs(network));
    let [once, singles, pairs] = race_of(
        options,
        [
            local(options, || serve(network), |service| feasible(service).map(drop)),
            local(options, || one.install(singles), check),
            local(options, || two.install(|| solver.serve_pairs(network, &[], PAIRS)), check),
        ],
    )?;
    let ratio = singles.over(once);
    report.row(&cells![name, network.arc_count(), once, singles, figure(ratio), pairs]);
    Ok([ratio, pairs.seconds()])
}

/// Every cut tree of a network has the same values, so the two agree on the sum of the finite ones.
fn time_tree(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let problem = Problem::of_subsets(&without_unbounded_lines(network)?)?;
    let file = problem.write()?;
    let (answers, one) = (Answers::new(), pool(1)?);
    let solve = || one.install(|| Solver::new().cut_tree(network));
    let ours = local(options, solve, |tree| {
        let sum: Amount = tree?.iter().map(TreeEdge::value).filter(|it| it.is_finite()).sum();
        ensure!(
            answers.get_or_init(|| vec![sum.clone()])[0] == sum,
            "the trees differ between runs"
        );
        Ok(())
    });
    let lemon = rival(options, Peer::LemonTree, &[file.path()], Queries::Single, |_, sum| {
        let is_same = answers.get().is_some_and(|ours| ours[0] == problem.total(sum));
        ensure!(is_same, "its tree has other values than portflow's");
        Ok(())
    });
    let [ours, lemon] = race_of(options, [ours, lemon])?;
    let lead = lemon.over(ours);
    report.row(&cells![name, network.node_count(), ours, lemon, format!("**{}**", figure(lead))]);
    Ok(lead)
}

/// No finite cut parts the ends of an unbounded line, so LEMON is given them as one node, off the clock.
fn without_unbounded_lines(network: &Network) -> Result<Network> {
    let mut groups = UnionFind::new(network.node_count());
    let mut bounded = Vec::new();
    for arc in network.arcs() {
        let (from, to) = arc.from().zip(arc.to()).context("a cut tree takes no ports")?;
        if arc.bounds().upper().is_finite() {
            bounded.push(([from, to], arc.bounds().clone()));
        } else {
            groups.union(from.index(), to.index());
        }
    }
    let mut builder = NetworkBuilder::default();
    for (ends, bounds) in bounded {
        let [from, to] = ends.map(|end| groups.find(end.index()).to_string());
        builder.arc(from, to, bounds);
    }
    Ok(builder.build()?)
}
