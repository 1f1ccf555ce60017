//! Both solvers against microlp, against each other, and against their own proofs.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use portflow_lp::{Column, Error, Outcome, Program, Simplex, Status, Stop};

const INF: f64 = f64::INFINITY;

type Row = (Vec<f64>, f64, f64);

fn column(rng: &mut Rng, has_squares: bool) -> Column {
    let lower = f64::from(rng.i32(-4..3));
    let upper = if rng.u8(..8) == 0 { INF } else { lower + f64::from(rng.i32(0..12)) };
    let square = if has_squares && rng.bool() { f64::from(rng.i32(1..9)) / 8.0 } else { 0.0 };
    Column::new(lower, upper).costing(f64::from(rng.i32(-2..5))).squared(square)
}

fn row(rng: &mut Rng, width: usize) -> Row {
    let coefficients = (0..width).map(|_| f64::from(rng.i32(-4..5) * rng.i32(0..2)) / 4.0);
    let coefficients = coefficients.collect();
    let lower = f64::from(rng.i32(-8..4));
    match rng.u8(..5) {
        0 => (coefficients, lower, lower),
        1 => (coefficients, lower, INF),
        2 => (coefficients, -INF, lower + 6.0),
        _ => (coefficients, lower, lower + f64::from(rng.i32(1..12))),
    }
}

fn program(columns: &[Column], rows: &[Row]) -> Program {
    let mut program = Program::new();
    columns.iter().for_each(|&column| _ = program.add_column(column));
    for (coefficients, lower, upper) in rows {
        program.add_row(coefficients.iter().copied().enumerate(), *lower, *upper);
    }
    program
}

/// The least cost, infinite where there is no point or no least.
fn oracle(columns: &[Column], rows: &[Row]) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> =
        columns.iter().map(|it| problem.add_var(it.cost, (it.lower, it.upper))).collect();
    for (coefficients, lower, upper) in rows {
        let terms: Vec<_> = variables.iter().copied().zip(coefficients.iter().copied()).collect();
        for (sense, bound) in [(ComparisonOp::Ge, *lower), (ComparisonOp::Le, *upper)] {
            if bound.is_finite() {
                problem.add_constraint(&terms[..], sense, bound);
            }
        }
    }
    match problem.solve() {
        Ok(solved) => solved.into_solution().unwrap().objective(),
        Err(microlp::Error::Unbounded) => -INF,
        Err(_) => INF,
    }
}

/// What these duals prove that any point must cost.
fn bound(columns: &[Column], rows: &[Row], duals: &[f64]) -> f64 {
    let least = |slope: f64, lower: f64, upper: f64| match slope {
        _ if slope.abs() < 1e-7 => 0.0,
        _ => slope * if slope > 0.0 { lower } else { upper },
    };
    let of_column = |(index, column): (usize, &Column)| {
        let paid: f64 = rows.iter().zip(duals).map(|(row, dual)| row.0[index] * dual).sum();
        let net = column.costing(column.cost - paid);
        match column.square {
            0.0 => least(net.cost, net.lower, net.upper),
            square => net.cost_at((-net.cost / (2.0 * square)).clamp(net.lower, net.upper)),
        }
    };
    let of_rows: f64 = rows.iter().zip(duals).map(|(row, &dual)| least(dual, row.1, row.2)).sum();
    of_rows + columns.iter().enumerate().map(of_column).sum::<f64>()
}

fn assert_best(columns: &[Column], rows: &[Row], values: &[f64], duals: &[f64], cost: f64) {
    let is_within =
        |value: f64, lower: f64, upper: f64| lower - 1e-6 < value && value < upper + 1e-6;
    assert!(columns.iter().zip(values).all(|(it, &value)| is_within(value, it.lower, it.upper)));
    for (coefficients, lower, upper) in rows {
        let sum = coefficients.iter().zip(values).map(|(a, x)| a * x).sum();
        assert!(is_within(sum, *lower, *upper), "{sum} is outside [{lower}, {upper}]");
    }
    let bound = bound(columns, rows, duals);
    assert!((bound - cost).abs() < 1e-5 * cost.abs().max(1.0), "{bound} does not prove {cost}");
}

fn assert_refuted(columns: &[Column], rows: &[Row], weights: &[f64]) {
    let free: Vec<Column> = columns.iter().map(|it| Column::new(it.lower, it.upper)).collect();
    assert!(bound(&free, rows, weights) > 1e-7);
}

