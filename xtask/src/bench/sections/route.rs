//! Many commodities against HiGHS.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::{Amount, Arc, Cost, CostShape, Network, NodeId, Objective, RouteQuery, Solver};
use portflow_io::{ReadOptions, Source, read_demands, read_network};
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;
use tempfile::NamedTempFile;

use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::{Entrant, Lap, League, Timing, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, duration, figure, megabytes};
use crate::bench::session::Session;
use crate::bench::worker::pool;
use crate::{peers, tools};

/// Each objective with the scale of its demands. For cost they must fit, which they do at half their size.
const QUESTIONS: [(Objective, &str); 3] =
    [(Objective::Utilisation, "1"), (Objective::Throughput, "1"), (Objective::Cost, "0.5")];

/// The share by which HiGHS's optimum may differ: our gap, and its tolerances.
const AGREEMENT: f64 = 3e-6;

const LARGE: &str = "ChicagoSketch";

struct Traffic {
    network: Network,
    zones: Vec<NodeId>,
    demands: Vec<(NodeId, NodeId, Amount)>,
}

fn tntp(data: &Path, name: &str, part: &str) -> PathBuf {
    data.join(format!("data/tntp/{name}_{part}"))
}

impl Traffic {
    fn real(data: &Path, name: &str) -> Result<Self> {
        let options = ReadOptions::new().open_zones().costs();
        let reading = read_network([Source::path(tntp(data, name, "net.tntp"))], &options)?;
        let trips = read_demands(
            Source::path(tntp(data, name, "trips.tntp")),
            reading.network(),
            &options,
        )?;
        let demands = trips.iter().map(|(from, to, amount)| (from, to, amount.clone())).collect();
        Ok(Self { zones: reading.zones().to_vec(), network: reading.into_network(), demands })
    }

    /// A ring with a chord at each node, and a demand between every two nodes, scaled to overload it by half.
    fn backbone(nodes: usize, seed: u64) -> Result<Self> {
        let (mut builder, mut rng) = (Network::builder(), Rng::with_seed(seed));
        let ids: Vec<_> = (0..nodes).map(|node| builder.node(node.to_string().as_str())).collect();
        for node in 0..nodes {
            for other in [1, rng.usize(2..nodes - 1)].map(|step| (node + step) % nodes) {
                let (capacity, cost) = ([400, 1000, 2500][rng.usize(..3)], rng.i32(1..=20));
                for [from, to] in [[node, other], [other, node]] {
                    let arc = builder.arc(ids[from], ids[to], 0..=capacity);
                    builder.cost(arc, Cost::per_unit(cost));
                }
            }
        }
        let pairs = ids
            .iter()
            .flat_map(|&from| ids.iter().map(move |&to| (from, to)))
            .filter(|(from, to)| from != to);
        let demands = pairs.map(|(from, to)| (from, to, rng.i32(1..=20).into())).collect();
        let mut traffic = Self { network: builder.build()?, zones: Vec::new(), demands };
        let query = traffic.query(Objective::Utilisation, &1.into());
        let scale: Amount = format!("{:.2e}", 1.5 / traffic.solve(&query)?).parse()?;
        traffic.demands.iter_mut().for_each(|(_, _, amount)| *amount *= &scale);
        Ok(traffic)
    }

    fn query(&self, objective: Objective, scale: &Amount) -> RouteQuery {
        let query = RouteQuery::new(objective).demands(self.demands.iter().cloned());
        query.zones(self.zones.iter().copied()).scale(scale.clone())
    }

    /// The search, the exact proof and its check.
    fn solve(&self, query: &RouteQuery) -> Result<f64> {
        let routing = Solver::new()
            .route(&self.network, query)?
            .into_result()
            .ok()
            .context("there are no routes")?;
        ensure!(routing.is_within_gap(), "the gap is open");
        Ok(routing.value().to_f64())
    }

    fn write(&self, scale: &Amount) -> Result<NamedTempFile> {
        let arc = |arc: Arc<'_>| {
            let cost = match arc.cost().as_ref().map(Cost::shape) {
                Some(CostShape::PerUnit(with, _)) => with.to_f64(),
                _ => 0.0,
            };
            Some((arc.from()?.index(), arc.to()?.index(), arc.bounds().upper().to_f64(), cost))
        };
        let demands = self
            .demands
            .iter()
            .map(|(from, to, it)| (from.index(), to.index(), (it * scale).to_f64()));
        let problem = json!({
            "nodes": self.network.node_count(),
            "arcs": self.network.arcs().filter_map(arc).collect::<Vec<_>>(),
            "zones": self.zones.iter().map(|zone| zone.index()).collect::<Vec<_>>(),
            "demands": demands.collect::<Vec<_>>(),
        });
        let file = NamedTempFile::new()?;
        std::fs::write(file.path(), problem.to_string())?;
        Ok(file)
    }
}

