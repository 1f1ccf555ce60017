//! Screening, secure dispatch and secure domains, against the tools that planners use.

use std::cell::Cell;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use portflow::physics::{Screened, Screening, Security, Solved};
use portflow::{
    Amount, Arc, Cost, CostShape, Direction, Field, Interval, Network, NodeId, Scenario, Solver,
};
use portflow_io::{ReadOptions, Source, read_network};
use serde_json::json;
use tempfile::NamedTempFile;

use super::physics::{name, peak_megabytes};
use super::traffic::processor_seconds;
use crate::bench::Options;
use crate::bench::race::{Entrant, Lap, League, Timing, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::bench::session::Session;
use crate::bench::worker::pool;
use crate::{peers, tools};

/// The first three have linear costs.
const GRIDS: [&str; 6] = [
    "pglib_opf_case1354_pegase.m",
    "pglib_opf_case2736sp_k.m",
    "pglib_opf_case2869_pegase.m",
    "pglib_opf_case2000_goc.m",
    "pglib_opf_case8387_pegase.m.gz",
    "pglib_opf_case10000_goc.m.gz",
];
const OVERLOAD_COST: f64 = 5000.0;
const PORTS: usize = 12;

fn found<T>(solved: Solved<T>) -> Result<T> {
    Ok(solved?.into_result()?.into_found())
}

fn screen(network: &Network, screening: &Screening) -> Result<Screened> {
    found(Solver::new().physics(network).screen(screening))
}

/// Nodes with three lines or more, evenly spread over the file.
fn ports(network: &Network) -> Vec<NodeId> {
    let mut degrees = vec![0; network.node_count()];
    network
        .arcs()
        .flat_map(|arc| [arc.from(), arc.to()])
        .flatten()
        .for_each(|end| degrees[end.index()] += 1);
    let nodes: Vec<NodeId> = network.nodes().filter(|node| degrees[node.index()] >= 3).collect();
    (0..PORTS).map(|port| nodes[port * nodes.len() / PORTS]).collect()
}

/// The grid as `security.py` reads it. An infinite bound is null.
fn write(network: &Network) -> Result<NamedTempFile> {
    let screened = screen(network, &Screening::default())?;
    let (mut lines, mut meshed, mut injections) =
        (Vec::new(), Vec::new(), vec![0.0; network.node_count()]);
    for loss in screened.losses() {
        let (arc, flow): (Arc<'_>, _) =
            (network.arc(loss.arc()), screened.flows()[loss.arc().index()]);
        let field = |field, default| arc.field(field).map_or(default, Amount::to_f64);
        let [from, to] = [arc.from(), arc.to()].map(|end| end.map_or(0, NodeId::index));
        meshed.extend(loss.island().is_none().then_some(lines.len()));
        let (rating, angle) =
            (arc.bounds().upper().to_f64(), field(Field::AngleMax, f64::INFINITY));
        lines.push((
            from,
            to,
            field(Field::Reactance, 0.0),
            field(Field::Shift, 0.0),
            rating,
            angle,
        ));
        injections[from] += flow;
        injections[to] -= flow;
    }
    let supply = |(node, range, cost): (NodeId, &Interval, Option<&Cost>)| {
        let [slope, constant] = match cost.map(Cost::shape) {
            Some(CostShape::Quadratic([_, slope, constant])) => [slope.to_f64(), constant.to_f64()],
            Some(CostShape::PerUnit(with, _)) => [with.to_f64(), 0.0],
            _ => [0.0; 2],
        };
        (node.index(), range.lower().to_f64(), range.upper().to_f64(), slope, constant)
    };
    let problem = json!({
        "nodes": network.node_count(), "lines": lines, "meshed": meshed, "injections": injections,
        "supplies": Vec::from_iter(network.supply_terms().map(supply)), "overload_cost": OVERLOAD_COST,
        "ports": Vec::from_iter(ports(network).into_iter().map(NodeId::index)),
    });
    let file = NamedTempFile::new()?;
    std::fs::write(file.path(), problem.to_string())?;
    Ok(file)
}

/// portflow on one thread, timed by its processor as the peers are. It leaves its result for the peers.
fn ours<'a>(
    options: &Options,
    result: &'a Cell<f64>,
    work: impl Fn() -> Result<f64> + Sync + 'a,
) -> Entrant<'a> {
    let turn = options.turn_seconds();
    Entrant::new("portflow", move |_| {
        let (seconds, value) = pool(1)?.install(|| {
            let (wall, mut runs) = (std::time::Instant::now(), 0.0);
            let clock = || processor_seconds().unwrap_or_else(|| wall.elapsed().as_secs_f64());
            let start = clock();
            loop {
                let value = work()?;
                runs += 1.0;
                if clock() - start >= turn {
                    return anyhow::Ok(((clock() - start) / runs, value));
                }
            }
        })?;
        result.set(value);
        Ok(Timing::Took(Lap { seconds, ..Lap::default() }))
    })
}

