//! A program in Clarabel's form: `A x + s = b`, where `s` is zero in the first rows and not negative in the others.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

use crate::{Error, Program, Stop, typical};

pub(crate) enum End {
    Optimal { values: Vec<f64>, duals: Vec<f64> },
    Infeasible(Vec<f64>),
    Ray(Vec<f64>),
}

/// The rows of `A` that stand for a pair of bounds, each with its sign.
type Sides = [Option<(usize, f64)>; 2];

/// Gives the sides of each pair of bounds, `b`, and the number of equations.
fn lay_out(bounds: &[[f64; 2]]) -> (Vec<Sides>, Vec<f64>, usize) {
    let (mut sides, mut right) = (vec![[None; 2]; bounds.len()], Vec::new());
    let mut add = |bound: f64, sign: f64| {
        bound.is_finite().then(|| {
            right.push(sign * bound);
            (right.len() - 1, sign)
        })
    };
    let mut equations = 0;
    for (sides, &[_, upper]) in sides.iter_mut().zip(bounds).filter(|(_, it)| it[0] == it[1]) {
        sides[0] = add(upper, 1.0);
        equations += 1;
    }
    for (sides, &[lower, upper]) in sides.iter_mut().zip(bounds).filter(|(_, it)| it[0] < it[1]) {
        *sides = [add(lower, -1.0), add(upper, 1.0)];
    }
    (sides, right, equations)
}

/// The regularisation and the longest step of each attempt. A program that stalls under one pair seldom does under the next.
const ATTEMPTS: [[f64; 2]; 3] = [[1e-10, 0.99], [1e-8, 0.9], [1e-12, 0.7]];

pub(crate) fn solve(program: &Program, stop: &Stop) -> Result<End, Error> {
    let mut ends = ATTEMPTS.into_iter().map(|it| attempt(program, settings(it), stop));
    ends.find(|end| !matches!(end, Err(Error::Numerical))).unwrap_or(Err(Error::Numerical))
}

fn attempt(program: &Program, settings: DefaultSettings<f64>, stop: &Stop) -> Result<End, Error> {
    stop.check()?;
    let (columns, rows) = (&program.columns, program.row_bounds.len());
    let mut bounds = program.row_bounds.clone();
    bounds.extend(columns.iter().map(|column| [column.lower, column.upper]));
    let (sides, mut right, equations) = lay_out(&bounds);

    // Clarabel's tolerances are absolute for numbers below 1.
    let unit = typical(right.iter().copied());
    let price = typical(columns.iter().map(|it| it.cost.abs() + it.square * unit));
    right.iter_mut().for_each(|bound| *bound /= unit);

    let own = (0..columns.len()).map(|column| (rows + column, column, 1.0));
    let (mut at_row, mut at_column, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    for (row, column, coefficient) in program.entries.iter().copied().chain(own) {
        for (side, sign) in sides[row].into_iter().flatten() {
            at_row.push(side);
            at_column.push(column);
            entries.push(sign * coefficient);
        }
    }
    // One more column, with two bounds of its own, spares Clarabel an empty matrix.
    let (height, width) = (right.len() + 2, columns.len() + 1);
    at_row.extend([height - 2, height - 1]);
    at_column.extend([width - 1; 2]);
    entries.extend([1.0, -1.0]);
    right.extend([1.0; 2]);
    let matrix = CscMatrix::new_from_triplets(height, width, at_row, at_column, entries);

    let (mut starts, mut curved, mut curvatures) = (vec![0], Vec::new(), Vec::new());
    for (index, column) in columns.iter().enumerate() {
        if column.square > 0.0 {
            curved.push(index);
            curvatures.push(2.0 * column.square * unit / price);
        }
        starts.push(curved.len());
    }
    starts.push(curved.len());
    let squares = CscMatrix::new(width, width, starts, curved, curvatures);
    let costs: Vec<f64> = columns.iter().map(|it| it.cost / price).chain([0.0]).collect();
    let cones = [
        SupportedConeT::ZeroConeT(equations),
        SupportedConeT::NonnegativeConeT(height - equations),
    ];
    let mut solver = DefaultSolver::new(&squares, &costs, &matrix, &right, &cones, settings)
        .map_err(|_| Error::Unfit)?;
    let stop = stop.clone();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| stop.check().is_err());
    solver.solve();

    let found = &solver.solution;
    let dual = |sides: &Sides| -> f64 {
        sides.iter().flatten().map(|&(side, sign)| -sign * found.z[side] * price).sum()
    };
    let duals = sides[..rows].iter().map(dual).collect();
    match found.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => {
            let values = columns.iter().zip(&found.x);
            let values = values.map(|(it, x)| (x * unit).clamp(it.lower, it.upper)).collect();
            Ok(End::Optimal { values, duals })
        }
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => {
            Ok(End::Infeasible(normalised(duals)))
        }
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => {
            Ok(End::Ray(normalised(found.x[..columns.len()].to_vec())))
        }
        SolverStatus::CallbackTerminated => Err(Error::Stopped),
        _ => Err(Error::Numerical),
    }
}

/// Aims at eleven digits, and settles for seven.
fn settings([static_regularization_constant, max_step_fraction]: [f64; 2]) -> DefaultSettings<f64> {
    DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-11,
        tol_gap_rel: 1e-11,
        tol_feas: 1e-11,
        tol_infeas_abs: 1e-11,
        tol_infeas_rel: 1e-11,
        reduced_tol_gap_abs: 1e-7,
        reduced_tol_gap_rel: 1e-7,
        reduced_tol_feas: 1e-7,
        reduced_tol_infeas_rel: 1e-7,
        static_regularization_constant,
        max_step_fraction,
        ..DefaultSettings::default()
    }
}

fn normalised(mut numbers: Vec<f64>) -> Vec<f64> {
    let largest = numbers.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it.abs()));
    numbers.iter_mut().for_each(|number| *number /= largest);
    numbers
}
