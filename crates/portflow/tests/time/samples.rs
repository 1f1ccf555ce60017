//! Seeded networks with series.

use std::sync::Arc;

use fastrand::Rng;
use portflow::{
    Amount, ArcId, Direction, Element, Field, Interval, Network, Series, Supply, Target,
};

pub(crate) fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

pub(crate) fn range(lower: i32, upper: i32) -> Interval {
    (lower..=upper).try_into().unwrap()
}

pub(crate) fn column(values: impl IntoIterator<Item = i32>) -> Arc<[Amount]> {
    values.into_iter().map(Amount::from).collect()
}

pub(crate) fn unit(size: i32, rate: &str) -> Supply {
    Supply::new(range(0, size)).with_field(Field::OutageRate, amount(rate))
}

/// A few nodes, with at most `failing` supplies and arcs that can fail. With `is_wide`, no arc can bind.
pub(crate) fn failing(random: &mut Rng, mut failing: usize, is_wide: bool) -> (Network, Series) {
    let (mut builder, nodes) = (Network::builder(), random.usize(1..5));
    let name = |node: usize| format!("n{node}");
    let mut rate = |random: &mut Rng| {
        let fails = failing > 0 && random.bool();
        failing -= usize::from(fails);
        fails.then(|| amount(["0.1", "0.25", "0.5", "0.03", "1"][random.usize(..5)]))
    };
    for node in 0..nodes {
        builder.attribute(name(node), "area", ["east", "west"][node % 2]);
        for _ in 0..random.usize(..3) {
            let supply = Supply::new(range(random.i32(0..2), random.i32(2..9)));
            let supply = rate(random)
                .into_iter()
                .fold(supply, |it, rate| it.with_field(Field::OutageRate, rate));
            builder.separate_supply(name(node), supply);
        }
        let demand = random.i32(1..6);
        match random.u8(..4) {
            0 => {}
            1 => {
                _ = builder.port(
                    &format!("out{node}"),
                    Direction::Out,
                    name(node),
                    range(demand, 9),
                )
            }
            _ => builder.separate_supply(name(node), Supply::new(range(-demand - 1, -demand))),
        }
        if is_wide && node > 0 {
            builder.arc(name(node), name(random.usize(..node)), range(-99, 99));
        } else if !is_wide && random.u8(..6) == 0 {
            builder.node_capacity(name(node), random.i32(1..6));
        }
    }
    for _ in 0..random.usize(..6) {
        let [from, to] = [0; 2].map(|_| name(random.usize(..nodes)));
        let lower = if !is_wide && random.u8(..10) == 0 { 1 } else { -random.i32(0..4) };
        let arc = match random.u8(..6) {
            0 => builder.port(
                &format!("in{}", builder.draft().arc_count()),
                Direction::In,
                to,
                range(0, 3),
            ),
            _ => builder.arc(from, to, range(lower, random.i32(1..5))),
        };
        rate(random).into_iter().for_each(|rate| builder.field(arc, Field::OutageRate, rate));
    }
    let network = builder.build().unwrap();
    let steps = random.usize(1..5);
    let hours = (0..steps).map(|_| amount(["1", "0.5", "12", "20"][random.usize(..4)]));
    let mut series = Series::with_hours(hours.collect());
    let factors = column((0..steps).map(|_| random.i32(1..5)));
    for (position, (_, supply)) in network.separate_supplies().enumerate() {
        let (element, own) = (Element::Supply(position), supply.range());
        if own.upper().is_negative() {
            series.vary(Target::Lower(element), own.lower() / amount("3"), factors.clone());
            series.vary(Target::Upper(element), own.upper() / amount("3"), factors.clone());
        } else if random.u8(..4) == 0 {
            series.vary(Target::Upper(element), 1, column((0..steps).map(|_| random.i32(0..9))));
        }
    }
    if !is_wide && network.declared_arcs().len() > 0 && random.bool() {
        let first = Element::Arc(ArcId::new(0));
        series.vary(Target::Upper(first), 1, column((0..steps).map(|_| random.i32(1..9))));
    }
    (network, series)
}
