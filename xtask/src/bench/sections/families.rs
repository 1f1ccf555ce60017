//! One maximum flow on the textbook families.

use anyhow::{Context, Result};

use crate::bench::Options;
use crate::bench::ours::Answers;
use crate::bench::race::{League, Timing, race};
use crate::bench::report::{Figures, Goal, Report, cells, figure, ratio};
use crate::bench::rival::{Posed, Queries};
use crate::bench::worker::{Job, Question};
use crate::bench::workload::{Classic, Workload};
use crate::peers::{Peer, Problem};

const FAMILIES: [(&str, Classic); 11] = [
    ("frames, long", Classic::Frames { side: 16, depth: 256 }),
    ("frames, wide", Classic::Frames { side: 90, depth: 9 }),
    ("levels, long", Classic::Levels { rows: 64, columns: 4096 }),
    ("levels, wide", Classic::Levels { rows: 4096, columns: 64 }),
    ("matching", Classic::Matching { size: 150_000 }),
    ("picture, 2D", Classic::Picture { side: 700, dimensions: 2 }),
    ("picture, 3D", Classic::Picture { side: 64, dimensions: 3 }),
    ("dense, acyclic", Classic::Dense { nodes: 1200 }),
    ("strip 2, in order", Classic::Strip { width: 2, length: 250_000 }),
    ("strip 4, in order", Classic::Strip { width: 4, length: 125_000 }),
    ("strip 8, in order", Classic::Strip { width: 8, length: 62_500 }),
];

/// OR-Tools goes first and sets the pace: unlike the others, it takes no minutes on any family.
const PEERS: [Peer; 3] = [Peer::OrTools, Peer::Lemon, Peer::PyMaxflow];

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut columns = vec!["family", "arcs", "portflow"];
    columns.extend(PEERS.map(Peer::name));
    columns.extend(["lead over the fastest", "peak bytes an arc"]);
    report.table("One maximum flow on the textbook families, on one thread", &columns);
    let (mut leads, mut strips) = (Figures::new(), Figures::new());
    for (name, family) in FAMILIES.into_iter().filter(|(name, _)| options.selects(name)) {
        let (seed, is_quick) = (options.seed.unwrap_or(1), options.quick);
        let workload = Workload::Textbook { family, seed, is_quick };
        let network = workload.network()?;
        let arcs = network.arc_count() - network.ports().len();
        let (posed, answers) =
            (Posed::new(options, || Ok(network), Problem::of_flow)?, Answers::new());
        let ours =
            Job::new(workload, Question::Value).on_one_thread().entrant(options, &answers)?;
        let peers = PEERS.map(|peer| {
            posed.rival(options, peer, Queries::Single, &answers).in_league(League::Peers, true)
        });
        let timings = race(options, [ours].into_iter().chain(peers).collect());
        let timings = timings.with_context(|| format!("on {name}"))?;
        let lead = Timing::fastest(&timings[1..]).over(timings[0]);
        let mut row = cells![name, arcs].to_vec();
        row.extend(timings.iter().map(Timing::to_string));
        let bytes = ratio(timings[0].peak_bytes(), Some(arcs as f64));
        row.extend([format!("**{}**", figure(lead)), figure(bytes)]);
        report.row(&row);
        leads.push((name.to_owned(), lead));
        strips.extend(matches!(family, Classic::Strip { .. }).then(|| (name.to_owned(), lead)));
    }
    let what = "textbook families: lead over the fastest peer";
    report.target(what, Goal::GeometricMeanAtLeast(3.0), &leads);
    report.target(what, Goal::EachAtLeast(1.3), &leads);
    report.target("strips in order: lead over the fastest peer", Goal::EachAtLeast(2.0), &strips);
    Ok(())
}
