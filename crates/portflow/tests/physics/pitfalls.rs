//! Small networks of the kinds that tools for linear power flow get wrong.

use portflow::physics::{Error, Optimum, Place};
use portflow::{
    Amount, ArcId, Assignment, Cancellation, Contingency, Cost, Direction, Field, FlowQuery,
    Interval, Network, NetworkBuilder, Scenario, Solver, Supply,
};

use crate::questions::found;
use crate::samples::number;

/// Each line has its ends, its rating and its reactance.
fn lines(lines: &[(&str, &str, &str, &str)]) -> NetworkBuilder {
    let mut builder = Network::builder();
    for &(from, to, rating, reactance) in lines {
        let arc = builder.arc(from, to, Interval::new(-number(rating), number(rating)).unwrap());
        builder.field(arc, Field::Reactance, number(reactance));
    }
    builder
}

/// With the ports `in` at `a` and `out` at `b`.
fn between(mut builder: NetworkBuilder) -> Network {
    builder.port("in", Direction::In, "a", Interval::NON_NEGATIVE);
    builder.port("out", Direction::Out, "b", Interval::NON_NEGATIVE);
    builder.build().unwrap()
}

fn greatest(network: &Network) -> Optimum {
    found(Solver::new().physics(network).flow(&FlowQuery::maximum())).unwrap()
}

fn greatest_after_each_loss(network: &Network, arcs: usize) -> Vec<Amount> {
    let losses = (0..arcs).map(|arc| Contingency::Arc(ArcId::new(arc))).collect();
    let study =
        found(Solver::new().physics(network).flow_outages(&Assignment::default(), losses)).unwrap();
    study.rows().iter().map(|row| row.left().unwrap().upper().clone()).collect()
}

#[track_caller]
fn assert_near(found: &[f64], due: &[f64]) {
    let is_near =
        found.len() == due.len() && found.iter().zip(due).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(is_near, "{found:?} is not {due:?}");
}

#[test]
fn a_lost_bridge_leaves_an_island_that_serves_itself() {
    let mut builder =
        lines(&[("a", "b", "50", "0.1"), ("b", "c", "50", "1e-9"), ("b", "c", "50", "10")]);
    builder.supply("a", 0..=100);
    builder.supply("b", 0..=12);
    builder.supply("c", -30..=-30);
    builder.supply("alone", -1..=-1);
    let network = builder.build().unwrap();
    let study =
        found(Solver::new().physics(&network).serve_outages(&[], Contingency::arcs(&network)))
            .unwrap();
    let unserved = study.rows().iter().map(|row| row.left().unwrap().unserved().to_f64());
    assert_near(&Vec::from_iter(unserved), &[19.0, 1.0, 1.0]);
}

#[test]
fn a_line_without_reactance_keeps_its_flow_and_its_limit_and_can_fail() {
    let network = between(lines(&[("a", "b", "7", "0"), ("a", "b", "100", "0.1")]));
    assert_near(greatest(&network).state().arcs(), &[7.0, 0.0, 7.0, 7.0]);
    assert_eq!(greatest_after_each_loss(&network, 2), [100, 7].map(Amount::from));
    let both = between(lines(&[("a", "b", "7", "0"), ("a", "b", "5", "0")]));
    assert_near(&[greatest(&both).value()], &[12.0]);
}

#[test]
fn a_shift_counts_in_the_optimum_and_goes_with_its_line() {
    let mut builder = lines(&[("a", "b", "10", "1"), ("a", "b", "10", "1"), ("a", "b", "10", "1")]);
    builder.field(ArcId::new(0), Field::Shift, 4);
    let network = between(builder);
    assert_near(&greatest(&network).state().arcs()[..3], &[6.0, 10.0, 10.0]);
    assert_eq!(greatest_after_each_loss(&network, 2), [20, 16].map(Amount::from));
}

#[test]
fn flows_do_not_depend_on_which_node_comes_first() {
    let flows = ["a", "b", "c"].map(|first| {
        let mut builder = Network::builder();
        builder.node(first);
        for (from, to, reactance) in [("a", "b", "0.3"), ("a", "c", "0.4"), ("c", "b", "-0.1")] {
            let arc = builder.arc(from, to, -9..=9);
            builder.field(arc, Field::Reactance, number(reactance));
        }
        greatest(&between(builder))
    });
    flows.iter().for_each(|best| assert_near(&best.state().arcs()[..3], &[9.0; 3]));
}

#[test]
fn a_two_way_lossy_link_loses_both_ways_and_says_when_it_burns() {
    let link = |at_a: i32, at_b: std::ops::RangeInclusive<i32>| {
        let mut builder = Network::builder();
        let arc = builder.arc("a", "b", -100..=100);
        builder.field(arc, Field::Efficiency, number("0.8"));
        builder.supply("a", at_a..=at_a);
        builder.supply("b", at_b);
        let best = Solver::new().physics(&builder.build().unwrap()).cost(&Scenario::default());
        best.unwrap().into_result().unwrap()
    };
    let back = link(-8, 0..=50);
    assert_near(back.found().state().arcs(), &[-10.0]);
    assert_eq!(back.burns(), []);
    assert_eq!(link(10, -50..=0).burns(), []);
    assert_eq!(link(10, 0..=0).burns(), [ArcId::new(0)]);
}

