//! Real networks in parts: compacting them, composing them, and swapping one.

use anyhow::{Result, bail, ensure};
use fastrand::Rng;
use portflow::{Amount, Assembly, CompactTyping, Interval, Network, Solver, Split, Typing};
use portflow_io::{
    Content, Format, ReadOptions, Source, read_compact_part, read_network, smaller_form,
    write_compact, write_network,
};

use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::{Entrant, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, duration, figure};
use crate::bench::worker::feasible;
use crate::bench::workload::{Case, Generated};
use crate::family::Family;

const PORTS: usize = 12;
const TIMED_SPLITS: [usize; 3] = [2, 4, 16];
/// Splits that are only checked.
const FINE_SPLITS: [usize; 2] = [100, 500];

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let columns =
        ["network", "nodes", "in saved quarters", "whole", "2 parts", "4", "16", "live, 1 of 16"];
    report.table("Composing saved parts, and swapping one, with 12 ports", &columns);
    let [mut composing, mut swapping, mut kept, mut compacting] = [const { Figures::new() }; 4];
    for case in Case::selected(options)? {
        let network = case.with_ports(PORTS).network()?;
        let whole = feasible(Solver::new().typing(&network))?;
        for count in FINE_SPLITS.into_iter().filter(|&count| count <= network.node_count()) {
            ensure!(agree(&compose(&saved(&network, count)?)?, &whole)?, "{count} parts differ");
        }
        let [two, four, sixteen] = TIMED_SPLITS.map(|count| saved(&network, count));
        let splits = [two?, four?, sixteen?];
        let check = |composed: Result<Typing>| {
            ensure!(agree(&composed?, &whole)?, "{} composes to another typing", case.name());
            Ok(())
        };
        let [two, four, sixteen] =
            splits.each_ref().map(|it| local(options, || compose(it), check));
        let typing = local(options, || feasible(Solver::new().typing(&network)), check);
        let mut swap = swapper(&network)?;
        let live = local(options, &mut swap, |swapped| swapped);
        let [typing, two, four, sixteen, live] =
            race_of(options, [typing, two, four, sixteen, live])?;
        let nodes: usize = splits[1].iter().map(CompactTyping::node_count).sum();
        let each = |over: Option<f64>| over.map(|over| over / 16.0);
        let per_swap = duration(live.seconds().unwrap_or(0.0) / 16.0);
        report.row(&cells![
            case.name(),
            network.node_count(),
            nodes,
            typing,
            two,
            four,
            sixteen,
            per_swap
        ]);
        for (count, timing) in TIMED_SPLITS.into_iter().zip([two, four, sixteen]) {
            composing.push((format!("{} in {count}", case.name()), timing.over(typing)));
        }
        if case.name().contains("9241") {
            swapping.push((case.name(), each(live.over(typing)).map(f64::recip)));
            kept.push((case.name(), Some(100.0 * nodes as f64 / network.node_count() as f64)));
        }
        let quarter = Split::balanced(&network, 4)?;
        compacting
            .push((case.name(), compacting_over_reading(options, quarter.parts()[0].network())?));
    }
    report.target("composing saved parts over typing the whole", Goal::EachAtMost(1.0), &composing);
    report.target("typing the whole over a live swap", Goal::EachAtLeast(5.0), &swapping);
    report.target("percent of nodes in saved quarters", Goal::EachAtMost(5.0), &kept);
    report.target("compacting a quarter over reading it", Goal::EachAtMost(10.0), &compacting);
    growth(options, report)
}

