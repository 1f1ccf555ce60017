//! The fast path against microlp on the whole program, and against the interior-point method for squares.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use portflow_power::{Column, Dispatch, Limit, Line, Model, Outcome, Point, Stop};

fn unit(rng: &mut Rng, has_squares: bool) -> Column {
    let size = f64::from(rng.u8(1..20));
    let square = if has_squares && rng.bool() { f64::from(rng.u8(1..9)) / 16.0 } else { 0.0 };
    let [lower, upper] = rng.choice([[0.0, 3.0], [0.0, 2.0], [-1.0, 1.0], [-0.3, -0.3]]).unwrap();
    Column::new(lower * size, upper * size).costing(f64::from(rng.i8(-2..9))).squared(square)
}

fn model(rng: &mut Rng, has_squares: bool) -> Model {
    let nodes = rng.usize(1..12);
    let mut model = Model::new(nodes);
    for _ in 0..2 * nodes {
        let reactance = rng.choice([0.0, -0.3, 0.5, 0.7, 1.0, 1.0, 2.0, 3.0]).unwrap();
        let line = Line::new(rng.usize(..nodes), rng.usize(..nodes), reactance);
        let rating = rng.choice([3.0, 5.0, 10.0, 20.0, f64::INFINITY]).unwrap();
        model.add_line(line.shifted(if rng.u8(..9) == 0 { 0.5 } else { 0.0 }), -rating, rating);
    }
    for _ in 0..3 * nodes {
        let feeds = [(rng.usize(..nodes), 1.0), (rng.usize(..nodes), -1.25)];
        let count = rng.choice([1, 1, 1, 2]).unwrap();
        model.add_unit(unit(rng, has_squares), feeds.into_iter().take(count));
    }
    let limit = Limit::new(-8.0, 8.0).on_lines([(0, 1.0), (1, -0.5)]).on_units([(0, 0.5)]);
    model.add_limit(limit);
    model
}

fn oracle(model: &Model) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let units = model.units().iter().map(|it| problem.add_var(it.cost, (it.lower, it.upper)));
    let units: Vec<_> = units.collect();
    let nodes = 0..model.node_count();
    let angles: Vec<_> = nodes.clone().map(|_| problem.add_var(0.0, (-1e4, 1e4))).collect();
    let mut balances = vec![std::collections::BTreeMap::new(); nodes.len()];
    let mut feed =
        |node: usize, variable, share| *balances[node].entry(variable).or_insert(0.0) += share;
    model.feeds().iter().for_each(|&(unit, node, share)| feed(node, units[unit], share));
    let mut flows = Vec::new();
    for (line, &[lower, upper]) in model.lines().iter().zip(model.ratings()) {
        let bounds = if line.is_out { (0.0, 0.0) } else { (lower.max(-1e4), upper.min(1e4)) };
        let flow = problem.add_var(0.0, bounds);
        feed(line.from, flow, -1.0);
        feed(line.to, flow, 1.0);
        let law = [(flow, line.reactance), (angles[line.from], -1.0), (angles[line.to], 1.0)];
        if !line.is_out {
            let terms = &law[..if line.from == line.to { 1 } else { 3 }];
            problem.add_constraint(terms, ComparisonOp::Eq, -line.shift);
        }
        flows.push(flow);
    }
    balances.into_iter().for_each(|terms| problem.add_constraint(terms, ComparisonOp::Eq, 0.0));
    for limit in model.limits() {
        let lines = limit.lines.iter().map(|&(line, weight)| (flows[line], weight));
        let terms: Vec<_> = lines.chain(limit.units.iter().map(|it| (units[it.0], it.1))).collect();
        problem.add_constraint(&terms[..], ComparisonOp::Ge, limit.lower);
        problem.add_constraint(&terms[..], ComparisonOp::Le, limit.upper);
    }
    Some(problem.solve().ok()?.solution()?.objective())
}

fn cost(model: &Model, outcome: &Outcome) -> Option<f64> {
    let Outcome::Optimal(point, _) = outcome else { return None };
    Some(model.units().iter().zip(&point.values).map(|(unit, &value)| unit.cost_at(value)).sum())
}

fn assert_same(ours: Option<f64>, theirs: Option<f64>, seed: u64) {
    let is_near = ours.zip(theirs).is_some_and(|(a, b)| (a - b).abs() < 1e-6 * b.abs().max(1.0));
    assert!(is_near || ours == theirs, "seed {seed}: {ours:?} is not {theirs:?}");
}

#[test]
fn warm_solves_agree_with_the_whole_program_after_every_kind_of_change() {
    let (never, mut counts) = (Stop::never(), [0; 2]);
    for seed in 0..500 {
        let (rng, has_squares) = (&mut Rng::with_seed(seed), seed % 3 == 0);
        let mut dispatch = Dispatch::new(model(rng, has_squares));
        let (lines, units) = (dispatch.model().lines().len(), dispatch.model().units().len());
        for _ in 0..7 {
            let Ok(outcome) = dispatch.solve(&never) else { break };
            let ours = cost(dispatch.model(), &outcome);
            let theirs = match has_squares {
                true => dispatch
                    .solve_whole(&never, &mut |_| Vec::new())
                    .ok()
                    .and_then(|it| cost(dispatch.model(), &it)),
                false => oracle(dispatch.model()),
            };
            assert_same(ours, theirs, seed);
            counts[usize::from(ours.is_some())] += 1;
            match rng.u8(..5) {
                0 => dispatch.set_unit(rng.usize(..units), unit(rng, has_squares)),
                1 => dispatch.set_rating(rng.usize(..lines), -2.0, 4.0),
                _ => dispatch.lose(rng.usize(..lines)),
            }
        }
    }
    assert!(counts[0] > 100 && counts[1] > 1500, "{counts:?}");
}

#[test]
fn limits_on_demand_give_what_listing_them_does() {
    let never = Stop::never();
    for seed in 0..100 {
        let mut listed = model(&mut Rng::with_seed(seed), false);
        let mut dispatch = Dispatch::new(listed.clone());
        let limit = |line: usize| Limit::new(-4.0, 4.0).on_lines([(line - 1, 1.0), (line, 1.0)]);
        let all = 1..listed.lines().len();
        let mut broken = |point: &Point| {
            let is_broken =
                |&line: &usize| (point.flows[line - 1] + point.flows[line]).abs() > 4.0 + 1e-7;
            all.clone().filter(is_broken).map(limit).take(2).collect()
        };
        let Ok(outcome) = dispatch.solve_with(&never, &mut broken) else { continue };
        all.for_each(|line| _ = listed.add_limit(limit(line)));
        assert_same(cost(&listed, &outcome), oracle(&listed), seed);
    }
}

#[test]
fn a_link_that_pays_and_has_no_bound_is_unbounded() {
    let mut model = Model::new(2);
    model.add_line(Line::new(0, 1, 1.0), f64::NEG_INFINITY, f64::INFINITY);
    model.add_unit(Column::new(0.0, f64::INFINITY).costing(-1.0), [(0, 1.0), (1, -1.0)]);
    let outcome = Dispatch::new(model.clone()).solve(&Stop::never());
    assert!(matches!(outcome, Ok(Outcome::Unbounded(_, ray)) if ray.flows[0] > 0.5));
    assert!(Dispatch::new(model).solve(&Stop::when(|| true)).unwrap_err().is_stopped());
}