/// Checks the outcome of the program against its proof, and gives the least cost.
fn proven_cost(columns: &[Column], rows: &[Row]) -> f64 {
    match program(columns, rows).solve(&Stop::never()).unwrap() {
        Outcome::Optimal(best) => {
            assert_best(columns, rows, best.values(), best.duals(), best.cost());
            best.cost()
        }
        Outcome::Infeasible(weights) => {
            assert_refuted(columns, rows, &weights);
            INF
        }
        Outcome::Unbounded { ray, .. } => {
            assert!(columns.iter().zip(ray).map(|(it, step)| it.cost * step).sum::<f64>() < 0.0);
            -INF
        }
    }
}

#[test]
fn programs_agree_with_another_solver() {
    let mut kinds = [0; 3];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let columns: Vec<Column> = (0..rng.usize(1..9)).map(|_| column(rng, false)).collect();
        let rows: Vec<Row> = (0..rng.usize(..6)).map(|_| row(rng, columns.len())).collect();
        let (ours, theirs) = (proven_cost(&columns, &rows), oracle(&columns, &rows));
        assert!(ours == theirs || (ours - theirs).abs() < 1e-6, "seed {seed}: {ours}, {theirs}");
        kinds[usize::from(ours > -INF) + usize::from(ours == INF)] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}

#[test]
fn the_simplex_proves_its_answer_after_every_kind_of_change() {
    let (mut optimal, mut refuted, mut undecided) = (0, 0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let has_squares = seed % 2 == 1;
        let mut columns: Vec<_> = (0..rng.usize(1..30)).map(|_| column(rng, has_squares)).collect();
        let mut simplex = Simplex::new(columns.clone(), 1e6);
        let mut rows: Vec<Row> = Vec::new();
        for _ in 0..20 {
            let (fresh, width) = (row(rng, columns.len()), columns.len());
            match (rng.u8(..10), rng.choice(0..rows.len())) {
                (0, _) => {
                    let index = rng.usize(..width);
                    columns[index] = column(rng, has_squares);
                    simplex.set_column(index, columns[index]);
                }
                (1, _) => {
                    let coefficients = row(rng, rows.len()).0;
                    rows.iter_mut().zip(&coefficients).for_each(|(row, &it)| row.0.push(it));
                    columns.push(column(rng, has_squares));
                    simplex.add_column(columns[width], &coefficients);
                }
                (2, Some(at)) => {
                    simplex.set_row_bounds(at, fresh.1, fresh.2);
                    (rows[at].1, rows[at].2) = (fresh.1, fresh.2);
                }
                (3, Some(at)) => {
                    simplex.row_mut(at).copy_from_slice(&fresh.0);
                    rows[at].0 = fresh.0;
                }
                (4, _) => {
                    let mut kept = simplex.remove_idle_rows(|row| row % 3 > 0).into_iter();
                    rows.retain(|_| kept.next().unwrap());
                }
                _ => {
                    simplex.add_row(fresh.0.clone(), fresh.1, fresh.2);
                    rows.push(fresh);
                }
            }
            match simplex.solve(u64::MAX, &Stop::never()).unwrap() {
                Status::Optimal => {
                    assert_best(
                        &columns,
                        &rows,
                        simplex.values(),
                        &simplex.duals(),
                        simplex.cost(),
                    );
                    optimal += 1;
                }
                Status::Infeasible => {
                    assert_refuted(&columns, &rows, &simplex.duals());
                    refuted += 1;
                }
                Status::AtReach => assert!(simplex.values().iter().any(|it| it.abs() > 1e4)),
                _ => undecided += 1,
            }
        }
    }
    assert!(optimal > 5000 && refuted > 1000 && undecided < 10, "{optimal} {refuted} {undecided}");
}

#[test]
fn quadratic_programs_are_proven() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let columns: Vec<Column> = (0..rng.usize(..9)).map(|_| column(rng, true)).collect();
        let rows: Vec<Row> = (0..rng.usize(..5)).map(|_| row(rng, columns.len())).collect();
        proven_cost(&columns, &rows);
    }
}

#[test]
fn solves_stop_and_refuse_unfit_numbers() {
    let (fit, unfit) = (Column::new(0.0, 1.0), Column::new(1.0, 0.0));
    let (never, now) = (Stop::never(), Stop::when(|| true));
    assert_eq!(program(&[fit], &[]).solve(&now), Err(Error::Stopped));
    assert_eq!(program(&[unfit], &[]).solve(&never), Err(Error::Unfit));
    assert_eq!(Simplex::new([fit], 1e3).solve(u64::MAX, &now), Err(Error::Stopped));
    assert_eq!(Simplex::new([unfit], 1e3).solve(u64::MAX, &never), Err(Error::Unfit));

    let mut simplex = Simplex::new([fit], 1e3);
    simplex.add_row(vec![1.0], 1.0, 1.0);
    assert_eq!(simplex.solve(0, &never), Ok(Status::Undecided));
}
