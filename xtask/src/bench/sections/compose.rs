//! Composing a chain of saved parts.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use portflow::{Assembly, Direction, Network, Solver, Typing};
use portflow_io::{Content, Format, ReadOptions, Source, read_part, write_typing};
use portflow_testkit::Shape;

use super::growth::LINEAR;
use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::{Timing, race_of};
use crate::bench::report::{Goal, Report, cells, figure};
use crate::bench::worker::{feasible, pool};

/// How many ports a part has at each end.
const WIDTH: usize = 4;

/// Saves `count` different strips whose ports' names chain them, and types the whole chain as one network.
fn save_chain(folder: &Path, count: usize, seed: u64) -> Result<(Vec<PathBuf>, Typing)> {
    let (shape, mut whole, mut paths) = (Shape::strip(WIDTH, 3), Network::builder(), Vec::new());
    for index in 0..count {
        let mut part = shape.lines(seed + index as u64);
        let in_whole = |node: portflow::NodeId| format!("{index}:{}", node.index());
        for arc in part.draft().arcs() {
            let [from, to] =
                [arc.from(), arc.to()].map(|end| in_whole(end.expect("a line has two ends")));
            whole.arc(from, to, arc.bounds().clone());
        }
        for (joint, nodes) in [(index, &shape.sources), (index + 1, &shape.sinks)] {
            for (row, &node) in nodes.iter().enumerate() {
                let (name, node) =
                    (format!("j{joint}r{row}"), portflow::NodeId::new(node as usize));
                part.port(&name, Direction::Both, node, ..);
                whole.arc(&name, in_whole(node), ..);
                if joint == 0 || joint == count {
                    whole.port(&name, Direction::Both, &name, ..);
                }
            }
        }
        let path = folder.join(format!("{index}.pft"));
        write_typing(
            &feasible(Solver::new().typing(&part.build()?))?,
            Format::Pft,
            File::create(&path)?,
        )?;
        paths.push(path);
    }
    Ok((paths, feasible(Solver::new().typing(&whole.build()?))?))
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<Typing>> {
    let read = |path: &PathBuf| match read_part([Source::path(path)], &ReadOptions::new())? {
        Content::Typing(typing) => Ok(typing),
        _ => bail!("{} is not a typing", path.display()),
    };
    paths.iter().map(read).collect()
}

fn compose(parts: &[Typing]) -> Result<Typing> {
    let mut assembly = Assembly::new();
    for (index, part) in parts.iter().enumerate() {
        assembly.add(index.to_string(), part);
    }
    Ok(Solver::new().compose(&assembly)?.into_result()?)
}

/// The times to read the parts, and to compose them on one thread and on two.
fn time_chain(options: &Options, count: usize) -> Result<[Timing; 3]> {
    let folder = tempfile::tempdir()?;
    let (paths, whole) = save_chain(folder.path(), count, options.seed.unwrap_or(1))?;
    let (parts, pools) = (read_all(&paths)?, [pool(1)?, pool(2)?]);
    let [one, two] = pools.each_ref().map(|pool| {
        local(
            options,
            || pool.install(|| compose(&parts)),
            |composed| {
                ensure!(composed? == whole, "the composed typing differs from the whole network's");
                Ok(())
            },
        )
    });
    race_of(options, [local(options, || read_all(&paths), |parts| parts.map(drop)), one, two])
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    if !options.selects("chain") {
        return Ok(());
    }
    let columns = [
        "parts",
        "reading, 1 thread",
        "composing, 1 thread",
        "composing, 2 threads",
        "composing over reading",
    ];
    report.table("A chain of saved 8-port parts", &columns);
    let mut measure = |count: usize| {
        let [reading, one, two] = time_chain(options, count)?;
        report.row(&cells![count, reading, one, two, figure(one.over(reading))]);
        Ok::<_, anyhow::Error>([reading, one])
    };
    let ([_, short], [reading, long]) =
        (measure(options.size(1_000))?, measure(options.size(10_000))?);
    let chain = |value| vec![("chain".to_owned(), value)];
    report.target("composing: time at ten times the parts", LINEAR, &chain(long.over(short)));
    report.target(
        "composing over reading, one thread",
        Goal::EachAtMost(1.0),
        &chain(long.over(reading)),
    );
    Ok(())
}
