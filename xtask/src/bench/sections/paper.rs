//! The paper's engine.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::{Result, ensure};
use portflow::{Engine, Network, Solver};
use portflow_graph::planar::Embedding;
use tracing::{Id, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::{League, Timing, median, race_of, repeat};
use crate::bench::report::{Figures, Goal, Report, cells, figure, rounded};
use crate::bench::rival::{Queries, rival};
use crate::bench::worker::{feasible, pool};
use crate::bench::workload::{Generated, Workload};
use crate::family::Family;
use crate::peers::{Peer, Problem};

/// The names of the driver's spans. The last holds the others.
const PHASES: [&str; 6] = ["embed", "regularize", "good", "schedule", "bind", "typing"];
const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

/// Adds up the time that one thread spends in the spans of each name.
#[derive(Clone, Default)]
struct Stopwatch(Arc<Mutex<HashMap<&'static str, Phase>>>);

#[derive(Default)]
struct Phase {
    entered: Vec<Instant>,
    seconds: f64,
}

impl Stopwatch {
    fn with<T>(&self, name: &'static str, act: impl FnOnce(&mut Phase) -> T) -> T {
        act(self.0.lock().expect("no holder panics").entry(name).or_default())
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Stopwatch {
    fn on_enter(&self, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.metadata(id) else { return };
        self.with(span.name(), |phase| phase.entered.push(Instant::now()));
    }

    fn on_exit(&self, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.metadata(id) else { return };
        self.with(span.name(), |phase| {
            let outermost = phase.entered.pop().filter(|_| phase.entered.is_empty());
            phase.seconds += outermost.map_or(0.0, |start| start.elapsed().as_secs_f64());
        });
    }
}

/// The mean nanoseconds per node of each phase, over one turn on one thread.
fn time_phases(options: &Options, network: &Network) -> Result<[f64; PHASES.len()]> {
    let (stopwatch, mut runs) = (Stopwatch::default(), 0);
    let subscriber = tracing_subscriber::registry().with(stopwatch.clone());
    let solve = || {
        runs += 1;
        Solver::new().engine(Engine::Paper).typing(network)
    };
    let turn = || repeat(options.turn_seconds(), solve).1;
    let typing = pool(1)?.install(|| tracing::subscriber::with_default(subscriber, turn));
    ensure!(
        feasible(typing)? == feasible(Solver::new().typing(network))?,
        "`paper` differs from `auto`"
    );
    let nodes = (runs * network.node_count()) as f64;
    Ok(PHASES.map(|name| stopwatch.with(name, |phase| phase.seconds * 1e9 / nodes)))
}

pub fn phases(options: &Options, report: &mut Report) -> Result<()> {
    let mut columns = cells!["network and phase"].to_vec();
    columns.extend(SIZES.map(|nodes| format!("{} nodes", options.size(nodes))));
    columns.push("most over least".to_owned());
    report.table("The paper engine: nanoseconds a node, one thread", &columns);
    let mut spreads = Figures::new();
    for k in (1..=3).filter(|k| options.selects(&format!("rings {k}"))) {
        let networks = SIZES.map(|nodes| {
            Workload::Flow(Generated::new(options, Family::Rings, k, nodes)).network()
        });
        let networks: Vec<Network> = networks.into_iter().collect::<Result<_>>()?;
        let round = |_| networks.iter().map(|network| time_phases(options, network)).collect();
        let rounds: Vec<Vec<_>> = (0..options.rounds()).map(round).collect::<Result<_>>()?;
        for (phase, name) in PHASES.iter().enumerate() {
            let times = [0, 1, 2]
                .map(|size| median(rounds.iter().map(|round| round[size][phase]).collect()));
            let least = times.into_iter().fold(f64::INFINITY, f64::min);
            let spread = (least > 0.0).then(|| times.into_iter().fold(0.0, f64::max) / least);
            let name = format!("rings {k}, {name}");
            report.row(&[&cells![name][..], &times.map(rounded), &[figure(spread)]].concat());
            spreads.push((name, spread));
        }
    }
    report.target(
        "paper engine: spread of the time per node, per phase",
        Goal::EachAtMost(1.5),
        &spreads,
    );
    Ok(())
}

pub fn embedding(options: &Options, report: &mut Report) -> Result<()> {
    let peers = [Peer::Boost, Peer::BoostLists];
    let title = format!("Embedding {} nodes, one thread", options.size(1_000_000));
    report.table(&title, &["network", "portflow", peers[0].name(), peers[1].name(), "lead"]);
    let mut leads = Figures::new();
    let kinds = [("rings 3", Family::Rings), ("outerplanar", Family::Outerplanar)];
    for (name, family) in kinds.into_iter().filter(|(name, _)| options.selects(name)) {
        let network = Generated::new(options, family, 3, 1_000_000).shape().lines(0).build()?;
        let file = Problem::of_subsets(&network)?.write()?;
        let is_planar = |verdict: bool| {
            ensure!(verdict, "it finds {name} not planar");
            Ok(())
        };
        let ours =
            local(options, || Embedding::new(&network), |embedding| is_planar(embedding.is_ok()));
        let [lazy, lists] = peers.map(|peer| {
            let check = move |_, value| is_planar(value == 1);
            rival(options, peer, &[file.path()], Queries::Single, check)
                .in_league(League::Peers, true)
        });
        let [ours, lazy, lists] = race_of(options, [ours, lazy, lists])?;
        let lead = Timing::fastest(&[lazy, lists]).over(ours);
        report.row(&cells![name, ours, lazy, lists, figure(lead)]);
        leads.push((name.to_owned(), lead));
    }
    report.target("embedding: lead over Boost", Goal::EachAtLeast(1.0), &leads);
    Ok(())
}
