//! Guarantees: against a typing for each lost arc, composed from saved parts, and at ten times the size.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::{
    ArcId, Assembly, Assignment, GradedTyping, Guarantee, Interval, Network, PortSet, Solver,
    Split, Survivor, Typing,
};
use portflow_io::{Format, ReadOptions, Saving, Source, read_saved};

use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::race_of;
use crate::bench::report::{Figures, Goal, Report, cells, duration, figure, ratio};
use crate::bench::worker::feasible;
use crate::bench::workload::{Case, Generated};
use crate::family::Family;

const PORTS: usize = 12;
/// From this many arcs, only a sample of them is lost for the comparison.
const LARGE: usize = 1_000;
const SAMPLE: usize = 24;
const MEMORY: u64 = 2 << 30;

type Types = Vec<(PortSet, Guarantee)>;

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let columns =
        ["network", "arcs", "guarantee", "a typing for each loss", "lead", "from 4 parts", "16"];
    report.table("The guarantees of 12 ports with one arc lost", &columns);
    let (mut leads, mut pairs) = (Figures::new(), Figures::new());
    let cases = Case::selected(options)?;
    for case in &cases {
        let lead = time_types(options, report, case).with_context(|| case.name())?;
        leads.extend(lead.map(|lead| (case.name(), lead)));
    }
    report.target("guarantee: lead over a typing for each loss", Goal::EachAtLeast(50.0), &leads);

    report
        .table("One set with two arcs lost", &["network", "guarantee", "the worst pair", "ratio"]);
    for case in cases.iter().filter(|case| case.name().contains("2869")) {
        pairs.push((case.name(), time_pair(options, report, case)?));
    }
    report.target("one set with two losses over the worst pair", Goal::EachAtMost(1.0), &pairs);
    growth(options, report)
}

fn survivor(network: &Network, losses: usize) -> Result<Survivor> {
    Ok(Solver::new().survive(network, losses)?.into_result()?)
}

/// Gives the lead, if the network is large.
fn time_types(options: &Options, report: &mut Report, case: &Case) -> Result<Option<Option<f64>>> {
    let network = case.with_ports(PORTS).network()?;
    let whole = survivor(&network, 1)?;
    let types = whole.types()?;
    let links = network.declared_arcs().filter(|arc| arc.port().is_none());
    let mut links: Vec<ArcId> = links.map(|arc| arc.id()).collect();
    let (arcs, is_large) = (links.len(), links.len() >= LARGE);
    Rng::with_seed(1).shuffle(&mut links);
    links.truncate(if is_large { SAMPLE } else { arcs });

    let ours = || Ok(survivor(&network, 1)?.types()?);
    let ours = local(options, ours, |found: Result<Types>| {
        ensure!(found? == types, "the guarantees changed between two runs");
        Ok(())
    });
    let mut damaged = network.clone();
    let each = || links.iter().map(|&arc| typing_without(&mut damaged, arc)).collect();
    let each = local(options, each, |typings: Result<Vec<Typing>>| {
        check_against(&whole, &types, &typings?, !is_large)
    });
    let splits = [saved(&network, 4)?, saved(&network, 16)?];
    let [four, sixteen] = splits.each_ref().map(|parts| {
        local(options, || composed(parts), |found| check_same(&whole, &types, &found?))
    });
    let [ours, each, four, sixteen] = race_of(options, [ours, each, four, sixteen])?;
    let each = each.seconds().map(|seconds| seconds * arcs as f64 / links.len() as f64);
    let (lead, shown) = (ratio(each, ours.seconds()), duration(each.unwrap_or(0.0)));
    report.row(&cells![case.name(), arcs, ours, shown, figure(lead), four, sixteen]);
    Ok(is_large.then_some(lead))
}

fn typing_without(network: &mut Network, arc: ArcId) -> Result<Typing> {
    let bounds = network.arc(arc).bounds().clone();
    network.set_bounds(arc, Interval::ZERO);
    let typing = feasible(Solver::new().typing(network));
    network.set_bounds(arc, bounds);
    typing
}