fn peer<'a>(
    options: &Options,
    [solver, module]: [&'a str; 2],
    problem: &Path,
    ours: &'a Cell<f64>,
) -> Entrant<'a> {
    if options.no_peers || !tools::has_python_module(module) {
        return Entrant::absent(if options.no_peers { Timing::Skipped } else { Timing::Missing });
    }
    let mut command = tools::python();
    command.arg(peers::sources().join("security.py")).arg(solver).arg(problem);
    let mut session = Session::new(command);
    let turn = move |patience| {
        let Some(reply) = session.ask("run", patience)? else {
            return Ok(Timing::TimedOut(patience));
        };
        let (seconds, value) = reply.split_once(' ').context("it gave no result")?;
        let (value, ours) = (value.parse::<f64>()?, ours.get());
        // pypowsybl lists only some of the overloads, so its count cannot be compared.
        ensure!(
            solver == "pypowsybl" || (value - ours).abs() <= 1e-5 * ours.abs(),
            "it answers {value}, and portflow {ours}"
        );
        Ok(Timing::Took(Lap { seconds: seconds.parse()?, ..Lap::default() }))
    };
    Entrant::new(solver, turn).in_league(League::Peers, true)
}

fn overloads(network: &Network, screening: &Screening) -> Result<f64> {
    Ok(screen(network, screening)?.losses().iter().map(|loss| loss.overloads() as f64).sum())
}

fn single_losses(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let (problem, count) = (write(network)?, Cell::new(0.0));
    let own = ours(options, &count, || overloads(network, &Screening::default()));
    let [a, b, c, d] = ["scipy", "lightsim2grid", "pandapower", "pypowsybl"].map(|it| match it {
        // Its square matrices would take gigabytes.
        "pandapower" if network.node_count() > 5000 => Entrant::absent(Timing::Skipped),
        _ => peer(options, [it; 2], problem.path(), &count),
    });
    let [own, a, b, c, d] = race_of(options, [own, a, b, c, d])?;
    let lead = Timing::fastest(&[a, b, c, d]).over(own);
    report.row(&cells![name, own, a, b, c, d, figure(lead)]);
    Ok(lead)
}

fn pairs(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let (count, single) = (Cell::new(0.0), Screening::default());
    let both = [single.clone(), single.pairs(20)]
        .map(|it| ours(options, &count, move || overloads(network, &it)));
    let [single, pairs] = race_of(options, both)?;
    report.row(&cells![name, single, pairs, figure(pairs.over(single))]);
    Ok(pairs.over(single))
}

fn against_highs(
    options: &Options,
    report: &mut Report,
    [name, solver]: [&str; 2],
    network: &Network,
    work: impl Fn() -> Result<f64> + Sync,
) -> Result<Option<f64>> {
    let (problem, value) = (write(network)?, Cell::new(0.0));
    let highs = peer(options, [solver, "highspy"], problem.path(), &value);
    let [own, highs] = race_of(options, [ours(options, &value, work), highs])?;
    report.row(&cells![name, value.get().round().to_string(), own, highs, figure(highs.over(own))]);
    Ok(highs.over(own))
}

