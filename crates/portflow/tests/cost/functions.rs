//! Quadratic costs, and costs that are unfit or nearly so.

use portflow::{
    Amount, Cost, CostError, CostQuery, Error, Interval, Network, Solver, Supply, cost_warnings,
};

use crate::{amount, cheapest, proven, sample};

fn points(points: &[[&str; 2]]) -> Cost {
    Cost::points(points.iter().map(|point| point.map(amount)))
}

/// One arc, which must carry `flow`.
fn line(cost: Cost, [lower, upper]: [&str; 2], flow: &str) -> Network {
    let mut builder = Network::builder();
    let arc =
        builder.named_arc("line", "a", "z", Interval::new(amount(lower), amount(upper)).unwrap());
    builder.cost(arc, cost);
    builder.supply("a", Interval::UNBOUNDED);
    builder.supply("z", Interval::new(-amount(flow), -amount(flow)).unwrap());
    builder.build().unwrap()
}

fn refusal(network: &Network, query: &CostQuery) -> CostError {
    match Solver::new().cost(network, query) {
        Err(Error::Cost(error)) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn quadratic_costs_are_proven_within_the_gap() {
    let (mut solved, gap) = (0, amount("1e-7"));
    for seed in 0..250 {
        let (mut network, mut rng) = (sample(seed), fastrand::Rng::with_seed(seed));
        for arc in network.clone().declared_arcs() {
            let steepness = amount(["1", "0.003", "1/3", "250"][rng.usize(..4)]);
            if rng.bool() {
                network.set_cost(
                    arc.id(),
                    Some(Cost::quadratic(steepness, rng.i32(-9..9), rng.i32(0..3))),
                );
            }
        }
        let query = CostQuery::cheapest().gap(gap.clone());
        let outcome = Solver::new().cost(&network, &query).unwrap().into_result();
        let Some(found) = outcome.ok().filter(|found| found.cycle().is_none()) else { continue };
        let range = proven(&network, &found);
        assert_eq!(range.upper(), found.cost());
        assert!(found.bound() <= range.lower(), "seed {seed}");
        let size = found.cost().abs().max(amount("1e-12"));
        assert!(found.cost() - found.bound() <= &gap * size, "seed {seed}");
        solved += 1;
    }
    assert!(solved > 100, "{solved}");
}

#[test]
fn two_generators_meet_at_one_marginal_cost() {
    // With x + y = 10, x² + 2y² is least at x = 20/3.
    let mut builder = Network::builder();
    builder.supply("bus", -10..=-10);
    for steepness in [1, 2] {
        let cost = Cost::quadratic(steepness, 0, 0);
        builder.separate_supply("bus", Supply::new(Interval::UNBOUNDED).costing(cost));
    }
    let found = cheapest(&builder.build().unwrap()).unwrap();
    assert!((found.bound()..=found.cost()).contains(&&amount("200/3")));
    assert!((&found.prices()[0] - amount("40/3")).abs() < amount("0.05"));
}

#[test]
fn a_forced_quadratic_flow_is_exact() {
    for (flow, cost) in [("0", "1"), ("7", "78"), ("-1/3", "-2/9")] {
        let found = cheapest(&line(Cost::quadratic(1, 4, 1), ["-inf", "inf"], flow)).unwrap();
        assert_eq!([found.cost(), found.bound()], [&amount(cost); 2]);
    }
}

#[test]
fn a_cost_must_be_convex_only_within_its_bounds() {
    let discount = points(&[["0", "0"], ["5", "40"], ["20", "70"]]);
    let query = CostQuery::cheapest();
    for (cost, bad, good, paid) in [
        (discount, ["0", "20"], ["5", "inf"], "42"),
        (Cost::per_unit(-1), ["-1", "9"], ["0", "9"], "-6"),
        (Cost::quadratic(-1, 0, 0), ["0", "9"], ["6", "6"], "-36"),
    ] {
        let error = refusal(&line(cost.clone(), bad, "6"), &query);
        assert_eq!(error, CostError::NotConvex("the arc line (#0)".to_owned()));
        assert_eq!(cheapest(&line(cost, good, "6")).unwrap().cost(), &amount(paid));
    }
}

#[test]
fn unfit_costs_and_questions_are_refused() {
    let (query, with) = (CostQuery::cheapest(), |cost| line(cost, ["0", "9"], "1"));
    let endless = with(Cost::per_unit(Amount::INFINITY));
    assert!(matches!(refusal(&endless, &query), CostError::NotFinite(_)));
    for bad in [&[["0", "0"]][..], &[["1", "0"], ["1", "2"]]] {
        assert!(matches!(refusal(&with(points(bad)), &query), CostError::BadPoints(_)));
    }
    let square = with(Cost::quadratic(1, 0, 0));
    assert!(matches!(refusal(&square, &query.clone().ranges(true)), CostError::Quadratic(_)));
    for gap in ["0", "-1", "inf"] {
        assert_eq!(refusal(&square, &query.clone().gap(amount(gap))), CostError::Gap);
    }
}

#[test]
fn rounding_is_forgiven_with_a_warning_and_a_discount_is_not() {
    // A straight line of slope 9.7, printed to five places.
    let rounded =
        [["100", "970"], ["133.33333", "1293.33333"], ["166.66667", "1616.66667"], ["200", "1940"]];
    let network = line(points(&rounded), ["100", "200"], "200");
    assert_eq!(cheapest(&network).unwrap().cost(), &amount("1940"));
    assert!(matches!(&cost_warnings(&network)[..], [only] if only.contains("the arc line")));

    for discount in [
        [["0", "0"], ["1", "2"], ["2", "3"]],
        [["0", "1000000"], ["1", "1000050"], ["2", "1000060"]],
    ] {
        let network = line(points(&discount), ["0", "2"], "1");
        assert!(matches!(refusal(&network, &CostQuery::cheapest()), CostError::NotConvex(_)));
        assert!(cost_warnings(&network).is_empty());
    }
}
