//! Bringing the last basis up to date with what has changed since.

use super::dense::{dot, largest};
use super::{OUT, Simplex, Status};
use crate::{Column, Error, hold_a_number, typical};

/// The share by which costs are moved apart, so that steps do not stall on ties.
const NUDGE: f64 = 1e-10;
/// How many times more a last resort is nudged.
const RELUCTANCE: f64 = 64.0;

impl Simplex {
    pub(super) fn start(&mut self) -> Result<(), Error> {
        self.proof = None;
        let width = self.columns.len();
        for row in 0..self.rows.len() {
            let [lower, upper] = self.row_bounds[row];
            if !hold_a_number(lower, upper) {
                return Err(Error::Unfit);
            }
            self.set_box(width + row, lower, upper);
        }
        if self.are_columns_changed {
            self.read_columns()?;
        }
        if self.are_rows_changed {
            self.invert();
        }
        if self.are_columns_changed || self.are_rows_changed {
            self.refresh_margins();
        }
        let first = if self.are_columns_changed || self.are_rows_changed { 0 } else { width };
        for variable in first..self.places.len() {
            if self.places[variable] == OUT {
                self.values[variable] = self.resting_value(variable);
            }
        }
        (self.are_columns_changed, self.are_rows_changed) = (false, false);
        self.refresh_values();
        if self.values.iter().all(|it| it.is_finite()) { Ok(()) } else { Err(Error::Unfit) }
    }

    fn set_box(&mut self, variable: usize, lower: f64, upper: f64) {
        let [least, most] = [upper.min(0.0) - self.reach, lower.max(0.0) + self.reach];
        self.lower[variable] = if lower.is_finite() { lower } else { least };
        self.upper[variable] = if upper.is_finite() { upper } else { most };
    }

    fn read_columns(&mut self) -> Result<(), Error> {
        if !self.columns.iter().all(Column::is_fit) {
            return Err(Error::Unfit);
        }
        let usual = typical(self.columns.iter().map(|column| column.cost));
        self.curved.clear();
        for index in 0..self.columns.len() {
            let column = self.columns[index];
            self.set_box(index, column.lower, column.upper);
            self.costs[index] = column.cost;
            if column.square > 0.0 {
                self.curved.push(index);
                continue;
            }
            // Multiples of the golden ratio spread evenly, and the same on every run.
            let spread = 1.0 + f64::from((index as u32).wrapping_mul(0x9E37_79B9)) / 2f64.powi(32);
            let weight = if column.is_last_resort { RELUCTANCE } else { 1.0 };
            let toward_zero = if -column.lower <= column.upper { 1.0 } else { -1.0 };
            let size = if column.cost == 0.0 { usual } else { column.cost.abs() };
            self.costs[index] += toward_zero * NUDGE * weight * spread * size;
        }
        Ok(())
    }

    fn refresh_margins(&mut self) {
        if self.curved.is_empty() {
            self.basis.iter().for_each(|&variable| self.margins[variable] = 0.0);
        }
        let duals = self.duals_that_pay(|variable| self.costs[variable] - self.margins[variable]);
        let mut payments = Vec::new();
        self.payments(&duals, &mut payments);
        for (variable, paid) in payments.into_iter().enumerate() {
            if self.places[variable] == OUT {
                self.margins[variable] = self.costs[variable] - paid;
            }
        }
    }

    /// Where a variable outside the basis sits: without a square, always at a bound.
    pub(super) fn resting_value(&self, variable: usize) -> f64 {
        if self.is_loose(variable) {
            return self.response(variable);
        }
        let [lower, upper, value] = [&self.lower, &self.upper, &self.values].map(|it| it[variable]);
        if value - lower <= upper - value { lower } else { upper }
    }

    /// Computes the basic values from the others, and says whether the inverse was good enough to meet the rows.
    pub(super) fn refresh_values(&mut self) -> bool {
        let width = self.columns.len();
        for _ in 0..3 {
            let (columns, slacks) = self.values.split_at(width);
            self.size = columns.iter().map(|value| value.abs()).sum();
            let errors = self.rows.iter().zip(slacks).map(|(row, slack)| dot(row, columns) - slack);
            let errors: Vec<f64> = errors.collect();
            self.work += (errors.len() * width) as u64;
            // The rows of basic slacks are mended exactly, and need no second look.
            let binding = errors.iter().zip(&self.places[width..]).filter(|it| *it.1 == OUT);
            let worst = largest(&binding.map(|it| *it.0).collect::<Vec<_>>());
            self.make_up(&errors);
            if worst <= 1e-13 * self.size {
                return true;
            }
        }
        false
    }

    /// Whether the reach holds back an answer that meets every row.
    pub(super) fn final_status(&self) -> Status {
        let is_at_reach = |variable: usize| {
            let ([lower, upper], value) = (self.stated_bounds(variable), self.values[variable]);
            (lower.is_infinite() && value <= self.lower[variable] + 1e-6 * self.reach)
                || (upper.is_infinite() && value >= self.upper[variable] - 1e-6 * self.reach)
        };
        if (0..self.places.len()).any(is_at_reach) { Status::AtReach } else { Status::Optimal }
    }
}
