//! A dense dual simplex method that also takes separable quadratic costs.
//!
//! Row `i` is the equation `a·x − s = 0`, whose *slack* `s` has the row's bounds. Variables are the columns and then the slacks.
//! Each has a *margin*: its cost less what the duals pay for it. A variable outside the basis sits where its margin puts it, and
//! the basic ones make up the rows. A step moves the duals so as to mend a basic variable, as far as the dual objective rises.
//!
//! With linear costs every step ends at a kink, in a pivot. With squares it may end between kinks. A basic variable whose margin
//! is then not zero is *loose*: it too must end where its margin puts it, and Newton's method moves all such margins together.

mod basis;
mod dense;
mod newton;
mod search;
mod start;
mod step;

use crate::{Column, Error, Stop};

/// Marks a variable that is not basic.
const OUT: u32 = u32::MAX;

/// How a [`Simplex::solve`] ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The values are a cheapest point.
    Optimal,
    /// The values are the cheapest within the reach, and the reach holds one back. Unless more rows do so, the program is
    /// unbounded or the reach too short.
    AtReach,
    /// No point meets the rows. The duals are then weights that prove it, as in [`Outcome`](crate::Outcome::Infeasible).
    Infeasible,
    /// The budget ran out, or no point lies within the reach. A [`Program`](crate::Program) can decide.
    Undecided,
}

/// A program with few, dense rows, and the basis of its last solve.
///
/// Scale each row so that its largest coefficients are near 1: what is below about 1e-11 is taken for rounding.
///
/// # Panics
/// Methods that take the index of a column or a row panic if there is none, as indexing does.
#[derive(Debug, Clone)]
pub struct Simplex {
    columns: Vec<Column>,
    rows: Vec<Vec<f64>>,
    row_bounds: Vec<[f64; 2]>,
    reach: f64,
    leeway: f64,

    // For each variable. Bounds are within the reach, and costs are nudged apart to break ties.
    lower: Vec<f64>,
    upper: Vec<f64>,
    costs: Vec<f64>,
    values: Vec<f64>,
    margins: Vec<f64>,
    places: Vec<u32>,
    /// The columns that have a square.
    curved: Vec<usize>,

    // For each place in the basis.
    basis: Vec<usize>,
    inverse: Vec<Vec<f64>>,
    /// The squared length of each row of the inverse.
    lengths: Vec<f64>,

    /// The sum of the columns' sizes, which rounding errors are a share of.
    size: f64,
    proof: Option<Vec<f64>>,
    are_rows_changed: bool,
    are_columns_changed: bool,
    work: u64,
    steps: u64,
}

impl Simplex {
    /// Starts with no rows. An infinite bound is taken to be `reach` past zero or past the other bound, so choose that some
    /// thousands of times larger than any value should get.
    pub fn new(columns: impl IntoIterator<Item = Column>, reach: f64) -> Self {
        let columns: Vec<Column> = columns.into_iter().collect();
        let zeros = vec![0.0; columns.len()];
        Self {
            rows: Vec::new(),
            row_bounds: Vec::new(),
            reach,
            leeway: 0.0,
            lower: zeros.clone(),
            upper: zeros.clone(),
            costs: zeros.clone(),
            values: zeros.clone(),
            margins: zeros,
            places: vec![OUT; columns.len()],
            curved: Vec::new(),
            basis: Vec::new(),
            inverse: Vec::new(),
            lengths: Vec::new(),
            size: 0.0,
            proof: None,
            are_rows_changed: false,
            are_columns_changed: true,
            work: 0,
            steps: 0,
            columns,
        }
    }

    /// Adds a column with one coefficient for each row, and gives its index.
    pub fn add_column(&mut self, column: Column, coefficients: &[f64]) -> usize {
        assert_eq!(coefficients.len(), self.rows.len(), "a column has a coefficient for each row");
        let index = self.columns.len();
        self.columns.push(column);
        self.rows.iter_mut().zip(coefficients).for_each(|(row, &it)| row.push(it));
        self.numbers().into_iter().for_each(|numbers| numbers.insert(index, 0.0));
        self.places.insert(index, OUT);
        self.basis.iter_mut().filter(|it| **it >= index).for_each(|slack| *slack += 1);
        self.are_columns_changed = true;
        index
    }

