//! Small seeded networks with every awkward thing that physics must handle.

use fastrand::Rng;
use portflow::{Amount, Cost, Direction, Field, Interval, Network, NetworkBuilder, NodeId, Supply};

pub(crate) fn number(text: &str) -> Amount {
    text.parse().unwrap()
}

fn pick(rng: &mut Rng, texts: &[&str]) -> Amount {
    number(texts[rng.usize(..texts.len())])
}

fn cost(rng: &mut Rng) -> Cost {
    let price = rng.i32(1..9);
    match rng.u8(..3) {
        0 => Cost::points(
            [[-2, 7 - 2 * price], [3, 7 + 3 * price], [5, 13 + 5 * price]]
                .map(|it| it.map(Into::into)),
        ),
        1 => Cost::two_way(price, rng.i32(0..4)),
        _ => Cost::linear(price),
    }
}

fn add_arc(builder: &mut NetworkBuilder, rng: &mut Rng, nodes: &[NodeId]) {
    let [from, to, third] = [(); 3].map(|()| nodes[rng.usize(..nodes.len())]);
    let upper = pick(rng, &["0", "2", "4", "5", "7", "9", "12", "12", "inf"]);
    let lower = if rng.u8(..9) == 0 { Amount::ZERO } else { -&upper };
    let (is_one_way, is_finite) = (lower.is_zero(), upper.is_finite());
    let arc = builder.arc(from, to, Interval::new(lower, upper).unwrap());
    match rng.u8(..12) {
        0 => {}
        1 if is_finite && is_one_way => builder.field(arc, Field::Efficiency, 3),
        1 | 2 if is_finite => builder.field(arc, Field::Efficiency, pick(rng, &["0.5", "0.9"])),
        3 if is_finite => {
            builder.further_end(arc, third, pick(rng, &["0.25", "-0.25"]));
            builder.field(arc, Field::FixedLoss, pick(rng, &["0", "0.5"]));
        }
        kind => {
            let reactance = pick(rng, &["0", "-0.0317", "0.1", "0.1", "0.2", "0.3", "0.7"]);
            if kind == 4 && !reactance.is_zero() {
                builder.field(arc, Field::Shift, pick(rng, &["0.05", "-0.1"]));
            } else if kind == 5 {
                builder.field(arc, Field::AngleMax, number("0.3"));
                builder.field(arc, Field::AngleMin, number("-0.4"));
            }
            builder.field(arc, Field::Reactance, reactance);
        }
    }
    if rng.u8(..7) == 0 {
        builder.cost(arc, Cost::two_way(rng.i32(0..4), rng.i32(0..4)));
    }
}

/// Its ports are `a` (in), `b` (out) and `c` (both).
pub(crate) fn grid(seed: u64) -> Network {
    let (rng, mut builder) = (&mut Rng::with_seed(seed), Network::builder());
    let nodes: Vec<NodeId> =
        (0..rng.usize(2..7)).map(|node| builder.node(node.to_string())).collect();
    (0..2 * nodes.len() - 1).for_each(|_| add_arc(&mut builder, rng, &nodes));
    let [a, b, c] = [(); 3].map(|()| nodes[rng.usize(..nodes.len())]);
    builder.port("a", Direction::In, a, rng.i32(-9..3).max(0)..=rng.i32(3..25));
    builder.port("b", Direction::Out, b, rng.i32(-5..3).max(0)..=rng.i32(3..25));
    builder.port("c", Direction::Both, c, -rng.i32(0..4)..=rng.i32(0..4));
    for &node in &nodes {
        for _ in 0..rng.u8(..3) {
            let size = rng.i32(1..7);
            let range = rng.choice([
                0..=2 * size,
                0..=size,
                -size..=-size,
                -size - 2..=-size,
                size..=size + 1,
            ]);
            builder.separate_supply(
                node,
                Supply::new(range.unwrap().try_into().unwrap()).costing(cost(rng)),
            );
        }
        if rng.u8(..8) == 0 {
            builder.node_capacity(node, rng.i32(3..12));
        }
    }
    builder.build().unwrap()
}
