//! Legal but awkward networks: loops, parallels, negative, forced and infinite bounds, supplies and loose pieces.

use fastrand::Rng;
use portflow_graph::{Amount, Direction, Interval, Network, NetworkBuilder, NodeId};

use crate::Shape;

/// An awkward network small enough for brute force: at most 7 nodes and 4 ports. About a quarter are infeasible.
pub fn awkward(seed: u64) -> Network {
    let mut rng = Rng::with_seed(seed ^ 0x5eed);
    let nodes = rng.usize(1..=7);
    awkward_of_size(seed, nodes, rng.usize(..=2 * nodes), rng.usize(..=4))
}

/// An awkward network with exactly this many nodes, inner arcs and ports. Ports are named `p0`, `p1` and so on.
pub fn awkward_of_size(seed: u64, nodes: usize, arcs: usize, ports: usize) -> Network {
    let mut rng = Rng::with_seed(seed ^ 0xa2c5);
    let edges = (0..arcs).map(|_| [rng.u32(..nodes as u32), rng.u32(..nodes as u32)]).collect();
    awkward_on(seed, &Shape { nodes, edges, ..Shape::default() }, ports)
}

/// Awkward bounds, supplies and ports on a given shape, whose positions are kept.
pub fn awkward_on(seed: u64, shape: &Shape, ports: usize) -> Network {
    let mut rng = Rng::with_seed(seed);
    // Forced flows are rare enough, at any size, that most networks stay feasible.
    let forced = [0, 0, 1, 3][rng.usize(..4)] as f64 / (shape.edges.len() + ports + 3) as f64;
    let style = Style { forced, symmetric: rng.u8(..6) == 0, fractions: rng.u8(..5) == 0 };
    let supplies = if rng.u8(..3) == 0 { rng.usize(1..=1 + shape.nodes / 3) } else { 0 };

    let mut builder: NetworkBuilder = shape.builder();
    for &[from, to] in &shape.edges {
        let mut ends = [from, to].map(|node| NodeId::new(node as usize));
        rng.shuffle(&mut ends);
        builder.arc(ends[0], ends[1], style.bounds(&mut rng));
    }
    for port in 0..ports {
        let direction = [Direction::In, Direction::Out, Direction::Both][rng.usize(..3)];
        let bounds = match rng.bool() {
            true if style.symmetric || direction == Direction::Both => Interval::UNBOUNDED,
            true => Interval::NON_NEGATIVE,
            false => style.bounds(&mut rng),
        };
        builder.port(&format!("p{port}"), direction, NodeId::new(rng.usize(..shape.nodes)), bounds);
    }
    for _ in 0..supplies {
        let range = style.bounds(&mut rng);
        builder
            .supply(NodeId::new(rng.usize(..shape.nodes)), if rng.bool() { range } else { -range });
    }
    builder.build().expect("the network is legal")
}

/// The network with capacities on some of its nodes: at least one, and up to about a third.
pub fn capped(network: &Network, seed: u64) -> Network {
    let mut rng = Rng::with_seed(seed ^ 0xca99);
    let style = Style { forced: 0.0, symmetric: false, fractions: rng.u8(..5) == 0 };
    let nodes = network.declared_nodes().len();
    let mut builder = network.clone().into_builder();
    for _ in 0..rng.usize(1..=1 + nodes / 3) {
        let capacity = style.magnitude(&mut rng).min(12.into());
        builder.node_capacity(NodeId::new(rng.usize(..nodes)), capacity);
    }
    builder.build().expect("the network is legal")
}

struct Style {
    /// The chance that bounds exclude zero.
    forced: f64,
    symmetric: bool,
    fractions: bool,
}

impl Style {
    fn bounds(&self, rng: &mut Rng) -> Interval {
        let upper = self.magnitude(rng);
        let (lower, upper) = if self.symmetric {
            (-&upper, upper)
        } else if rng.f64() < self.forced {
            let least = Amount::from(rng.u8(1..4));
            let most = least.checked_add(&upper).expect("the least is finite");
            if rng.u8(..4) == 0 { (-most, -least) } else { (least, most) }
        } else {
            match rng.u8(..4) {
                0 => (-&upper, upper),
                1 => (-self.magnitude(rng), upper),
                _ => (Amount::ZERO, upper),
            }
        };
        Interval::new(lower, upper).expect("the ends are in order")
    }

    fn magnitude(&self, rng: &mut Rng) -> Amount {
        if rng.u8(..9) == 0 {
            return Amount::INFINITY;
        }
        let divisor = if self.fractions { [1, 3, 4, 10][rng.usize(..4)] } else { 1 };
        Amount::from(rng.u8(..12)).checked_div(&divisor.into()).expect("the divisor is not zero")
    }
}

/// The network with every bound and supply multiplied by a positive `factor`.
pub fn scaled(network: &Network, factor: &Amount) -> Network {
    let times = |range: &Interval| {
        let [lower, upper] = [range.lower(), range.upper()]
            .map(|end| end.checked_mul(factor).expect("the factor is positive"));
        Interval::new(lower, upper).expect("the factor is positive")
    };
    let mut result = network.clone();
    network.arcs().for_each(|arc| result.set_bounds(arc.id(), times(arc.bounds())));
    network.supplies().for_each(|(node, range)| result.set_supply(node, Some(times(range))));
    result
}
