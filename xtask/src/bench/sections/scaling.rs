//! Every command at ten times the size, on the shapes that bring out quadratic time.

use std::fs;
use std::io::read_to_string;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use fastrand::Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::bench::Options;
use crate::bench::race::{Entrant, Lap, Timing, race_of};
use crate::bench::report::{Figures, Goal, Report, figure};
use crate::tools::build_portflow;

const NODES: [usize; 2] = [3_000, 30_000];
/// No command that is linear comes near this many seconds.
const LONGEST: f64 = 5.0;
const STRIP_WIDTH: usize = 3;

/// Each runs in a folder that [`Shape::write`] has filled.
const COMMANDS: [&str; 23] = [
    "convert net.json -o out.graphml",
    "plan net.json",
    "type net.json",
    "type net.json -o out.pft",
    "check net.json in0=1",
    "compare net.json net.json",
    "compose x=net.json y=net.json --bind x.out0=y.in0",
    "reduce net.json -o out.json",
    "split net.json --parts 4 -o parts",
    "flow net.json",
    "flow net.json --all-cuts --top 2",
    "flow net.json --between demands.csv",
    "outages net.json",
    "outages net.json --nodes",
    "outages net.json --upgrades",
    "outages net.json --serve",
    "serve net.json",
    "serve net.json --growth",
    "cuts net.json",
    "cuts net.json --tree",
    "cost net.json --max",
    "route net.json --demands demands.csv",
    "report net.json -o out.html",
];

#[derive(Clone, Copy)]
enum Shape {
    Strip,
    Star,
    Components,
}

const SHAPES: [(&str, Shape); 3] =
    [("strip", Shape::Strip), ("star", Shape::Star), ("tiny components", Shape::Components)];

impl Shape {
    /// The two-way lines, and the nodes of each input and its output.
    fn layout(self, nodes: usize) -> [Vec<[usize; 2]>; 2] {
        match self {
            Self::Strip => {
                let along = (STRIP_WIDTH..nodes).map(|node| [node - STRIP_WIDTH, node]);
                let across = (0..nodes).filter(|node| node % STRIP_WIDTH > 0);
                [along.chain(across.map(|node| [node - 1, node])).collect(), vec![[0, nodes - 1]]]
            }
            Self::Star => [(1..nodes).map(|leaf| [0, leaf]).collect(), vec![[0, 1]]],
            Self::Components => {
                let pairs: Vec<_> = (0..nodes / 2).map(|pair| [2 * pair, 2 * pair + 1]).collect();
                [pairs.clone(), pairs]
            }
        }
    }

    fn write(self, nodes: usize, seed: u64) -> Result<TempDir> {
        let (mut rng, [lines, ports]) = (Rng::with_seed(seed), self.layout(nodes));
        let line = |[from, to]: &[usize; 2]| {
            let (upper, cost) = (rng.i32(10..1000), rng.i32(1..100));
            json!({"from": from, "to": to, "lower": -upper, "upper": upper, "cost": cost})
        };
        let mut arcs: Vec<Value> = lines.iter().map(line).collect();
        for (index, [input, output]) in ports.iter().enumerate() {
            arcs.push(json!({"name": format!("in{index}"), "to": input, "upper": "inf"}));
            let name = format!("out{index}");
            arcs.push(json!({"name": name, "from": output, "lower": 1, "upper": "inf"}));
        }
        // A leaf with nothing to ask for would be dropped at once.
        let towns = (2..nodes).filter(|_| matches!(self, Self::Star));
        let towns: Vec<Value> = towns.map(|id| json!({"id": id, "supply": [-5, -1]})).collect();
        let demands: String = ports.iter().map(|[from, to]| format!("{from},{to},1\n")).collect();

        let folder = TempDir::new()?;
        let network = json!({"nodes": towns, "arcs": arcs});
        fs::write(folder.path().join("net.json"), network.to_string())?;
        fs::write(folder.path().join("demands.csv"), format!("from,to,amount\n{demands}"))?;
        Ok(folder)
    }
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let (binary, sizes) = (build_portflow()?, NODES.map(|nodes| options.size(nodes)));
    let title = format!("Every command, reading included, on {} and {} nodes", sizes[0], sizes[1]);
    report.table(&title, &[&["command"], &SHAPES.map(|(name, _)| name)[..]].concat());
    let write = |shape: Shape| {
        let [small, large] = sizes.map(|nodes| shape.write(nodes, options.seed.unwrap_or(1)));
        anyhow::Ok([small?, large?])
    };
    let folders: Vec<_> = SHAPES.iter().map(|&(_, shape)| write(shape)).collect::<Result<_>>()?;
    let mut growths = Figures::new();
    for command in COMMANDS.into_iter().filter(|command| options.selects(command)) {
        let mut row = vec![format!("`{command}`")];
        for ((shape, _), folders) in SHAPES.iter().zip(&folders) {
            let entrants = folders.each_ref().map(|folder| {
                Entrant::new(format!("`{command}` on the {shape}"), |patience: f64| {
                    time(&binary, command, folder.path(), patience.min(LONGEST))
                })
            });
            let [small, large] = race_of(options, entrants)?;
            let growth = match large {
                Timing::TimedOut(_) => Some(f64::INFINITY),
                _ => large.over(small),
            };
            row.push(format!("{small}, {large}: **{}**", figure(growth)));
            growths.push((format!("`{command}`, {shape}"), growth));
        }
        report.row(&row);
    }
    report.target("every command: time at ten times the size", Goal::EachAtMost(15.0), &growths);
    Ok(())
}

/// One run, which must give a yes or a no.
fn time(binary: &Path, arguments: &str, folder: &Path, patience: f64) -> Result<Timing> {
    let mut command = Command::new(binary);
    command.args(["--quiet", "--json"]).args(arguments.split(' ')).current_dir(folder);
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let (notes, (sender, ended)) = (child.stderr.take().expect("it is piped"), mpsc::channel());
    std::thread::spawn(move || sender.send(read_to_string(notes)));
    let Ok(notes) = ended.recv_timeout(Duration::from_secs_f64(patience)) else {
        child.kill()?;
        child.wait()?;
        return Ok(Timing::TimedOut(patience));
    };
    let status = child.wait()?;
    ensure!(matches!(status.code(), Some(0 | 1)), "it ended with {status}: {}", notes?);
    Ok(Timing::Took(Lap { seconds: start.elapsed().as_secs_f64(), ..Lap::default() }))
}
