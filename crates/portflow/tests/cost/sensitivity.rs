//! Curves, ranges, prices and savings, each against solving the changed problem.

use portflow::{
    Amount, Cheapest, Cost, CostCurve, CostQuery, CostShape, Direction, Engine, Interval, Network,
    NetworkBuilder, NodeId, Solver, Supply,
};
use portflow_testkit::costs::least_cost;

use crate::{amount, assert_near, cheapest, proven, sample};

fn bounded(seeds: u64) -> impl Iterator<Item = (u64, Network, Cheapest)> {
    (0..seeds).filter_map(|seed| {
        let (network, query) = (sample(seed), CostQuery::cheapest().ranges(true));
        let found = Solver::new().cost(&network, &query).unwrap().into_result().ok()?;
        found.cycle().is_none().then_some((seed, network, found))
    })
}

/// The curve's points, with one far along an end that is infinite.
fn finite_points(curve: &CostCurve) -> Vec<[Amount; 2]> {
    let mut points = curve.points().to_vec();
    let last = points.len() - 1;
    for (side, end, step) in [(0, 0, -500), (1, last, 500)] {
        if !points[end][0].is_finite() {
            let ([value, cost], step) = (&points[end.abs_diff(1)], Amount::from(step));
            points[end] = [value + &step, cost + &curve.end_slopes()[side] * step];
        }
    }
    points
}

#[test]
fn a_curve_has_the_least_cost_at_and_between_its_points() {
    let (mut corners, mut endless) = (0, 0);
    for (seed, network, _) in bounded(700) {
        if network.ports().all(|port| port.direction() != Direction::In) {
            continue;
        }
        let curve = Solver::new().cost_curve(&network).unwrap().into_result().unwrap();
        let range = Solver::new().flow_range(&network).unwrap().into_result().unwrap().unwrap();
        let ends = [curve.points().first(), curve.points().last()].map(|end| &end.unwrap()[0]);
        assert_eq!(ends, [range.lower(), range.upper()]);
        let points = finite_points(&curve);
        let mut slopes = Vec::new();
        for pair in points.windows(2) {
            let [[start, first], [end, second]] = [&pair[0], &pair[1]];
            slopes.push((second - first) / (end - start));
            for share in ["0.001", "0.5", "0.999"].map(amount) {
                let (value, cost) =
                    (start + (end - start) * &share, first + (second - first) * &share);
                assert_near(Some(&cost), least_cost(&network, Some(value.to_f64())), seed);
            }
        }
        let is_line = !range.lower().is_finite() && !range.upper().is_finite() && points.len() == 3;
        assert!(is_line || slopes.is_sorted_by(|one, next| one < next), "seed {seed}");
        corners += points.len().saturating_sub(2);
        endless += usize::from(!range.upper().is_finite());
    }
    assert!(corners > 200 && endless > 5, "{corners} {endless}");
}

#[test]
fn a_flow_stays_cheapest_to_the_ends_of_a_range_and_no_further() {
    let mut finite_ends = 0;
    for (seed, network, found) in bounded(300) {
        for (arc, range) in network.arcs().zip(found.cost_ranges()) {
            let (Some(range), stated) = (range, arc.cost().unwrap_or(Cost::per_unit(0))) else {
                continue;
            };
            let CostShape::PerUnit(with, against) = stated.shape() else { panic!("seed {seed}") };
            let stays = |price: Amount| {
                let mut changed = network.clone();
                let is_signed = with != against && *with == -against;
                let cost = if is_signed { Cost::linear(price) } else { Cost::per_unit(price) };
                changed.set_cost(arc.id(), Some(cost));
                let Ok(best) = Solver::new().cost(&changed, &CostQuery::cheapest()) else {
                    return false;
                };
                best.into_result().unwrap().cost() == proven(&changed, &found).upper()
            };
            for (end, way) in [(range.lower(), -1), (range.upper(), 1)] {
                if end.is_finite() {
                    assert!(stays(end.clone()), "seed {seed}: {arc} {range}");
                    assert!(
                        !stays(end + Amount::from(way) * amount("0.001")),
                        "seed {seed}: {arc} {range}"
                    );
                    finite_ends += 1;
                } else {
                    assert!(stays((way * 10_000).into()), "seed {seed}: {arc} {range}");
                }
            }
        }
    }
    assert!(finite_ends > 500, "{finite_ends}");
}