fn dispatch(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    against_highs(options, report, [name, "dispatch"], network, || {
        let (solver, security) = (Solver::new(), Security::default());
        let physics = solver.physics(network).secure(&security).overload_cost(OVERLOAD_COST);
        Ok(found(physics.cost(&Scenario::default()))?.value())
    })
}

fn domain(
    options: &Options,
    report: &mut Report,
    name: &str,
    network: &Network,
) -> Result<Option<f64>> {
    let mut bare = network.clone();
    network.nodes().for_each(|node| bare.set_supply(node, None));
    let mut builder = bare.into_builder();
    for node in ports(network) {
        let open = Interval::new(Amount::NEG_INFINITY, Amount::INFINITY)?;
        builder.port(&network.node_name(node), Direction::Both, node, open);
    }
    let open = builder.build()?;
    against_highs(options, report, [name, "domain"], network, || {
        let facets = found(Solver::new().physics(&open).secure(&Security::default()).facets())?;
        let sides =
            facets.iter().filter(|it| it.arc().is_some()).flat_map(|it| [it.min(), it.max()]);
        Ok(sides.filter(|side| side.is_finite()).count() as f64)
    })
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let path = |file: &str| {
        let is_wanted = options.selects(name(file)) && (!options.quick || file == GRIDS[0]);
        Some(options.data.as_ref().filter(|_| is_wanted)?.join("data/matpower").join(file))
    };
    type Measure = fn(&Options, &mut Report, &str, &Network) -> Result<Option<f64>>;
    let table =
        |report: &mut Report, title: &str, header: &[&str], files: &[&str], measure: Measure| {
            report.table(title, header);
            let mut figures = Figures::new();
            for (file, path) in files.iter().filter_map(|file| Some((file, path(file)?))) {
                let reading =
                    read_network([Source::path(path)], &ReadOptions::new().supplies().costs())?;
                figures.push((
                    name(file).to_owned(),
                    measure(options, report, name(file), reading.network())?,
                ));
            }
            anyhow::Ok(figures)
        };
    let header = ["grid", "portflow", "SciPy", "lightsim2grid", "pandapower", "pypowsybl", "lead"];
    let leads =
        table(report, "Screening every single loss, one thread", &header, &GRIDS, single_losses)?;
    for goal in [Goal::GeometricMeanAtLeast(10.0), Goal::EachAtLeast(4.0)] {
        report.target("security: lead in screening", goal, &leads);
    }
    let header = ["grid", "single losses", "with pairs", "ratio"];
    let ratios = table(report, "The worst 20 pairs, one thread", &header, &GRIDS[2..3], pairs)?;
    report.target("security: pairs over single losses", Goal::EachAtMost(200.0), &ratios);
    let header = ["grid", "cost", "portflow", "HiGHS, rows on demand", "lead"];
    let leads = table(report, "Secure dispatch, one thread", &header, &GRIDS[..3], dispatch)?;
    report.target("security: lead in dispatch", Goal::EachAtLeast(5.0), &leads);
    let header = ["grid", "half-spaces", "portflow", "Clarkson on HiGHS", "lead"];
    let leads =
        table(report, "The secure domain at 12 ports, one thread", &header, &GRIDS[..1], domain)?;
    report.target("security: lead in domains", Goal::EachAtLeast(20.0), &leads);
    let peak = path(GRIDS[5]).map(|grid| peak_megabytes(&["screen"], grid)).transpose()?.flatten();
    report.target(
        "security: peak MB",
        Goal::EachAtMost(200.0),
        &vec![(name(GRIDS[5]).to_owned(), peak)],
    );
    Ok(())
}