/// The parts as they come back from `.pft` files, shuffled.
fn saved(network: &Network, count: usize) -> Result<Vec<CompactTyping>> {
    let (solver, mut parts) = (Solver::new(), Vec::new());
    for part in Split::balanced(network, count)?.parts() {
        let (typing, mut bytes) = (feasible(solver.compact(part.network()))?, Vec::new());
        write_compact(&smaller_form(&solver, &typing)?, Format::Pft, &mut bytes)?;
        parts.push(
            match read_compact_part([Source::bytes("part.pft", bytes)], &ReadOptions::new())? {
                Content::Compact(typing) => typing,
                Content::Typing(typing) => typing.into(),
                _ => bail!("a saved part is no typing"),
            },
        );
    }
    Rng::with_seed(1).shuffle(&mut parts);
    Ok(parts)
}

fn compose(parts: &[CompactTyping]) -> Result<Typing> {
    let mut assembly = Assembly::new();
    for (index, part) in parts.iter().enumerate() {
        assembly.add(index.to_string(), part);
    }
    Ok(Solver::new().compose(&assembly)?.into_result()?)
}

/// Whether two typings are equal, whatever the order of their ports.
fn agree(first: &Typing, second: &Typing) -> Result<bool> {
    for (set, range) in first.types() {
        if second.type_of(set.iter().map(|port| first.ports()[port].name()))? != range {
            return Ok(false);
        }
    }
    Ok(first.type_count() == second.type_count())
}

/// Work that swaps each of 16 parts in turn and asks for the typing. Each swap halves or restores all of a part's bounds,
/// so that it is never a part that comes out unchanged.
fn swapper(network: &Network) -> Result<impl FnMut() -> Result<()>> {
    let (split, half): (_, Amount) = (Split::balanced(network, 16)?, "0.5".parse()?);
    let mut versions: Vec<[Network; 2]> = Vec::new();
    let mut assembly = Assembly::new();
    for part in split.parts() {
        let mut weaker = part.network().clone();
        for arc in part.network().declared_arcs() {
            let [lower, upper] = [arc.bounds().lower(), arc.bounds().upper()].map(|it| it * &half);
            weaker.set_bounds(arc.id(), Interval::new(lower, upper)?);
        }
        versions.push([weaker, part.network().clone()]);
        assembly.add(part.name(), part.network());
    }
    let mut live = Solver::new().live_assembly(&assembly)?;
    Ok(move || {
        for (position, pair) in versions.iter_mut().enumerate() {
            live.swap(position, &pair[0])?;
            live.typing()?.into_result()?;
            pair.reverse();
        }
        Ok(())
    })
}

fn compacting_over_reading(options: &Options, part: &Network) -> Result<Option<f64>> {
    let mut json = Vec::new();
    write_network(part, Format::Json, &mut json)?;
    let read = || read_network([Source::bytes("part.json", json.clone())], &ReadOptions::new());
    let reading = local(options, read, |read| Ok(read.map(drop)?));
    let [reading, solving] = race_of(options, [reading, compacting(options, part)])?;
    Ok(solving.over(reading))
}

fn compacting<'a>(options: &Options, part: &'a Network) -> Entrant<'a> {
    local(options, || feasible(Solver::new().compact(part)), |typing| typing.map(drop))
}

fn growth(options: &Options, report: &mut Report) -> Result<()> {
    report.table(
        "Compacting with a port for every 100 nodes",
        &["family", "10^4 nodes", "10^5", "ratio"],
    );
    let mut ratios = Figures::new();
    for (name, family) in
        [("strip", Family::Strip), ("planar", Family::Planar), ("sparse", Family::Sparse)]
    {
        if !options.selects(name) {
            continue;
        }
        let [small, large] = [10_000, 100_000].map(|nodes| {
            Generated::new(options, family, 8, nodes)
                .with_ports(options.size(nodes) / 100 + 4)
                .network()
        });
        let (small, large) = (small?, large?);
        let [small, large] = race_of(options, [&small, &large].map(|it| compacting(options, it)))?;
        report.row(&cells![name, small, large, figure(large.over(small))]);
        ratios.push((name.to_owned(), large.over(small)));
    }
    report.target("compacting: time at ten times the size", Goal::EachAtMost(15.0), &ratios);
    Ok(())
}