    /// Changes a column's bounds and cost.
    pub fn set_column(&mut self, index: usize, column: Column) {
        self.are_columns_changed |= self.columns[index] != column;
        self.columns[index] = column;
    }

    /// Changes a row's bounds.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.row_bounds[row] = [lower, upper];
    }

    /// A row's coefficients, to change them. The next solve inverts the basis anew.
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        self.are_rows_changed = true;
        &mut self.rows[row]
    }

    /// Changes what stands for an infinite bound.
    pub fn set_reach(&mut self, reach: f64) {
        self.are_columns_changed |= self.reach != reach;
        self.reach = reach;
    }

    /// Lets bounds be missed by this much more, because they are themselves rounded. It starts at 0.
    pub fn set_leeway(&mut self, leeway: f64) {
        self.leeway = leeway;
    }

    /// The value of each column after the last solve.
    pub fn values(&self) -> &[f64] {
        &self.values[..self.columns.len()]
    }

    /// What the values cost.
    pub fn cost(&self) -> f64 {
        self.columns.iter().zip(&self.values).map(|(column, &value)| column.cost_at(value)).sum()
    }

    /// For each row, the rate at which the cost changes with its bounds, or its weight in the proof of infeasibility.
    pub fn duals(&self) -> Vec<f64> {
        let paid = |variable: usize| match self.columns.get(variable) {
            Some(column) if !self.is_loose(variable) => column.cost,
            _ => self.costs[variable] - self.margins[variable],
        };
        self.proof.clone().unwrap_or_else(|| self.duals_that_pay(paid))
    }

    /// The multiplications of all solves so far, roughly.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The steps of all solves so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Solves from the last basis, with at most about `budget` more [work](Self::work).
    ///
    /// # Errors
    /// If a number is unfit, or the solve is stopped.
    pub fn solve(&mut self, budget: u64, stop: &Stop) -> Result<Status, Error> {
        let most_work = self.work.saturating_add(budget);
        // Far more than a solve needs, unless rounding has made it cycle.
        let most_steps = self.steps + 1000 + 100 * self.rows.len() as u64;
        self.start()?;
        let mut scratch = step::Scratch::default();
        let (mut is_fresh, mut inversions) = (true, 0);
        while self.work <= most_work && self.steps <= most_steps && inversions < 4 {
            stop.check()?;
            match self.step(&mut scratch) {
                None => is_fresh = false,
                Some(status) if is_fresh => return Ok(status),
                Some(_) => {
                    // Updates gather rounding errors, so an end counts only on values computed anew.
                    self.proof = None;
                    if !self.refresh_values() {
                        inversions += 1;
                        self.are_rows_changed = true;
                        self.start()?;
                    }
                    is_fresh = true;
                }
            }
        }
        Ok(Status::Undecided)
    }

    fn numbers(&mut self) -> [&mut Vec<f64>; 5] {
        [&mut self.lower, &mut self.upper, &mut self.costs, &mut self.values, &mut self.margins]
    }

    /// The second derivative of a variable's cost.
    #[inline]
    fn curvature(&self, variable: usize) -> f64 {
        self.columns.get(variable).map_or(0.0, |column| 2.0 * column.square)
    }

    /// Whether a basic variable must take the one value that its margin gives.
    #[inline]
    fn is_loose(&self, variable: usize) -> bool {
        self.margins[variable] != 0.0 || self.curvature(variable) > 0.0
    }

    /// The cheapest value at a variable's margin. If all are, it is the nearest to the present one.
    #[inline]
    fn response(&self, variable: usize) -> f64 {
        let (margin, curvature) = (self.margins[variable], self.curvature(variable));
        let wanted = match margin {
            _ if curvature > 0.0 => -margin / curvature,
            0.0 => self.values[variable],
            _ => -margin * f64::INFINITY,
        };
        wanted.max(self.lower[variable]).min(self.upper[variable])
    }

    /// How far from `value` still counts as there.
    #[inline]
    fn tolerance(&self, value: f64) -> f64 {
        1e-11 * value.abs() + 1e-13 * self.size + self.leeway
    }

    fn stated_bounds(&self, variable: usize) -> [f64; 2] {
        match self.columns.get(variable) {
            Some(column) => [column.lower, column.upper],
            None => self.row_bounds[variable - self.columns.len()],
        }
    }
}
