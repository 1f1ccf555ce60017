//! The basis and its explicit inverse, as rows come and go and variables are exchanged.

use super::dense::{add_multiple, add_rows, dot, largest};
use super::{OUT, Simplex};

impl Simplex {
    /// Bounds a sum with one coefficient for each column, and gives the row's index.
    pub fn add_row(&mut self, coefficients: Vec<f64>, lower: f64, upper: f64) -> usize {
        assert_eq!(coefficients.len(), self.columns.len(), "a row has a coefficient a column");
        let index = self.rows.len();
        let of_basic = |&variable: &usize| coefficients.get(variable).copied().unwrap_or(0.0);
        let factors: Vec<f64> = self.basis.iter().map(of_basic).collect();
        let mut inverse = vec![0.0; index + 1];
        self.work += add_rows(&mut inverse[..index], &factors, &self.inverse);
        inverse[index] = -1.0;
        self.inverse.iter_mut().for_each(|row| row.push(0.0));
        self.lengths.push(dot(&inverse, &inverse));
        self.inverse.push(inverse);
        self.basis.push(self.places.len());
        self.places.push(index as u32);
        self.numbers().into_iter().for_each(|numbers| numbers.push(0.0));
        self.rows.push(coefficients);
        self.row_bounds.push([lower, upper]);
        self.proof = None;
        index
    }

    /// Removes the rows that do not hold the last answer back and that `may_go` lets go, and says which rows are kept. These
    /// keep their order.
    pub fn remove_idle_rows(&mut self, mut may_go: impl FnMut(usize) -> bool) -> Vec<bool> {
        let width = self.columns.len();
        let is_idle = |slack: usize| self.places[slack] != OUT && !self.is_loose(slack);
        let kept: Vec<bool> =
            (0..self.rows.len()).map(|row| !(is_idle(width + row) && may_go(row))).collect();
        let is_kept = |variable: usize| variable < width || kept[variable - width];
        let kept_places: Vec<bool> = self.basis.iter().map(|&it| is_kept(it)).collect();

        retain(&mut self.rows, 0, &kept);
        retain(&mut self.row_bounds, 0, &kept);
        self.numbers().into_iter().for_each(|numbers| retain(numbers, width, &kept));
        retain(&mut self.inverse, 0, &kept_places);
        retain(&mut self.lengths, 0, &kept_places);
        self.inverse.iter_mut().for_each(|row| retain(row, 0, &kept));

        let mut old_places = std::mem::take(&mut self.places);
        retain(&mut old_places, width, &kept);
        let count = |before: &mut u32, &is_kept: &bool| {
            Some(std::mem::replace(before, *before + u32::from(is_kept)))
        };
        let renumbered: Vec<u32> = kept_places.iter().scan(0, count).collect();
        let renumber = |&place: &u32| renumbered.get(place as usize).copied().unwrap_or(OUT);
        self.places = old_places.iter().map(renumber).collect();
        self.basis.truncate(self.rows.len());
        for (variable, &place) in self.places.iter().enumerate().filter(|it| *it.1 != OUT) {
            self.basis[place as usize] = variable;
        }
        self.proof = None;
        kept
    }

    /// The change in the rows when some variables change, each by its amount.
    pub(super) fn effect_on_rows(&self, changes: &[(usize, f64)]) -> Vec<f64> {
        let width = self.columns.len();
        let (columns, slacks): (Vec<_>, Vec<_>) = changes.iter().partition(|it| it.0 < width);
        let of_row = |row: &Vec<f64>| columns.iter().map(|&(at, change)| row[at] * change).sum();
        let mut effect: Vec<f64> = self.rows.iter().map(of_row).collect();
        slacks.into_iter().for_each(|(slack, change)| effect[slack - width] -= change);
        effect
    }