/// One of HiGHS's methods, whose optimum must be `ours`.
fn highs<'a>(
    method: &str,
    problem: &Path,
    objective: Objective,
    ours: &'a Cell<f64>,
) -> Entrant<'a> {
    let mut command = tools::python();
    command.arg(peers::sources().join("highs_route.py")).arg(method).arg(problem);
    let mut session = Session::new(command);
    let turn = move |patience| {
        let Some(reply) = session.ask(objective.name(), patience)? else {
            return Ok(Timing::TimedOut(patience));
        };
        let (seconds, value) = reply.split_once(' ').context("it gave no optimum")?;
        let (value, ours) = (value.parse::<f64>()?, ours.get());
        ensure!(
            (value - ours).abs() <= AGREEMENT * ours,
            "it answers {value}, and portflow {ours}"
        );
        Ok(Timing::Took(Lap { seconds: seconds.parse()?, ..Lap::default() }))
    };
    Entrant::new(method, turn).in_league(League::Peers, true)
}

/// For each objective, our lead over the faster of HiGHS's two methods.
fn leads(options: &Options, report: &mut Report, name: &str, traffic: &Traffic) -> Result<Figures> {
    let (one_thread, mut leads) = (pool(1)?, Figures::new());
    let has_scipy = !options.no_peers && tools::has_python_module("scipy");
    for (objective, scale) in QUESTIONS {
        let scale = scale.parse()?;
        let (query, file, value) =
            (traffic.query(objective, &scale), traffic.write(&scale)?, Cell::new(0.0));
        let solve = || one_thread.install(|| traffic.solve(&query));
        let ours = local(options, solve, |solved| solved.map(|it| value.set(it)));
        let [simplex, interior] = ["highs-ds", "highs-ipm"].map(|method| match has_scipy {
            true => highs(method, file.path(), objective, &value),
            false => {
                Entrant::absent(if options.no_peers { Timing::Skipped } else { Timing::Missing })
            }
        });
        let [ours, simplex, interior] = race_of(options, [ours, simplex, interior])?;
        let lead = Timing::fastest(&[simplex, interior]).over(ours);
        report.row(&cells![
            name,
            traffic.demands.len(),
            objective,
            ours,
            simplex,
            interior,
            figure(lead)
        ]);
        leads.push((format!("{name}, {objective}"), lead));
    }
    Ok(leads)
}

/// The seconds and the peak bytes of the whole command, and its gap. `None` without GNU time.
fn whole_command(data: &Path) -> Result<Option<[f64; 3]>> {
    #[derive(Deserialize)]
    struct Printed {
        value: Box<RawValue>,
        bound: Box<RawValue>,
    }
    let mut timed = Command::new("time");
    timed
        .args(["-f", "%e %M"])
        .arg(tools::build_portflow()?)
        .arg("route")
        .arg(tntp(data, LARGE, "net.tntp"));
    timed.arg("--demands").arg(tntp(data, LARGE, "trips.tntp.gz"));
    let Ok(output) = timed.args(["--json", "--threads", "2", "--time-limit", "40"]).output() else {
        return Ok(None);
    };
    let notes = String::from_utf8_lossy(&output.stderr);
    ensure!(matches!(output.status.code(), Some(0 | 1)), "{timed:?} failed: {notes}");
    let Printed { value, bound } = serde_json::from_slice(&output.stdout)?;
    let [value, bound] = [value, bound].map(|it| it.get().trim_matches('"').parse::<Amount>());
    let (value, bound) = (value?, bound?);
    let (seconds, kibibytes) =
        notes.lines().last().and_then(|line| line.split_once(' ')).context("there is no time")?;
    Ok(Some([
        seconds.parse()?,
        kibibytes.parse::<f64>()? * 1024.0,
        ((&value - bound) / value).to_f64(),
    ]))
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let columns = [
        "network",
        "demands",
        "objective",
        "portflow",
        "HiGHS simplex",
        "HiGHS interior point",
        "lead",
    ];
    report.table("Many commodities, one thread", &columns);
    if options.selects("backbone") {
        let traffic =
            Traffic::backbone(if options.quick { 10 } else { 40 }, options.seed.unwrap_or(1))?;
        leads(options, report, "backbone", &traffic)?;
    }
    let real = |name: &str| options.data.as_deref().filter(|_| options.selects(name));
    for (names, least) in [(&["SiouxFalls", "EMA"][..], 3.0), (&["Anaheim"], 20.0)] {
        let mut figures = Figures::new();
        for name in names {
            if let Some(data) = real(name).filter(|_| !options.quick || *name == "SiouxFalls") {
                figures.extend(leads(options, report, name, &Traffic::real(data, name)?)?);
            }
        }
        let what = format!("route: lead over HiGHS on {}", names.join(" and "));
        report.target(&what, Goal::EachAtLeast(least), &figures);
    }

    let measured = real(LARGE).filter(|_| !options.quick).map(whole_command).transpose()?.flatten();
    if let Some([seconds, bytes, gap]) = measured {
        report.table(
            "`portflow route --json` for utilisation, two threads",
            &["network", "time", "peak MB", "proven gap"],
        );
        report.row(&cells![LARGE, duration(seconds), megabytes(Some(bytes)), format!("{gap:.1e}")]);
    }
    let targets = [
        ("seconds", 1.0, 20.0),
        ("peak MB", 1e6, 1000.0),
        ("proven gap, in millionths", 1e-6, 1.0),
    ];
    for (at, (what, unit, most)) in targets.into_iter().enumerate() {
        let figures = vec![(LARGE.to_owned(), measured.map(|all| all[at] / unit))];
        report.target(&format!("route: {what}"), Goal::EachAtMost(most), &figures);
    }
    Ok(())
}
