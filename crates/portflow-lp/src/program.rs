//! A sparse program, and what solving it gives.

use crate::conic::{self, End};
use crate::{Column, Error, Stop, hold_a_number};

/// Columns with bounds and costs, and sparse rows with bounds.
///
/// # Panics
/// Methods that take the index of a column or a row panic if there is none, as indexing does.
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub(crate) columns: Vec<Column>,
    pub(crate) row_bounds: Vec<[f64; 2]>,
    /// Row, column and coefficient.
    pub(crate) entries: Vec<(usize, usize, f64)>,
}

/// What a [`Program`] comes to.
#[derive(Debug, Clone, PartialEq)]
#[allow(clippy::exhaustive_enums, reason = "a convex program has no other outcome")]
pub enum Outcome {
    /// A cheapest point. Where there are several, it lies amid them.
    Optimal(Solution),
    /// A weight for each row, signed as duals are, the largest of size 1. Within the columns' bounds, the weighted sum of the
    /// rows stays below the weighted sum of their bounds.
    Infeasible(Vec<f64>),
    /// The cost falls without end.
    Unbounded {
        /// A feasible value for each column.
        point: Vec<f64>,
        /// A direction in which the point stays feasible and gets cheaper. Its largest entry has size 1.
        ray: Vec<f64>,
    },
}

/// A cheapest point, with the duals that prove it.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    values: Vec<f64>,
    duals: Vec<f64>,
    cost: f64,
}

impl Solution {
    /// The value of each column, within its bounds.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// For each row, the rate at which the cost changes with its bounds.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// What the values cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

impl Program {
    /// A program with no columns and no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column, and gives its index.
    pub fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Bounds a sum of columns, each with its coefficient, and gives the row's index. A column may come more than once.
    pub fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (usize, f64)>,
        lower: f64,
        upper: f64,
    ) -> usize {
        let row = self.row_bounds.len();
        self.row_bounds.push([lower, upper]);
        terms.into_iter().for_each(|(column, coefficient)| self.add_term(row, column, coefficient));
        row
    }

    /// Adds a term to a row.
    pub fn add_term(&mut self, row: usize, column: usize, coefficient: f64) {
        assert!(row < self.row_bounds.len(), "there is no row {row}");
        assert!(column < self.columns.len(), "there is no column {column}");
        self.entries.push((row, column, coefficient));
    }

    /// The columns, in the order of adding.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Changes a column's bounds and cost.
    pub fn set_column(&mut self, index: usize, column: Column) {
        self.columns[index] = column;
    }

    /// Changes a row's bounds.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.row_bounds[row] = [lower, upper];
    }

    /// Finds a cheapest point, or proves that there is none.
    ///
    /// # Errors
    /// If a number is unfit, the method stalls, or it is stopped.
    pub fn solve(&self, stop: &Stop) -> Result<Outcome, Error> {
        let is_fit = self.columns.iter().all(Column::is_fit)
            && self.row_bounds.iter().all(|&[lower, upper]| hold_a_number(lower, upper))
            && self.entries.iter().all(|entry| entry.2.is_finite());
        if !is_fit {
            return Err(Error::Unfit);
        }
        let ray = match conic::solve(self, stop)? {
            End::Optimal { values, duals } => {
                let cost = self.columns.iter().zip(&values).map(|(it, &x)| it.cost_at(x)).sum();
                return Ok(Outcome::Optimal(Solution { values, duals, cost }));
            }
            End::Infeasible(weights) => return Ok(Outcome::Infeasible(weights)),
            End::Ray(ray) => ray,
        };
        // A ray says nothing of whether there is a point to start from.
        let columns = self.columns.iter().map(|it| Column::new(it.lower, it.upper)).collect();
        match conic::solve(&Self { columns, ..self.clone() }, stop)? {
            End::Optimal { values, .. } => Ok(Outcome::Unbounded { point: values, ray }),
            End::Infeasible(weights) => Ok(Outcome::Infeasible(weights)),
            End::Ray(_) => Err(Error::Numerical),
        }
    }
}