    /// A variable's column in terms of the basis.
    pub(super) fn in_basis(&mut self, variable: usize) -> Vec<f64> {
        let column = self.effect_on_rows(&[(variable, 1.0)]);
        self.work += (column.len() * column.len()) as u64;
        self.inverse.iter().map(|row| dot(row, &column)).collect()
    }

    /// Moves the basic variables so as to undo an effect on the rows.
    pub(super) fn make_up(&mut self, effect: &[f64]) {
        self.work += (effect.len() * effect.len()) as u64;
        for (row, &variable) in self.inverse.iter().zip(&self.basis) {
            self.values[variable] -= dot(row, effect);
        }
    }

    /// Puts `entering`, whose column [in the basis](Self::in_basis) is given, at a place of it.
    pub(super) fn exchange(&mut self, place: usize, entering: usize, column: &[f64]) {
        let mut pivot_row = std::mem::take(&mut self.inverse[place]);
        pivot_row.iter_mut().for_each(|entry| *entry /= column[place]);
        for (at, row) in self.inverse.iter_mut().enumerate() {
            if at != place && column[at].abs() > 1e-15 * column[place].abs() {
                add_multiple(row, -column[at], &pivot_row);
                self.lengths[at] = dot(row, row);
                self.work += 2 * row.len() as u64;
            }
        }
        self.lengths[place] = dot(&pivot_row, &pivot_row);
        self.inverse[place] = pivot_row;
        self.places[self.basis[place]] = OUT;
        self.places[entering] = place as u32;
        self.basis[place] = entering;
        // The slack of a basic row is paid exactly nothing, whatever rounding has left.
        if let Some(row) = entering.checked_sub(self.columns.len()) {
            self.inverse.iter_mut().for_each(|inverse| inverse[row] = 0.0);
            self.inverse[place][row] = -1.0;
        }
    }

    /// Inverts the basis anew. A column that depends on the others gives way to a slack.
    pub(super) fn invert(&mut self) {
        let (width, height) = (self.columns.len(), self.rows.len());
        let mut is_open: Vec<bool> = self.places[width..].iter().map(|&it| it == OUT).collect();
        let old = std::mem::replace(&mut self.basis, (width..width + height).collect());
        self.places[..width].fill(OUT);
        for (place, row) in self.inverse.iter_mut().enumerate() {
            row.fill(0.0);
            row[place] = -1.0;
            self.places[width + place] = place as u32;
        }
        self.lengths.fill(1.0);
        for variable in old.into_iter().filter(|&variable| variable < width) {
            let column = self.in_basis(variable);
            let open = (0..height).filter(|&place| is_open[place]);
            let best = open.max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
            if let Some(place) =
                best.filter(|&it| column[it].abs() > 1e-9 * largest(&column).max(1.0))
            {
                self.exchange(place, variable, &column);
                is_open[place] = false;
            }
        }
        for row in (0..height).filter(|&row| is_open[row]) {
            self.margins[width + row] = 0.0;
        }
    }

    /// The duals at which each basic variable is paid this much.
    pub(super) fn duals_that_pay(&self, paid: impl Fn(usize) -> f64) -> Vec<f64> {
        let paid: Vec<f64> = self.basis.iter().map(|&variable| paid(variable)).collect();
        let mut duals = vec![0.0; self.rows.len()];
        add_rows(&mut duals, &paid, &self.inverse);
        duals
    }

    /// What these duals pay each variable.
    pub(super) fn payments(&mut self, duals: &[f64], payments: &mut Vec<f64>) {
        payments.clear();
        payments.resize(self.columns.len(), 0.0);
        self.work += add_rows(payments, duals, &self.rows);
        payments.extend(duals.iter().map(|dual| -dual));
    }
}

/// Keeps the first `skipped` items, and of the others those that are marked.
fn retain<T>(items: &mut Vec<T>, skipped: usize, kept: &[bool]) {
    let mut marks = std::iter::repeat_n(&true, skipped).chain(kept);
    items.retain(|_| marks.next() == Some(&true));
}
