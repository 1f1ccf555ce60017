//! The risk where flows follow reactances and efficiencies.

use fastrand::Rng;
use portflow::{
    Element, Field, Network, NetworkBuilder, Risk, RiskQuery, Series, Solver, Store, StoreTerm,
    Supply, Target,
};

use crate::program::least;
use crate::risk::figures;
use crate::samples::{amount, column, range, unit};
use crate::states::States;

/// A ring of lines and a lossy link, with a plant and a demand at each node. The first few of them can fail.
fn grid(random: &mut Rng) -> (Network, Series) {
    let (mut builder, nodes) = (Network::builder(), random.usize(2..5));
    for node in 0..nodes {
        let rate = if node < 2 { "0.2" } else { "0" };
        builder.separate_supply(format!("n{node}"), unit(random.i32(0..14), rate));
        builder.separate_supply(format!("n{node}"), Supply::new(range(-1, -1)));
    }
    for node in 0..nodes {
        let most = random.i32(1..6);
        let line =
            builder.arc(format!("n{node}"), format!("n{}", (node + 1) % nodes), -most..=most);
        builder.field(line, Field::Reactance, random.i32(1..5));
        builder.field(line, Field::OutageRate, amount(if node < 2 { "0.1" } else { "0" }));
    }
    let link = builder.arc("n0", "n1", 0..=2);
    builder.field(link, Field::Efficiency, amount("0.8"));
    let mut series = Series::new(2);
    for node in 0..nodes {
        let (demand, sizes) =
            (Element::Supply(2 * node + 1), column([0; 2].map(|_| random.i32(0..7))));
        [Target::Lower, Target::Upper]
            .into_iter()
            .for_each(|end| series.vary(end(demand), -1, sizes.clone()));
    }
    if random.bool() {
        series.vary(Target::Efficiency(link), amount("0.25"), column([2, 3]));
    }
    (builder.build().unwrap(), series)
}

fn risk(network: &Network, series: &Series, query: RiskQuery) -> Risk {
    Solver::new().risk(network, series, &query.physics(true)).unwrap()
}

fn by_program(network: &Network, series: &Series) -> [f64; 4] {
    let unserved = |state: &Network| {
        least(state, &Series::new(1), true).map(|it| if it > 1e-7 { it } else { 0.0 })
    };
    States::judged_by(network, series, unserved).figures()
}

#[test]
fn listed_states_agree_with_a_linear_program_for_each() {
    let mut short = 0;
    for seed in 0..30 {
        let (network, series) = grid(&mut Rng::with_seed(seed));
        let found = risk(&network, &series, RiskQuery::default());
        assert!(found.is_enumerated());
        for (found, due) in figures(&found).into_iter().zip(by_program(&network, &series)) {
            assert!((found.mean() - due).abs() < 1e-6, "{seed}: {found:?} is not {due}");
        }
        let at_nodes: f64 = found.nodes().iter().map(|(_, it)| it.energy().mean()).sum();
        assert!((at_nodes - found.unserved_energy().mean()).abs() < 1e-6, "{seed}");
        short += usize::from(at_nodes > 0.0);
    }
    assert!(short > 20, "only {short} were short");
}

#[test]
fn sampled_states_agree_with_a_linear_program_for_each() {
    let (network, series) = grid(&mut Rng::with_seed(1));
    let found = risk(&network, &series, RiskQuery::default().sampled(true).precision(0.1));
    assert!(!found.is_enumerated() && found.is_precise());
    for (found, due) in figures(&found).into_iter().zip(by_program(&network, &series)) {
        assert!((found.mean() - due).abs() <= found.high() - found.low(), "{found:?} is not {due}");
    }
}

fn line(builder: &mut NetworkBuilder, [from, to]: [&str; 2], most: i32, reactance: i32) {
    let line = builder.arc(from, to, -most..=most);
    builder.field(line, Field::Reactance, reactance);
}

#[test]
fn the_line_that_fills_first_is_blamed_and_those_behind_it_share_the_shortfall() {
    let mut builder = Network::builder();
    builder.supply("plant", 0..=99);
    builder.supply("near", -12..=-12);
    builder.supply("far", -6..=-6);
    line(&mut builder, ["plant", "near"], 10, 1);
    line(&mut builder, ["plant", "near"], 10, 2);
    line(&mut builder, ["near", "far"], 10, 1);
    let found = risk(&builder.build().unwrap(), &Series::default(), RiskQuery::default());
    let nodes = found.nodes().iter().map(|(_, it)| (it.energy().mean() * 1e6).round() / 1e6);
    assert_eq!(Vec::from_iter(nodes), [2.0, 1.0]);
    assert_eq!(Vec::from_iter(found.arcs().iter().map(|it| it.0.index())), [0]);
}

#[test]
fn stores_behind_a_single_line_act_as_they_do_behind_an_arc() {
    for seed in 0..40 {
        let [with_line, with_arc] = [true, false].map(|is_line| {
            let (mut builder, mut random) = (Network::builder(), Rng::with_seed(seed));
            builder.supply("a", 0..=10);
            builder.separate_supply("b", Supply::new(range(-1, -1)));
            let arc = builder.arc("a", "b", -9..=9);
            is_line.then(|| builder.field(arc, Field::Reactance, 1));
            for (energy, power) in [("6.1", 4), ("9.7", 2)] {
                let store = Store::new(amount(energy)).with(StoreTerm::Power, power);
                let store = store.with(StoreTerm::Initial, amount(energy));
                builder.store("b", store.with(StoreTerm::ChargeEfficiency, amount("0.9")));
            }
            let (mut series, sizes) = (Series::new(12), column((0..12).map(|_| random.i32(4..17))));
            for end in [Target::Lower, Target::Upper] {
                series.vary(end(Element::Supply(1)), -1, sizes.clone());
            }
            figures(&risk(&builder.build().unwrap(), &series, RiskQuery::default()))
                .map(|it| it.mean())
        });
        let is_near = |(one, other): (&f64, f64)| (one - other).abs() < 1e-6;
        assert!(with_line.iter().zip(with_arc).all(is_near), "{seed}: {with_line:?} {with_arc:?}");
    }
}
