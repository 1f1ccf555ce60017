//! Many unrelated flows on one network.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::{Amount, Network, NodeId, Solver};

use crate::bench::Options;
use crate::bench::ours::{Answers, local};
use crate::bench::race::{League, Timing, race};
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::bench::rival::{Queries, agree, rival};
use crate::bench::worker::pool;
use crate::bench::workload::{Case, Generated, Workload};
use crate::family::Family;
use crate::peers::{Peer, Problem};

const PAIRS: usize = 1_000;
const REAL: [&str; 2] = ["Austin", "case9241pegase"];
const PEERS: [Peer; 3] = [Peer::LemonPairs, Peer::OrTools, Peer::PyMaxflow];

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut columns = vec!["network", "portflow, 1 thread", "portflow, 2 threads"];
    columns.extend(PEERS.map(Peer::name));
    columns.push("lead over the fastest, 1 thread (2 threads)");
    report.table(&format!("{PAIRS} random pairs, with portflow's preparing included"), &columns);
    let mut leads = Figures::new();
    for (name, workload) in workloads(options)? {
        let timings = time_pairs(options, &workload.network()?);
        let timings = timings.with_context(|| format!("on {name}"))?;
        let [one, two] = [0, 1].map(|ours| Timing::fastest(&timings[2..]).over(timings[ours]));
        let mut row = cells![name].to_vec();
        row.extend(timings.iter().map(Timing::to_string));
        row.push(format!("**{}** ({})", figure(one), figure(two)));
        report.row(&row);
        leads.push((name, one));
    }
    report.target("prepared pairs: lead over the fastest peer", Goal::EachAtLeast(2.0), &leads);
    Ok(())
}

fn workloads(options: &Options) -> Result<Vec<(String, Workload)>> {
    if options.data.is_some() {
        let cases =
            Case::selected(options)?.into_iter().filter(|case| REAL.contains(&&*case.name()));
        return Ok(cases.map(|case| (case.name(), case.with_ports(0))).collect());
    }
    let (name, planar) = ("random planar", Generated::new(options, Family::Planar, 4, 10_000));
    let named = (name.to_owned(), planar.shuffled().with_ports(0));
    Ok(options.selects(name).then_some(named).into_iter().collect())
}

/// portflow on one thread and on two, and then the peers.
fn time_pairs(options: &Options, network: &Network) -> Result<Vec<Timing>> {
    let (mut rng, nodes) = (Rng::with_seed(options.seed.unwrap_or(1)), network.node_count());
    let draw = |_| {
        let from = rng.usize(..nodes);
        (NodeId::new(from), NodeId::new((from + rng.usize(1..nodes)) % nodes))
    };
    let pairs: Vec<_> = (0..PAIRS).map(draw).collect();
    let problem = Problem::of_subsets(network)?;
    let questions: Vec<_> = pairs.iter().map(|&(from, to)| problem.pair([from, to])).collect();
    let (files, answers) = ([problem.write()?, problem.write_with(&questions)?], Answers::new());

    let solve = || Solver::new().prepare(network)?.max_flows(&pairs);
    let record = |values: Result<Vec<Amount>, portflow::Error>| {
        let values = values?;
        ensure!(*answers.get_or_init(|| values.clone()) == values, "the flows differ between runs");
        Ok(())
    };
    let pools = [pool(1)?, pool(2)?];
    let ours = pools.iter().map(|pool| local(options, move || pool.install(solve), record));
    let files = files.each_ref().map(|file| file.path());
    let check = |pair, value| agree(&problem, &answers, pair, value);
    let peers = PEERS.map(|peer| {
        rival(options, peer, &files, Queries::Each { first: 0, end: PAIRS }, check)
            .in_league(League::Peers, true)
    });
    race(options, ours.chain(peers).collect())
}