/// No loss goes below a guarantee, and if `typings` has every loss, one attains it.
fn check_against(whole: &Survivor, types: &Types, typings: &[Typing], has_all: bool) -> Result<()> {
    // Every set of every typing would take longer than all that is measured.
    for (set, guarantee) in types.iter().step_by(17) {
        let names = || set.iter().map(|port| whole.ports()[port].name());
        let ranges = typings.iter().map(|it| it.type_of(names())).collect::<Result<Vec<_>, _>>()?;
        let min = ranges.iter().map(Interval::lower).max().context("no arc can be lost")?;
        let max = ranges.iter().map(Interval::upper).min().context("no arc can be lost")?;
        let is_sound = min <= guarantee.min() && guarantee.max() <= max;
        let is_attained = (min, max) == (guarantee.min(), guarantee.max());
        ensure!(is_sound && (is_attained || !has_all), "{guarantee} is wrong for {set:?}");
    }
    Ok(())
}

/// The parts as they come back from `.pft` files, shuffled.
fn saved(network: &Network, count: usize) -> Result<Vec<GradedTyping>> {
    let (solver, mut parts) = (Solver::new().max_memory(MEMORY), Vec::new());
    for part in Split::balanced(network, count)?.parts() {
        let (survivor, mut bytes) = (solver.survive(part.network(), 1)?.into_result()?, Vec::new());
        Saving::new(&solver).graded(&survivor.typing()?, Format::Pft, &mut bytes)?;
        let read = read_saved([Source::bytes("part.pft", bytes)], &ReadOptions::new(), &solver)?;
        parts.push(read.graded.context("a saved part has no guarantees")?);
    }
    Rng::with_seed(1).shuffle(&mut parts);
    Ok(parts)
}

fn composed(parts: &[GradedTyping]) -> Result<(Survivor, Types)> {
    let mut assembly = Assembly::new();
    for (index, part) in parts.iter().enumerate() {
        assembly.add(index.to_string(), part);
    }
    let survivor =
        Solver::new().max_memory(MEMORY).survive_composed(&assembly, 1)?.into_result()?;
    let types = survivor.types()?;
    Ok((survivor, types))
}

/// The ports may come in another order.
fn check_same(whole: &Survivor, types: &Types, (other, found): &(Survivor, Types)) -> Result<()> {
    let by_names = |survivor: &Survivor, types: &Types| {
        let row = |(set, it): &(PortSet, Guarantee)| {
            let names = set.iter().map(|port| survivor.ports()[port].name().to_owned());
            (std::collections::BTreeSet::from_iter(names), it.min().clone(), it.max().clone())
        };
        std::collections::BTreeSet::from_iter(types.iter().map(row))
    };
    ensure!(
        by_names(whole, types) == by_names(other, found),
        "the parts compose to another guarantee"
    );
    Ok(())
}

fn time_pair(options: &Options, report: &mut Report, case: &Case) -> Result<Option<f64>> {
    let network = case.between_groups(8).network()?;
    let guarantee = || -> Result<Guarantee> {
        let survivor = survivor(&network, 2)?;
        Ok(survivor.type_of(&survivor.inputs())?)
    };
    let least = guarantee()?.max().clone();
    let pair = || feasible(Solver::new().flow_pairs(&network, &Assignment::default(), 1));
    let pair = local(options, pair, |study| {
        let study = study?;
        let worst = study.worst_first().first().and_then(|row| row.left()).map(Interval::upper);
        ensure!(
            worst == Some(&least),
            "the worst pair leaves {worst:?}, and the guarantee is {least}"
        );
        Ok(())
    });
    let [ours, pair] = race_of(options, [local(options, guarantee, |it| it.map(drop)), pair])?;
    report.row(&cells![case.name(), ours, pair, figure(ours.over(pair))]);
    Ok(ours.over(pair))
}

fn growth(options: &Options, report: &mut Report) -> Result<()> {
    report
        .table("The guarantees of 4 ports on a strip", &["losses", "10^4 nodes", "10^5", "ratio"]);
    let mut ratios = Figures::new();
    for losses in [1, 2, 3].into_iter().filter(|_| options.selects("strip")) {
        let [small, large] = [10_000, 100_000]
            .map(|nodes| Generated::new(options, Family::Strip, 4, nodes).with_ports(4).network());
        let networks = [small?, large?];
        let entrants = networks.each_ref().map(|network| {
            let types = move || Ok(survivor(network, losses)?.types()?);
            local(options, types, |found: Result<Types>| found.map(drop))
        });
        let [small, large] = race_of(options, entrants)?;
        report.row(&cells![losses, small, large, figure(large.over(small))]);
        ratios.push((format!("{losses} lost"), large.over(small)));
    }
    report.target("guarantees: time at ten times the size", Goal::EachAtMost(15.0), &ratios);
    Ok(())
}
