//! The textbook families of maximum-flow problems, as one-way arcs between numbered nodes.

use std::f64::consts::TAU;

use fastrand::Rng;
use portflow_graph::{Direction, Interval, Network, NetworkBuilder, NodeId};

const SOURCE: usize = 0;
const SINK: usize = 1;
/// The first node that is neither.
const FIRST: usize = 2;

/// A maximum-flow problem from node 0 to node 1, as a DIMACS file would list it.
#[derive(Debug, Clone, Default)]
pub struct Textbook {
    /// The tail, the head and the capacity of each arc.
    pub arcs: Vec<(usize, usize, i64)>,
}

impl Textbook {
    /// Goldfarb and Grigoriadis's roomy square frames, each joined to the next by a random matching.
    pub fn frames(seed: u64, side: usize, depth: usize) -> Self {
        let (mut rng, mut problem) = (Rng::with_seed(seed), Self::default());
        let area = side * side;
        let roomy = 10_000 * area as i64;
        for frame in 0..depth {
            problem.add_lattice(FIRST + frame * area, &[side, side], || roomy);
        }
        let mut places: Vec<usize> = (0..area).collect();
        for first in (0..depth - 1).map(|frame| FIRST + frame * area) {
            rng.shuffle(&mut places);
            for (from, to) in places.iter().enumerate() {
                problem.arcs.push((first + from, first + area + to, rng.i64(1..=10_000)));
            }
        }
        problem.arcs.extend([(SOURCE, FIRST, roomy), (FIRST + area * depth - 1, SINK, roomy)]);
        problem
    }

    /// A random level graph: three arcs from each node to the next column.
    pub fn levels(seed: u64, rows: usize, columns: usize) -> Self {
        let (mut rng, last) = (Rng::with_seed(seed), rows * (columns - 1));
        let onward = |tail: usize| {
            let head = (tail / rows + 1) * rows + rng.usize(..rows);
            (FIRST + tail, FIRST + head, rng.i64(1..=10_000))
        };
        let mut arcs: Vec<_> = (0..3 * last).map(|arc| arc / 3).map(onward).collect();
        arcs.extend((0..rows).map(|row| (SOURCE, FIRST + row, 30_000)));
        arcs.extend((0..rows).map(|row| (FIRST + last + row, SINK, 30_000)));
        Self { arcs }
    }

    /// A bipartite matching in which each of `size` nodes has four random partners.
    pub fn matching(seed: u64, size: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let partner = |arc: usize| (FIRST + arc / 4, FIRST + size + rng.usize(..size), 1);
        let mut arcs: Vec<_> = (0..4 * size).map(partner).collect();
        arcs.extend((0..size).map(|node| (SOURCE, FIRST + node, 1)));
        arcs.extend((0..size).map(|node| (FIRST + size + node, SINK, 1)));
        Self { arcs }
    }

    /// Segmenting a noisy picture with these sides: every cell leans to the source or to the sink.
    pub fn picture(seed: u64, sides: &[usize]) -> Self {
        let (mut rng, mut problem) = (Rng::with_seed(seed), Self::default());
        problem.add_lattice(FIRST, sides, || rng.i64(5..30));
        let lean = |cell: usize| {
            let waves = axes(sides).map(|(side, stride)| (cell / stride % side) as f64 / 9.0);
            let noise = (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
            (FIRST + cell, (10.0 * waves.map(f64::sin).sum::<f64>() + 40.0 * noise) as i64)
        };
        let leans: Vec<_> = (0..sides.iter().product()).map(lean).collect();
        let leaning = |sign: i64| leans.iter().filter(move |(_, lean)| lean.signum() == sign);
        problem.arcs.extend(leaning(1).map(|&(cell, lean)| (SOURCE, cell, lean)));
        problem.arcs.extend(leaning(-1).map(|&(cell, lean)| (cell, SINK, -lean)));
        problem
    }

    /// An arc from each of at least two nodes to every later one. The source is the first, and the sink the last.
    pub fn dense(seed: u64, nodes: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let order: Vec<usize> = [SOURCE].into_iter().chain(FIRST..nodes).chain([SINK]).collect();
        let pairs = (0..nodes).flat_map(|from| (from + 1..nodes).map(move |to| (from, to)));
        let arcs = pairs.map(|(from, to)| (order[from], order[to], rng.i64(1..100_000)));
        Self { arcs: arcs.collect() }
    }

    /// A grid strip with an arc each way, numbered column by column and listed node by node.
    pub fn strip(seed: u64, width: usize, length: usize) -> Self {
        let (mut rng, mut arcs) = (Rng::with_seed(seed), Vec::new());
        for axis in axes(&[length, width]) {
            for (from, to) in neighbours(width * length, axis) {
                let capacity = rng.i64(1..=1000);
                arcs.push((FIRST + from, FIRST + to, capacity));
                arcs.push((FIRST + to, FIRST + from, capacity));
            }
        }
        arcs.extend((0..width).map(|row| (SOURCE, FIRST + row, 10_000)));
        arcs.extend((0..width).map(|row| (FIRST + width * (length - 1) + row, SINK, 10_000)));
        arcs.sort_by_key(|&(tail, ..)| tail);
        Self { arcs }
    }

    /// The network, with the port `s` at the source and `t` at the sink.
    pub fn network(&self) -> Network {
        let last = self.arcs.iter().fold(SINK, |last, &(from, to, _)| last.max(from).max(to));
        let mut builder = NetworkBuilder::with_numbered_nodes(last + 1);
        for &(from, to, capacity) in &self.arcs {
            builder.arc(NodeId::new(from), NodeId::new(to), 0..=capacity);
        }
        builder.port("s", Direction::In, NodeId::new(SOURCE), Interval::NON_NEGATIVE);
        builder.port("t", Direction::Out, NodeId::new(SINK), Interval::NON_NEGATIVE);
        builder.build().expect("the network is legal")
    }

    /// Adds a grid whose cells are numbered from `first`: along each axis all arcs forwards, then all arcs back.
    fn add_lattice(&mut self, first: usize, sides: &[usize], mut capacity: impl FnMut() -> i64) {
        for axis in axes(sides) {
            let pairs = neighbours(sides.iter().product(), axis);
            for (from, to) in pairs.clone().chain(pairs.map(|(from, to)| (to, from))) {
                self.arcs.push((first + from, first + to, capacity()));
            }
        }
    }
}

/// The length of each axis of a grid, and how far apart in number its neighbours are.
fn axes(sides: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    (0..sides.len()).map(|axis| (sides[axis], sides[axis + 1..].iter().product()))
}

fn neighbours(
    cells: usize,
    (side, stride): (usize, usize),
) -> impl Iterator<Item = (usize, usize)> + Clone {
    let inside = (0..cells).filter(move |cell| cell / stride % side + 1 < side);
    inside.map(move |cell| (cell, cell + stride))
}
