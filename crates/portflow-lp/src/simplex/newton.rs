//! Newton's direction for the margins of the loose variables.

use super::dense::{add_rows, dot, solve_semidefinite};
use super::step::Fault;
use super::{OUT, Simplex};

impl Simplex {
    /// The rate at which each margin should fall. That of `worst` moves too, if it can do so the way that mends it.
    pub(super) fn newton_moves(
        &mut self,
        mut faults: Vec<Fault>,
        worst: Option<Fault>,
    ) -> Vec<(Fault, f64)> {
        faults.extend(worst);
        let mut hessian = self.hessian(&faults);
        let tolerance = self.tolerance(0.0);
        self.work += (faults.len().pow(3) / 3) as u64;
        let solve = |hessian: Vec<Vec<f64>>| {
            let mut rates: Vec<f64> = faults[..hessian.len()].iter().map(|it| it.excess).collect();
            solve_semidefinite(hessian, &mut rates, tolerance);
            rates
        };
        let mut rates = solve(hessian.clone());
        if worst.is_some_and(|worst| worst.excess * rates[rates.len() - 1] < 0.0) {
            hessian.pop();
            rates = solve(hessian);
        }
        let largest = super::dense::largest(&rates).max(f64::MIN_POSITIVE);
        let moves = faults.into_iter().zip(rates).map(|(fault, rate)| (fault, rate / largest));
        moves.filter(|(_, rate)| rate.abs() > 1e-13).collect()
    }

    /// How fast each excess falls with each margin, as the rows of a lower triangle.
    fn hessian(&mut self, faults: &[Fault]) -> Vec<Vec<f64>> {
        let give = |variable: usize| {
            let curvature = self.curvature(variable);
            let wanted = -self.margins[variable] / curvature;
            let is_inside = self.lower[variable] < wanted && wanted < self.upper[variable];
            if curvature > 0.0 && is_inside { curvature.recip() } else { 0.0 }
        };
        let outside = self.curved.iter().filter(|&&variable| self.places[variable] == OUT);
        let free: Vec<(usize, f64)> =
            outside.map(|&it| (it, give(it).sqrt())).filter(|it| it.1 > 0.0).collect();
        let gather = |row: &Vec<f64>| free.iter().map(|&(at, root)| row[at] * root).collect();
        let rows: Vec<Vec<f64>> = self.rows.iter().map(gather).collect();
        let in_basis = |fault: &Fault| {
            let mut sum = vec![0.0; free.len()];
            add_rows(&mut sum, &self.inverse[fault.place], &rows);
            sum
        };
        let tableau: Vec<Vec<f64>> = faults.iter().map(in_basis).collect();
        let row = |(index, fault): (usize, &Fault)| {
            let others = tableau[..=index].iter();
            let mut row: Vec<f64> = others.map(|other| dot(other, &tableau[index])).collect();
            row[index] += give(self.basis[fault.place]);
            row
        };
        let hessian = faults.iter().enumerate().map(row).collect();
        self.work += ((faults.len() + 1) * (rows.len() + faults.len()) * free.len()) as u64;
        hessian
    }
}