#[test]
fn a_heat_pump_serves_more_than_it_draws() {
    let mut builder = Network::builder();
    let pump = builder.arc("power", "heat", 0..=10);
    builder.field(pump, Field::Efficiency, 3);
    builder.supply("power", 0..=10);
    builder.supply("heat", -27..=-27);
    let service =
        found(Solver::new().physics(&builder.build().unwrap()).serve(&Scenario::default()))
            .unwrap();
    assert!(service.shortfall().unserved().is_zero());
    assert_near(service.optimum().state().arcs(), &[9.0]);
}

#[test]
fn a_tiny_distribution_factor_can_still_be_the_limit() {
    let best = greatest(&between(lines(&[("a", "b", "1000", "1"), ("a", "b", "0.0001", "1e6")])));
    assert_near(&[best.value(), best.limits()[0].weight() / 1e6], &[100.0001, 1.000001]);
    assert_eq!(best.limits()[0].place(), Place::Arc(ArcId::new(1)));
}

#[test]
fn quadratic_costs_meet_at_one_price_until_a_line_is_full() {
    let dispatch = |rating| {
        let mut builder = lines(&[("a", "b", rating, "0.1")]);
        for (node, cost) in [("a", Cost::quadratic(1, 0, 5)), ("b", Cost::quadratic(2, 6, 0))] {
            builder.separate_supply(node, Supply::new(Interval::NON_NEGATIVE).costing(cost));
        }
        builder.separate_supply("b", Supply::new((-30..=-30).try_into().unwrap()));
        found(Solver::new().physics(&builder.build().unwrap()).cost(&Scenario::default())).unwrap()
    };
    assert_near(dispatch("99").prices(), &[42.0, 42.0]);
    let best = dispatch("10");
    assert_near(best.prices(), &[20.0, 86.0]);
    assert_near(&[best.value(), best.limits()[0].weight()], &[1025.0, 66.0]);
}

#[test]
fn an_infeasible_grid_names_the_limits_that_conflict() {
    let mut builder = lines(&[("a", "b", "10", "1"), ("a", "b", "100", "1")]);
    builder.supply("a", 0..=100);
    builder.supply("b", -30..=-30);
    let solved = Solver::new().physics(&builder.build().unwrap()).cost(&Scenario::default());
    let conflict = solved.unwrap().into_result().unwrap_err();
    assert_eq!(
        conflict.to_string(),
        "node b cannot balance within a->b (10): the shortfall is at least 10"
    );
    assert_near(&[conflict.limits()[0].weight()], &[2.0]);
}

#[test]
fn a_flow_with_no_bound_is_infinite() {
    let best = greatest(&between(lines(&[("a", "b", "inf", "1"), ("b", "c", "5", "1")])));
    assert_eq!((best.value(), best.endless()), (f64::INFINITY, &[0, 2, 3].map(ArcId::new)[..]));
}

#[test]
fn what_cannot_be_obeyed_is_refused_by_name() {
    let refusal = |builder| {
        Solver::new()
            .physics(&between(builder))
            .flow(&FlowQuery::maximum())
            .unwrap_err()
            .to_string()
    };
    let singular = refusal(lines(&[("a", "b", "5", "1"), ("a", "b", "5", "-1")]));
    assert!(singular.contains("round the node b cancel"), "{singular}");
    for (reactance, field, value, fault) in [
        (Some(1), Field::Efficiency, "0.9", "both a reactance and an efficiency"),
        (None, Field::Efficiency, "1.1", "two-way with an efficiency above 1"),
        (None, Field::Efficiency, "0", "finite and above 0"),
        (None, Field::Shift, "1", "a shift but no reactance"),
        (None, Field::Reactance, "inf", "infinite"),
        (None, Field::Reactance, "1e-400", "past the range of floats"),
    ] {
        let mut builder = Network::builder();
        let arc = builder.arc("a", "b", -5..=5);
        reactance.inspect(|&it| builder.field(arc, Field::Reactance, it));
        builder.field(arc, field, number(value));
        let said = refusal(builder);
        assert!(said.starts_with("the arc a->b (#0)") && said.contains(fault), "{said}");
    }
    assert!(refusal(lines(&[("a", "b", "1e400", "1")])).contains("the arc a->b (#0) are too far"));
}

#[test]
fn a_question_can_be_cancelled() {
    let (network, cancellation) = (between(lines(&[("a", "b", "5", "1")])), Cancellation::new());
    cancellation.cancel();
    let solved =
        Solver::new().cancellation(cancellation).physics(&network).flow(&FlowQuery::maximum());
    assert!(matches!(solved, Err(Error::Solver(portflow::Error::Cancelled))));
}
