//! Equilibrium against AequilibraE, and what to build against HiGHS on the whole program. All times are of the processor.

use std::cell::Cell;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use portflow::{
    Amount, Arc, BuildQuery, Element, Field, Network, NodeId, RouteChoice, RouteQuery, Series,
    Solver, Target,
};
use portflow_io::{ReadOptions, Source, read_demands, read_network};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

use crate::bench::Options;
use crate::bench::race::{Entrant, Lap, League, Timing, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::bench::session::Session;
use crate::bench::worker::pool;
use crate::{peers, tools};

/// The share by which a peer's optimum may differ: our gap, and its tolerances.
const AGREEMENT: f64 = 3e-6;

/// What a unit of toll and of length is worth in ChicagoSketch's published equilibrium.
const WEIGHTS: [f64; 2] = [0.02, 0.04];

type Demands = Vec<(NodeId, NodeId, Amount)>;

/// The seconds for which this thread has run, where the system tells.
pub(super) fn processor_seconds() -> Option<f64> {
    let counts = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(counts.split(' ').next()?.parse::<f64>().ok()? / 1e9)
}

/// One solve on one thread, which keeps its optimum in `value`.
fn ours<'a>(solve: impl Fn() -> Result<f64> + Sync + 'a, value: &'a Cell<f64>) -> Entrant<'a> {
    Entrant::new("portflow", move |_| {
        let (found, seconds) = pool(1)?.install(|| {
            let (start, before) = (Instant::now(), processor_seconds());
            let found = solve();
            let spent = processor_seconds().zip(before).map(|(now, before)| now - before);
            (found, spent.unwrap_or(start.elapsed().as_secs_f64()))
        });
        value.set(found?);
        Ok(Timing::Took(Lap { seconds, ..Lap::default() }))
    })
}

/// A script whose optimum must be `ours`. `method` is its argument if it is HiGHS's, and else its request.
fn peer<'a>(
    options: &Options,
    [module, method]: [&'a str; 2],
    problem: &Path,
    ours: &'a Cell<f64>,
) -> Entrant<'a> {
    if options.no_peers || !tools::has_python_module(module) {
        return Entrant::absent(if options.no_peers { Timing::Skipped } else { Timing::Missing });
    }
    let mut command = tools::python();
    command.env("AEQ_SHOW_PROGRESS", "FALSE");
    match module {
        "scipy" => command.arg(peers::sources().join("highs_build.py")).arg(method).arg(problem),
        _ => command.arg(peers::sources().join("aequilibrae_roads.py")).arg(problem),
    };
    let mut session = Session::new(command);
    let turn = move |patience| {
        let Some(reply) = session.ask(method, patience)? else {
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

fn written(problem: &Value) -> Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    std::fs::write(file.path(), problem.to_string())?;
    Ok(file)
}

fn traffic(network: &Path, demands: &Path) -> Result<(Network, Demands, Value)> {
    let options = ReadOptions::new().open_zones();
    let network = read_network([Source::path(network)], &options)?.into_network();
    let demands = read_demands(Source::path(demands), &network, &options)?;
    let listed = demands
        .iter()
        .map(|(from, to, it)| json!([from.index(), to.index(), it.to_f64()]))
        .collect();
    Ok((network, demands.iter().map(|(from, to, it)| (from, to, it.clone())).collect(), listed))
}

/// Each arc's ends and upper bound, and then its `more`.
fn arcs<const N: usize>(
    network: &Network,
    more: impl Fn(&dyn Fn(Field, f64) -> f64) -> [f64; N],
) -> Value {
    let row = |arc: Arc<'_>| {
        let ends = [arc.from(), arc.to()].map(|end| json!(end.map(NodeId::index)));
        let more = more(&|field, default| arc.field(field).map_or(default, Amount::to_f64));
        ends.into_iter()
            .chain([arc.bounds().upper().to_f64()].into_iter().chain(more).map(Value::from))
            .collect::<Value>()
    };
    network.arcs().map(row).collect()
}

fn equilibrium(options: &Options, report: &mut Report, data: &Path) -> Result<Figures> {
    let [net, trips] =
        ["net.tntp", "trips.tntp.gz"].map(|it| data.join(format!("data/tntp/ChicagoSketch_{it}")));
    let (network, demands, listed) = traffic(&net, &trips)?;
    let arcs = arcs(&network, |field| {
        let extra = WEIGHTS[0] * field(Field::Toll, 0.0) + WEIGHTS[1] * field(Field::Length, 0.0);
        [field(Field::Time, 0.0), field(Field::B, 0.15), field(Field::Power, 4.0), extra]
    });
    let file = written(&json!({"arcs": arcs, "demands": listed}))?;
    let choice = RouteChoice::selfish().toll_weight(WEIGHTS[0]).length_weight(WEIGHTS[1]);
    report.table(
        "Equilibrium on ChicagoSketch, one thread",
        &["relative gap", "portflow", "AequilibraE", "lead"],
    );
    let mut leads = Figures::new();
    for gap in ["1e-6", "1e-10"] {
        let (query, value) = (
            RouteQuery::default().demands(demands.clone()).gap(gap.parse::<Amount>()?),
            Cell::new(0.0),
        );
        let solve = || {
            let found = Solver::new().equilibrium(&network, &query, &choice)?.into_result().ok();
            Ok(found.filter(|it| it.is_within_gap()).context("the gap is open")?.value())
        };
        let theirs = match gap {
            "1e-6" => peer(options, ["aequilibrae", gap], file.path(), &value),
            _ => Entrant::absent(Timing::Skipped),
        };
        let [ours, theirs] = race_of(options, [ours(solve, &value), theirs])?;
        report.row(&cells![gap, ours, theirs, figure(theirs.over(ours))]);
        leads.extend((gap == "1e-6").then(|| ("ChicagoSketch".to_owned(), theirs.over(ours))));
    }
    Ok(leads)
}

/// A grid in which every line and producer can be widened, and a day whose demand peaks a third above the file's. The demands
/// are dealt into so many `regions`, which peak two hours apart.
fn day(data: &Path, regions: usize, has_physics: bool) -> Result<(Network, BuildQuery, Value)> {
    let file = Source::path(data.join("data/matpower/pglib_opf_case1354_pegase.m"));
    let mut network = read_network([file], &ReadOptions::new().supplies())?.into_network();
    for arc in Vec::from_iter(network.arcs().map(|arc| arc.id())) {
        network.set_field(arc, Field::BuildCost, Some((10 + arc.index() * 37 % 90).into()));
    }
    let mut supplies: Vec<_> = network.separate_supplies().collect();
    let (mut series, mut plants) = (Series::new(24), Vec::new());
    let mut loads = vec![vec![0.0; network.node_count()]; 24];
    for (at, (node, supply)) in supplies.iter_mut().enumerate() {
        let (range, cost) = (supply.range().clone(), 300 + at * 53 % 400);
        if !range.upper().is_negative() {
            *supply = supply.clone().with_field(Field::BuildCost, cost);
            plants.push(json!([
                node.index(),
                range.upper().to_f64(),
                cost,
                range.lower().to_f64().min(0.0)
            ]));
            continue;
        }
        let peak = 14 + 2 * (node.index() * regions / network.node_count());
        let factor = |hour: usize| {
            Amount::from(40 - hour.abs_diff(peak).min(24 - hour.abs_diff(peak))) / Amount::from(30)
        };
        for end in [Target::Lower, Target::Upper] {
            series.vary(
                end(Element::Supply(at)),
                range.upper().clone(),
                Vec::from_iter((0..24).map(factor)),
            );
        }
        (0..24)
            .for_each(|hour| loads[hour][node.index()] -= (range.upper() * factor(hour)).to_f64());
    }
    for own in supplies.chunk_by(|one, next| one.0 == next.0) {
        network.set_supplies(own[0].0, own.iter().map(|it| it.1.clone()));
    }
    let arcs = arcs(&network, |field| {
        let fields = [
            (Field::BuildCost, 0.0),
            (Field::Reactance, 1.0),
            (Field::Shift, 0.0),
            (Field::AngleMin, -1e9),
            (Field::AngleMax, 1e9),
        ];
        fields.map(|(name, default)| field(name, default))
    });
    let problem = json!({"nodes": network.node_count(), "arcs": arcs, "plants": plants, "loads": loads, "physics": has_physics});
    Ok((network, BuildQuery::over(series).physics(has_physics), problem))
}

fn backbone(data: &Path) -> Result<(Network, BuildQuery, Value)> {
    let file = data.join("data/sndlib/cost266.txt");
    let (network, demands, listed) = traffic(&file, &file)?;
    let arcs = arcs(&network, |field| [field(Field::BuildCost, 0.0)]);
    let problem = json!({"nodes": network.node_count(), "arcs": arcs, "demands": listed});
    Ok((
        network,
        BuildQuery::routing(RouteQuery::default().demands(demands)).surviving(true),
        problem,
    ))
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let Some(data) = options.data.as_deref().filter(|_| !options.quick) else { return Ok(()) };
    if options.selects("ChicagoSketch") {
        let leads = equilibrium(options, report, data)?;
        report.target("traffic: lead over AequilibraE", Goal::EachAtLeast(10.0), &leads);
    }
    report.table(
        "What to build, one thread",
        &["problem", "portflow", "HiGHS simplex", "HiGHS interior point", "lead"],
    );
    let problems = [
        ("cost266, any one loss", None),
        ("case1354, transport, one peak", Some((1, false))),
        ("case1354, transport, three peaks", Some((3, false))),
        ("case1354, physics, one peak", Some((1, true))),
        ("case1354, physics, three peaks", Some((3, true))),
    ];
    let mut leads = Figures::new();
    for (name, kind) in problems.into_iter().filter(|(name, _)| options.selects(name)) {
        let (network, query, problem) =
            kind.map_or_else(|| backbone(data), |(regions, physics)| day(data, regions, physics))?;
        let (file, value) = (written(&problem)?, Cell::new(0.0));
        let solve = || {
            let plan = Solver::new()
                .build(&network, &query)?
                .into_result()
                .ok()
                .context("nothing will do")?;
            ensure!(plan.is_within_gap(), "the gap is open");
            Ok(plan.cost().to_f64())
        };
        let [simplex, interior] = ["highs-ds", "highs-ipm"]
            .map(|method| peer(options, ["scipy", method], file.path(), &value));
        let [ours, simplex, interior] = race_of(options, [ours(solve, &value), simplex, interior])?;
        let lead = Timing::fastest(&[simplex, interior]).over(ours);
        report.row(&cells![name, ours, simplex, interior, figure(lead)]);
        leads.push((name.to_owned(), lead));
    }
    report.target("traffic: lead of build over HiGHS", Goal::EachAtLeast(5.0), &leads);
    Ok(())
}
