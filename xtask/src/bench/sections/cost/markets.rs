//! Generated problems: random arcs or a grid, some nodes that trade in pairs, and a dear ring that keeps it feasible.

use anyhow::Result;
use fastrand::Rng;
use portflow::{Cost, Network, NetworkBuilder, NodeId};

#[derive(Debug, Clone, Copy)]
pub enum Market {
    Random { nodes: usize, arcs: usize },
    Grid { width: usize, length: usize },
}

const DEAREST: i64 = 10_000;

impl Market {
    /// About a hundredth of the size.
    pub fn quick(self) -> Self {
        match self {
            Self::Random { nodes, arcs } => Self::Random { nodes: nodes / 100, arcs: arcs / 100 },
            Self::Grid { width, length } => Self::Grid { width, length: length.div_ceil(100) },
        }
    }

    pub fn network(self, seed: u64) -> Result<Network> {
        let mut rng = Rng::with_seed(seed);
        let (nodes, ends): (usize, Vec<[usize; 2]>) = match self {
            Self::Random { nodes, arcs } => {
                (nodes, (0..arcs).map(|_| [rng.usize(..nodes), rng.usize(..nodes)]).collect())
            }
            Self::Grid { width, length } => {
                let along = (width..width * length).map(|node| [node - width, node]);
                let across = (0..width * length).filter(|node| node % width > 0);
                let lines = along.chain(across.map(|node| [node - 1, node]));
                (width * length, lines.clone().chain(lines.map(|[from, to]| [to, from])).collect())
            }
        };
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
        let mut traders = rng.choose_multiple(0..nodes, 2 * nodes.isqrt());
        rng.shuffle(&mut traders);
        let mut total = 0;
        for pair in traders.chunks(2) {
            let amount = rng.i64(1..2_000);
            builder.supply(NodeId::new(pair[0]), amount..=amount);
            builder.supply(NodeId::new(pair[1]), -amount..=-amount);
            total += amount;
        }
        let priced = ends.into_iter().map(|ends| (ends, rng.i64(1..=1_000), rng.i64(1..=DEAREST)));
        let ring = (0..nodes).map(|node| ([node, (node + 1) % nodes], total, DEAREST));
        for ([from, to], capacity, price) in priced.chain(ring) {
            let arc = builder.arc(NodeId::new(from), NodeId::new(to), 0..=capacity);
            builder.cost(arc, Cost::per_unit(price));
        }
        Ok(builder.build()?)
    }
}
