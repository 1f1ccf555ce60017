//! Checks that NetworkX, igraph and LEMON read the files that portflow writes.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use portflow::{Amount, Direction, Interval, Network};
use portflow_io::{Format, write_network};
use serde_json::Value;

use crate::peers::{CXX_FLAGS, LEMON, sources};
use crate::tools::{self, pip_install, python};

/// How many networks are written in each format.
const NETWORKS: u64 = 100;
/// The Python libraries compute in floating point.
const TOLERANCE: f64 = 1e-9;

/// A file, and portflow's maximum flow in it.
type Written = (PathBuf, f64);

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    for library in ["networkx", "igraph"] {
        pip_install(library, library)?;
    }
    LEMON.install()?;
    let lemon = scratch.path().join("lemon");
    let mut compiler = Command::new("c++");
    compiler.args(CXX_FLAGS).arg(sources().join("interop.cpp")).args(["-llemon", "-o"]);
    tools::run(compiler.arg(&lemon))?;
    tools::build_portflow()?;

    let graphml = write_files(scratch.path(), "graphml", true)?;
    let dimacs = write_files(scratch.path(), "max", false)?;
    let script = |library: &str| {
        let mut command = python();
        command.arg(sources().join("interop.py")).arg(library);
        command
    };
    compare("NetworkX", "GraphML", script("networkx"), &graphml)?;
    compare("igraph", "GraphML", script("igraph"), &graphml)?;
    compare("igraph", "DIMACS", script("igraph"), &dimacs)?;
    compare("LEMON", "DIMACS", Command::new(lemon), &dimacs)
}

/// Has the command convert each network whose flow is bounded.
fn write_files(folder: &Path, extension: &str, has_fractions: bool) -> Result<Vec<Written>> {
    let (original, mut files) = (folder.join("network.json"), Vec::new());
    let ask = |command: &str, flags: &[&str]| -> Result<Value> {
        let mut portflow = Command::new(tools::portflow());
        portflow.current_dir(folder).arg(command).arg(&original).args(flags).arg("--json");
        let output = portflow.output()?;
        let notes = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{portflow:?} failed: {notes}");
        Ok(serde_json::from_slice(&output.stdout)?)
    };
    for seed in 0..NETWORKS {
        write_network(&network(seed, has_fractions)?, Format::Json, File::create(&original)?)?;
        let answer = ask("flow", &["--value-only"])?;
        let value: Amount = answer["value"].to_string().trim_matches('"').parse()?;
        if value.is_finite() {
            let name = format!("{seed}.{extension}");
            ask("convert", &["-o", &name])?;
            files.push((folder.join(name), value.to_f64()));
        }
    }
    ensure!(!files.is_empty(), "no network has a bounded flow");
    Ok(files)
}

/// Runs a program that prints the maximum flow of each file.
fn compare(peer: &str, format: &str, mut program: Command, files: &[Written]) -> Result<()> {
    let output =
        program.args(files.iter().map(|(path, _)| path)).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{peer} could not read our {format}");
    let text = String::from_utf8(output.stdout)?;
    let mut lines = text.lines();
    for (path, ours) in files {
        let name = path.file_name().unwrap_or_default().display();
        let theirs: f64 =
            lines.next().with_context(|| format!("{peer} skipped {name}"))?.parse()?;
        ensure!((theirs - ours).abs() <= TOLERANCE, "{peer} finds {theirs} in {name}, not {ours}");
    }
    println!("{peer} finds our maximum flow in all {} {format} files", files.len());
    Ok(())
}

/// A small network with one-way, two-way, backward, parallel and unbounded arcs, and up to three ports each way.
fn network(seed: u64, has_fractions: bool) -> Result<Network> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut builder = Network::builder();
    let names = ["mill", "2", "1", "a & <b>", "Zürich", "\"q\"", "port:in0"];
    let nodes = names.map(|name| builder.node(name));
    let capacity = |random: &mut fastrand::Rng| match random.u8(..12) {
        0 => Amount::INFINITY,
        1..4 if has_fractions => Amount::from(random.i32(1..60)) / Amount::from(random.i32(2..8)),
        _ => random.i32(0..20).into(),
    };
    for _ in 0..14 {
        let [from, to] = [(); 2].map(|()| nodes[random.usize(..nodes.len())]);
        let [lower, upper] = [2, 6]
            .map(|odds| if random.u8(..odds) == 0 { Amount::ZERO } else { capacity(&mut random) });
        builder.arc(from, to, Interval::new(-lower, upper)?);
    }
    for direction in [Direction::In, Direction::Out] {
        for index in 0..random.usize(1..=3) {
            let upper = if random.bool() { Amount::INFINITY } else { capacity(&mut random) };
            let node = nodes[random.usize(..nodes.len())];
            builder.port(
                &format!("{direction}{index}"),
                direction,
                node,
                Interval::new(Amount::ZERO, upper)?,
            );
        }
    }
    Ok(builder.build()?)
}