#[test]
fn tables_find_the_ranges_that_searches_do() {
    let query = CostQuery::cheapest().ranges(true);
    for (seed, network, found) in bounded(300) {
        let tabled = Solver::new().engine(Engine::Tables).cost(&network, &query).unwrap();
        assert_eq!(tabled.into_result().unwrap().cost_ranges(), found.cost_ranges(), "seed {seed}");
    }
}

#[test]
fn searches_skip_no_detour_that_matters_on_a_grid_where_many_paths_tie() {
    let query = CostQuery::maximum().ranges(true);
    for seed in 0..24 {
        let (mut rng, side) = (fastrand::Rng::with_seed(seed), 6);
        let mut builder = NetworkBuilder::with_numbered_nodes(side * side);
        let along = (side..side * side).map(|node| [node - side, node]);
        let across = (0..side * side).filter(|node| node % side > 0).map(|node| [node - 1, node]);
        for [from, to] in along.chain(across).map(|ends| ends.map(NodeId::new)) {
            let most = rng.i64(4..=4 + seed as i64 % 3);
            let arc = builder.arc(from, to, -most..=most);
            builder.cost(arc, Cost::per_unit(3 - rng.i64(0..=seed as i64 % 4)));
        }
        builder.port("in", Direction::In, NodeId::new(0), 0..);
        builder.port("out", Direction::Out, NodeId::new(side * side - 1), 0..);
        let network = builder.build().unwrap();
        let [searched, tabled] = [Engine::Flows, Engine::Tables].map(|engine| {
            Solver::new().engine(engine).cost(&network, &query).unwrap().into_result().unwrap()
        });
        assert_eq!(searched.cost_ranges(), tabled.cost_ranges(), "seed {seed}");
    }
}

/// Two rails with rungs, all alike, from one corner to the opposite one.
fn ladder(rungs: usize) -> Network {
    let mut builder = NetworkBuilder::with_numbered_nodes(2 * rungs);
    let rails = (2..2 * rungs).map(|node| [node - 2, node]);
    for ends in rails.chain((0..rungs).map(|rung| [2 * rung, 2 * rung + 1])) {
        let arc = builder.arc(NodeId::new(ends[0]), NodeId::new(ends[1]), -5..=5);
        builder.cost(arc, Cost::per_unit(1));
    }
    builder.port("in", Direction::In, NodeId::new(0), 0..=20);
    builder.port("out", Direction::Out, NodeId::new(2 * rungs - 1), 0..=20);
    builder.build().unwrap()
}

#[test]
fn a_long_ladder_has_a_straight_curve() {
    let curve = Solver::new().cost_curve(&ladder(700)).unwrap().into_result().unwrap();
    assert_eq!(curve.points(), [[0, 0], [10, 7_000]].map(|point| point.map(Amount::from)));
}

#[test]
fn a_price_is_what_a_little_more_demand_costs() {
    let (little, mut checked) = (amount("1e-4"), 0);
    for (seed, network, found) in bounded(300) {
        for node in network.declared_nodes() {
            let mut builder = network.clone().into_builder();
            builder.separate_supply(node, Supply::new(Interval::new(-&little, -&little).unwrap()));
            let price = &found.prices()[node.index()];
            match cheapest(&builder.build().unwrap()) {
                Some(more) => {
                    assert_eq!(more.cost() - found.cost(), price * &little, "seed {seed}")
                }
                None => assert!(!price.is_negative(), "seed {seed}"),
            }
            checked += 1;
        }
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn widening_an_arc_saves_no_more_than_is_said_and_mostly_that() {
    let (little, mut counts) = (amount("1e-4"), [0; 2]);
    for (seed, network, found) in bounded(400) {
        let congested = found.congested(&network);
        assert!(congested.is_sorted_by(|one, next| one.1 >= next.1));
        for (arc, flow) in
            network.declared_arcs().zip(found.arcs()).filter(|(_, flow)| !flow.is_zero())
        {
            let (mut wider, step) =
                (network.clone(), if flow.is_positive() { little.clone() } else { -&little });
            let reach =
                Interval::new(step.clone().min(Amount::ZERO), step.max(Amount::ZERO)).unwrap();
            wider.set_bounds(arc.id(), arc.bounds() + &reach);
            let saved = found.cost() - cheapest(&wider).unwrap().cost();
            let said = congested
                .iter()
                .find(|(id, _)| *id == arc.id())
                .map(|(_, saving)| saving * &little);
            assert!(saved <= said.clone().unwrap_or_default(), "seed {seed}: {arc}");
            said.inspect(|said| counts[usize::from(saved == *said)] += 1);
        }
    }
    assert!(counts[1] > 100.max(counts[0]), "{counts:?}");
}
