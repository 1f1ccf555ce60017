//! The method that goes step by step, against the general one on the joined model.

use fastrand::Rng;
use portflow_power::{Column, Dispatch, Horizon, Limit, Line, Model, Outcome, Point, Stop};

/// A congested grid with a dear unit at each node, lossy stores, a ramp limit and a budget. The stores' units come first.
fn horizon(rng: &mut Rng) -> Horizon {
    let (nodes, steps, stores) = (rng.usize(2..14), rng.usize(1..9), rng.usize(0..4));
    let (mut base, has_squares) = (Model::new(nodes), rng.u8(..4) == 0);
    for _ in 0..rng.usize(nodes..2 * nodes) {
        let line = Line::new(rng.usize(..nodes), rng.usize(..nodes), 0.2 + rng.f64());
        let rating = rng.choice([3.0, 5.0, 10.0, f64::INFINITY]).unwrap();
        base.add_line(line.shifted(if rng.u8(..9) == 0 { 0.1 } else { 0.0 }), -rating, rating);
    }
    for node in (0..stores).map(|store| store * 5 % nodes) {
        base.add_unit(Column::new(0.0, 9.0), []);
        base.add_unit(Column::new(0.0, 3.0).costing(0.5), [(node, 1.0)]);
        base.add_unit(Column::new(0.0, f64::INFINITY), [(node, -1.0)]);
    }
    let link = base.add_unit(Column::new(0.0, 4.0), [(0, -1.0), (nodes - 1, 0.9)]);
    base.add_limit(Limit::new(-6.0, 6.0).on_lines([(0, 1.0)]).on_units([(link, 0.5)]));
    for node in 0..nodes {
        let square = if has_squares { rng.f64() } else { 0.0 };
        base.add_unit(
            Column::new(0.0, 20.0).costing(f64::from(rng.u8(1..40))).squared(square),
            [(node, 1.0)],
        );
        base.add_unit(Column::new(0.0, f64::INFINITY).costing(500.0), [(node, 1.0)]);
    }
    let mut horizon = Horizon::default();
    for _ in 0..steps {
        let mut model = base.clone();
        for node in 0..nodes {
            let demand = f64::from(rng.u8(1..12));
            model.add_unit(Column::new(demand, demand), [(node, -1.0)]);
            model.add_unit(Column::new(0.0, f64::from(rng.u8(0..9))), [(node, 1.0)]);
        }
        horizon.add_step(model);
    }
    for step in 0..steps {
        for store in 0..stores {
            let before = step.checked_sub(1).or((store == 0).then_some(steps - 1));
            let own =
                [(step, 3 * store, 1.0), (step, 3 * store + 1, 1.1), (step, 3 * store + 2, -0.9)];
            horizon.add_tie(
                own.into_iter().chain(before.map(|it| (it, 3 * store, -0.99))),
                0.0,
                0.0,
            );
        }
        if step > 0 {
            horizon.add_tie(
                [(step, link + 1, 1.0), (step - 1, link + 1, -1.0)],
                f64::NEG_INFINITY,
                1.0,
            );
        }
    }
    horizon.add_tie((0..steps).map(|step| (step, link + 3, 1.0)), f64::NEG_INFINITY, 10.0);
    horizon
}

fn cost(model: &Model, point: &Point) -> f64 {
    model.units().iter().zip(&point.values).map(|(unit, &value)| unit.cost_at(value)).sum()
}

#[test]
fn step_by_step_finds_the_least_cost_within_every_limit() {
    let mut answered = 0;
    for seed in 0..300 {
        let horizon = horizon(&mut Rng::with_seed(seed));
        let Ok(Some(Outcome::Optimal(point, _))) = horizon.solve_by_steps(&Stop::never()) else {
            continue;
        };
        let model = horizon.joined();
        let whole = Dispatch::new(model.clone()).solve_whole(&Stop::never(), &mut |_| Vec::new());
        let Ok(Outcome::Optimal(best, _)) = whole else { panic!("{seed}: {whole:?}") };
        let (found, due) = (cost(&model, &point), cost(&model, &best));
        assert!((found - due).abs() <= 1e-6 * (1.0 + due.abs()), "{seed}: {found} is not {due}");
        let sums = model.limits().iter().map(|limit| {
            let of_lines = limit.lines.iter().map(|&(line, weight)| weight * point.flows[line]);
            (
                of_lines
                    .chain(limit.units.iter().map(|&(unit, weight)| weight * point.values[unit]))
                    .sum(),
                [limit.lower, limit.upper],
            )
        });
        for (value, [lower, upper]) in
            sums.chain(point.flows.iter().copied().zip(model.ratings().iter().copied()))
        {
            assert!(lower - 1e-6 <= value && value <= upper + 1e-6, "{seed}");
        }
        answered += 1;
    }
    assert!(answered >= 290, "it answered only {answered}");
}
