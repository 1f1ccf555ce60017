//! The networks that are timed, as recipes that another process can follow.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::{Direction, Network, NetworkBuilder, NodeId};
use portflow_io::{ReadOptions, Source, read_network};
use portflow_testkit::Shape;
use portflow_testkit::families::Textbook;
use serde::{Deserialize, Serialize};

use super::Options;
use crate::family::Family;

use crate::tools::read_json;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Workload {
    /// A file, with what `--in`, `--out` and `--port` would be given.
    File { path: PathBuf, inputs: Vec<String>, outputs: Vec<String>, two_way: Vec<String> },
    /// A maximum-flow problem.
    Flow(Generated),
    /// One of the textbook families, much smaller if `is_quick`.
    Textbook { family: Classic, seed: u64, is_quick: bool },
    /// Equal components, each with two-way ports at random nodes.
    Ports { each: Generated, ports: usize, copies: usize },
}

/// A [`Textbook`] family with its sizes.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Classic {
    Frames { side: usize, depth: usize },
    Levels { rows: usize, columns: usize },
    Matching { size: usize },
    Picture { side: usize, dimensions: usize },
    Dense { nodes: usize },
    Strip { width: usize, length: usize },
}

impl Classic {
    fn problem(self, seed: u64, is_quick: bool) -> Textbook {
        let size = |full: usize| if is_quick { (full / 10).max(3) } else { full };
        match self {
            Self::Frames { side, depth } => Textbook::frames(seed, size(side), size(depth)),
            Self::Levels { rows, columns } => Textbook::levels(seed, size(rows), size(columns)),
            Self::Matching { size: each } => Textbook::matching(seed, size(size(each))),
            Self::Picture { side, dimensions } => {
                Textbook::picture(seed, &vec![size(side); dimensions])
            }
            Self::Dense { nodes } => Textbook::dense(seed, size(nodes)),
            Self::Strip { width, length } => Textbook::strip(seed, width, size(size(length))),
        }
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Generated {
    pub family: Family,
    pub nodes: usize,
    pub width: usize,
    pub seed: u64,
    pub is_shuffled: bool,
}

impl Generated {
    /// In the family's own order. `nodes` is the size in a full run.
    pub fn new(options: &Options, family: Family, width: usize, nodes: usize) -> Self {
        let seed = options.seed.unwrap_or(1);
        Self { family, nodes: options.size(nodes), width, seed, is_shuffled: false }
    }

    pub fn shuffled(self) -> Self {
        Self { is_shuffled: true, ..self }
    }

    pub fn shape(&self) -> Shape {
        let shape = self.family.shape(self.nodes, self.width, self.seed);
        // A drawing would be a hint that the peers do not get.
        if self.is_shuffled {
            shape.shuffled(self.seed)
        } else {
            Shape { positions: Vec::new(), ..shape }
        }
    }

    pub fn with_ports(self, ports: usize) -> Workload {
        Workload::Ports { each: self, ports, copies: 1 }
    }
}

impl Workload {
    /// A file with only the ports that it declares.
    pub fn file(path: &Path) -> Self {
        let (inputs, outputs, two_way) = Default::default();
        Self::File { path: path.to_owned(), inputs, outputs, two_way }
    }

    pub fn network(&self) -> Result<Network> {
        match self {
            Self::File { path, inputs, outputs, two_way } => {
                let mut options = ReadOptions::new();
                for (direction, ports) in
                    [(Direction::In, inputs), (Direction::Out, outputs), (Direction::Both, two_way)]
                {
                    options =
                        ports.iter().fold(options, |options, port| options.port(direction, port));
                }
                Ok(read_network([Source::path(path)], &options)?.into_network())
            }
            Self::Flow(generated) => Ok(generated.shape().network(generated.seed)),
            Self::Textbook { family, seed, is_quick } => {
                Ok(family.problem(*seed, *is_quick).network())
            }
            Self::Ports { each, ports, copies } => copies_with_ports(each, *ports, *copies),
        }
    }
}

fn copies_with_ports(each: &Generated, ports: usize, copies: usize) -> Result<Network> {
    let lines = each.shape().lines(each.seed).build()?;
    let places = Rng::with_seed(each.seed).choose_multiple(lines.nodes(), ports);
    let mut builder = NetworkBuilder::with_numbered_nodes(copies * lines.node_count());
    for copy in 0..copies {
        let moved = |node: NodeId| NodeId::new(copy * lines.node_count() + node.index());
        for arc in lines.arcs() {
            let [from, to] =
                [arc.from(), arc.to()].map(|end| moved(end.expect("a line has two ends")));
            builder.arc(from, to, arc.bounds().clone());
        }
        for (index, &place) in places.iter().enumerate() {
            builder.port(&format!("p{}", copy * ports + index), Direction::Both, moved(place), ..);
        }
    }
    Ok(builder.build()?)
}

/// A real network, and the nodes to put ports on.
#[derive(Debug, Deserialize)]
pub struct Case {
    file: PathBuf,
    ports: Vec<String>,
}

impl Case {
    /// The cases of the data folder that the filter selects. Without a data folder there are none.
    pub fn selected(options: &Options) -> Result<Vec<Self>> {
        let Some(data) = &options.data else { return Ok(Vec::new()) };
        let mut cases: Vec<Self> = read_json(&data.join("cases/bench.json"))?;
        cases.retain(|case| options.selects(&case.name()));
        for case in &mut cases {
            case.file = data.join(&case.file);
            ensure!(case.ports.len() >= 16, "{} needs 16 ports", case.name());
            if let Some(seed) = options.seed {
                case.ports = case.draw_ports(seed).with_context(|| case.name())?;
            }
        }
        Ok(cases)
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn name(&self) -> String {
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        stem.trim_start_matches("pglib_opf_").trim_end_matches("_net").to_owned()
    }

    /// Nodes that flow can enter by two arcs and leave by two. A port on a leaf would be settled by its one arc.
    fn draw_ports(&self, seed: u64) -> Result<Vec<String>> {
        let network = Workload::file(&self.file).network()?;
        let mut ways = vec![[0; 2]; network.node_count()];
        for arc in network.arcs() {
            let (Some(from), Some(to)) = (arc.from(), arc.to()) else { continue };
            for (from, to, bound) in
                [(from, to, arc.bounds().upper()), (to, from, arc.bounds().lower())]
            {
                ways[from.index()][0] += usize::from(!bound.is_zero());
                ways[to.index()][1] += usize::from(!bound.is_zero());
            }
        }
        let mut nodes: Vec<NodeId> = network
            .nodes()
            .filter(|node| ways[node.index()].iter().all(|&ways| ways >= 2))
            .collect();
        ensure!(nodes.len() >= self.ports.len(), "too few nodes to draw ports from");
        Rng::with_seed(seed).shuffle(&mut nodes);
        Ok(nodes[..self.ports.len()]
            .iter()
            .map(|&node| network.node_name(node).into_owned())
            .collect())
    }

    /// Two-way ports on the first nodes.
    pub fn with_ports(&self, count: usize) -> Workload {
        let (inputs, outputs) = Default::default();
        Workload::File {
            path: self.file.clone(),
            inputs,
            outputs,
            two_way: self.ports[..count].to_vec(),
        }
    }

    /// The flow from the first `size` nodes to the next `size`.
    pub fn between_groups(&self, size: usize) -> Workload {
        let group = |name: &str, first: usize| {
            vec![format!("{name}={}", self.ports[first..][..size].join(","))]
        };
        let (inputs, outputs) = (group("sources", 0), group("sinks", size));
        Workload::File { path: self.file.clone(), inputs, outputs, two_way: Vec::new() }
    }
}
