//! Plain shapes of network that bring out quadratic time, as files for the command.

use std::fs;

use anyhow::Result;
use fastrand::Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

const STRIP_WIDTH: usize = 3;
/// In the style `Fractions`, one node in this many produces, and the others consume.
const PRODUCER_EVERY: usize = 5;
const PORT_EVERY: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Path,
    Ring,
    Ladder,
    Strip,
    Parallel,
    Star,
    Grid,
    /// Each of two nodes, with an input and an output.
    Components,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Random,
    /// Every cut and every path ties with many others.
    Equal,
    /// Many denominators, and a supply at every node.
    Fractions,
    /// A port at every third node.
    Ports,
}

impl Shape {
    pub const ALL: [Self; 8] = [
        Self::Path,
        Self::Ring,
        Self::Ladder,
        Self::Strip,
        Self::Parallel,
        Self::Star,
        Self::Grid,
        Self::Components,
    ];

    fn lines(self, size: usize) -> Vec<[usize; 2]> {
        let mesh = |width: usize, nodes: usize| {
            let along = (width..nodes).map(|node| [node - width, node]);
            let across = (0..nodes).filter(|node| node % width > 0).map(|node| [node - 1, node]);
            along.chain(across).collect()
        };
        match self {
            Self::Path => mesh(1, size),
            Self::Ring => (0..size).map(|node| [node, (node + 1) % size]).collect(),
            Self::Ladder => mesh(2, size),
            Self::Strip => mesh(STRIP_WIDTH, size),
            Self::Parallel => vec![[0, 1]; size],
            Self::Star => (1..size).map(|leaf| [0, leaf]).collect(),
            Self::Grid => mesh(size.isqrt(), size.isqrt().pow(2)),
            Self::Components => (0..size / 2).map(|pair| [2 * pair, 2 * pair + 1]).collect(),
        }
    }

    /// A folder with these files.
    ///
    /// - `net.json` has two-way lines with costs, and the ports `in0` and `out0` among others.
    /// - `rated.json` adds reactances, outage rates, costs of building and times, and asks a little of each output.
    /// - `demands.csv` has a demand from each input to its output, but only one in the style `Ports`.
    /// - `series.csv` has three steps.
    pub fn write(self, style: Style, size: usize, seed: u64) -> Result<TempDir> {
        let (mut rng, lines) = (Rng::with_seed(seed), self.lines(size));
        let last = lines.iter().flatten().copied().max().unwrap_or(0);
        let mut draw = |low: u32, high: u32| match (style, rng.u32(low..=high), rng.u32(2..=2000)) {
            (Style::Equal, ..) => high.to_string(),
            (Style::Fractions, whole, under) => format!("{}/{under}", whole * under + 1),
            (_, whole, _) => whole.to_string(),
        };
        let line = |[from, to]: &[usize; 2]| {
            let (upper, cost) = (draw(50, 100), draw(1, 100));
            json!({"from": from, "to": to, "lower": format!("-{upper}"), "upper": upper, "cost": cost})
        };
        let mut arcs: Vec<Value> = lines.iter().map(line).collect();
        let pairs: Vec<[usize; 2]> = match (self, style) {
            (Self::Components, _) => lines.clone(),
            (Self::Ring, Style::Random | Style::Equal | Style::Fractions) => vec![[0, last / 2]],
            (_, Style::Ports) if last >= PORT_EVERY => {
                let inputs = (0..=last - PORT_EVERY).step_by(2 * PORT_EVERY);
                inputs.map(|input| [input, input + PORT_EVERY]).collect()
            }
            _ => vec![[0, last]],
        };
        for (index, ends) in pairs.iter().enumerate() {
            for ((name, end), node) in [("in", "to"), ("out", "from")].into_iter().zip(ends) {
                let upper = if style == Style::Ports { draw(50, 100) } else { "inf".into() };
                arcs.push(json!({"name": format!("{name}{index}"), end: node, "upper": upper}));
            }
        }
        let supply = |node: usize| match (style, node % PRODUCER_EVERY) {
            (Style::Fractions, 0) => Some(json!({"id": node, "supply": [0, draw(60, 100)]})),
            (Style::Fractions, _) => {
                Some(json!({"id": node, "supply": format!("-{}", draw(1, 10))}))
            }
            // A leaf with nothing to ask for would be dropped at once.
            _ if self == Self::Star && node > 0 => Some(json!({"id": node, "supply": [-5, 0]})),
            _ => None,
        };
        let nodes: Vec<Value> = (0..=last).filter_map(supply).collect();
        let routed = &pairs[..if style == Style::Ports { 1 } else { pairs.len() }];
        let demands: String = routed.iter().map(|[from, to]| format!("{from},{to},1\n")).collect();

        let folder = TempDir::new()?;
        let write = |name: &str, text: String| fs::write(folder.path().join(name), text);
        write("net.json", json!({"nodes": nodes, "arcs": arcs}).to_string())?;
        arcs.iter_mut().for_each(rate);
        write("rated.json", json!({"nodes": nodes, "arcs": arcs}).to_string())?;
        write("demands.csv", format!("from,to,amount\n{demands}"))?;
        write("series.csv", "hours,demand_factor\n1,1\n1,0.5\n1,1.5\n".into())?;
        Ok(folder)
    }
}

fn rate(arc: &mut Value) {
    if arc.get("name").is_none() {
        let fields =
            [("reactance", 0.1), ("outage_rate", 1e-3), ("build_cost", 3.0), ("time", 1.0)];
        fields.into_iter().for_each(|(field, value)| arc[field] = value.into());
    } else if arc.get("from").is_some() {
        arc["lower"] = 10.into();
    }
}
