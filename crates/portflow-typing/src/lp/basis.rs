//! A square matrix of zeros and ones, kept with its exact inverse.

use crate::lattice::members;

/// As many independent rows as there are variables. The inverse is `columns / determinant`, in integers: every entry is
/// a determinant of zeros and ones, so it is small whatever the bounds are.
pub(super) struct Basis {
    /// Column `j` is how the variables move when the value of row `j` rises and the others stay.
    columns: Vec<Vec<i64>>,
    /// Positive.
    determinant: i64,
}

impl Basis {
    /// The basis whose row `j` is variable `j` alone.
    pub(super) fn identity(size: usize) -> Self {
        let column = |j| (0..size).map(|i| i64::from(i == j)).collect();
        Self { columns: (0..size).map(column).collect(), determinant: 1 }
    }

    pub(super) fn columns(&self) -> &[Vec<i64>] {
        &self.columns
    }

    pub(super) fn determinant(&self) -> i64 {
        self.determinant
    }

    /// The weight of row `j`, times the determinant, when the sum over `mask` is written in terms of the rows.
    pub(super) fn weight(&self, mask: usize, j: usize) -> i64 {
        members(mask).map(|variable| self.columns[j][variable]).sum()
    }

    pub(super) fn weights(&self, mask: usize) -> Vec<i64> {
        (0..self.columns.len()).map(|j| self.weight(mask, j)).collect()
    }

    /// Replaces row `leaving` by the row that has these `weights`.
    pub(super) fn replace(&mut self, leaving: usize, weights: &[i64]) {
        let mut pivot_column = std::mem::take(&mut self.columns[leaving]);
        let pivot = weights[leaving];
        pivot_column.iter_mut().for_each(|entry| *entry *= pivot.signum());
        for (column, &weight) in self.columns.iter_mut().zip(weights) {
            if weight == 0 && pivot.abs() == self.determinant {
                continue;
            }
            for (entry, &along) in column.iter_mut().zip(&pivot_column) {
                let scaled = i128::from(*entry) * i128::from(pivot.abs())
                    - i128::from(along) * i128::from(weight);
                *entry = (scaled / i128::from(self.determinant)) as i64;
            }
        }
        self.columns[leaving] = pivot_column;
        self.determinant = pivot.abs();
    }
}
