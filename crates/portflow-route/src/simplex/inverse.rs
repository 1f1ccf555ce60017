//! The dense inverse of a small square matrix that gains, loses and changes rows and columns.

use crate::number::Number;

/// Entries are ratios of small determinants, so one this small is a zero with rounding errors.
pub(super) const NOISE: f64 = 1e-12;

/// A column with fewer than one entry in this many is applied entry by entry, and a fuller one by vector instructions.
const SPARSE: usize = 6;

/// The matrix has a row for each *slot* and a column for each *position*.
pub(super) struct Inverse<N> {
    /// For each slot, the solution whose right-hand side is 1 there.
    by_slot: Vec<Vec<N>>,
}

impl<N: Number> Inverse<N> {
    pub(super) fn identity(size: usize) -> Self {
        let unit = |slot| (0..size).map(|position| N::from(i32::from(position == slot))).collect();
        Self { by_slot: (0..size).map(unit).collect() }
    }

    /// Inverts the matrix of these columns, each a list of slots and entries, unless it is singular or `halt` says to stop.
    pub(super) fn of(columns: &[Vec<(usize, N)>], halt: impl Fn() -> bool) -> Option<Self> {
        let mut inverse = Self::identity(columns.len());
        let mut free: Vec<_> = (0..columns.len()).collect();
        let mut homes = vec![0; columns.len()];
        let mut order = free.clone();
        order.sort_by_key(|&position| (position == 0, columns[position].len()));
        for position in order {
            let solved = inverse.solve(columns[position].iter().cloned());
            let size = |at: &usize| solved[free[*at]].float().abs();
            let largest = (0..free.len()).max_by(|a, b| size(a).total_cmp(&size(b)))?;
            if size(&largest) == 0.0 || halt() {
                return None;
            }
            homes[position] = free.swap_remove(largest);
            inverse.replace(homes[position], &solved);
        }
        for solution in &mut inverse.by_slot {
            *solution = homes.iter().map(|&home| solution[home].clone()).collect();
        }
        Some(inverse)
    }

    /// The solution for a right-hand side given as slots and entries.
    pub(super) fn solve(&self, entries: impl Iterator<Item = (usize, N)>) -> Vec<N> {
        let mut solved = vec![N::ZERO; self.by_slot.len()];
        entries.for_each(|(slot, entry)| add_multiple(&mut solved, &entry, &self.by_slot[slot]));
        solved
    }

    /// The solution of the transposed system, by slot, for a right-hand side given as positions and entries.
    pub(super) fn solve_transposed(&self, entries: &[(usize, N)]) -> Vec<N> {
        let product = |solution: &Vec<N>| {
            entries
                .iter()
                .fold(N::ZERO, |sum, (position, entry)| sum + &entry.times(&solution[*position]))
        };
        self.by_slot.iter().map(product).collect()
    }

    /// Replaces a column by the one whose solution is `solved`. Gives the new inverse's entries at that position, by slot.
    pub(super) fn replace(&mut self, position: usize, solved: &[N]) -> Vec<(usize, N)> {
        let filled: Vec<_> = (0..solved.len()).filter(|&at| solved[at] != N::ZERO).collect();
        let mut changed = Vec::new();
        for (slot, solution) in self.by_slot.iter_mut().enumerate() {
            if solution[position].is_within(NOISE) {
                solution[position] = N::ZERO;
                continue;
            }
            let ratio = solution[position].over(&solved[position]);
            if filled.len() * SPARSE < solved.len() {
                filled.iter().for_each(|&at| solution[at] -= &ratio.times(&solved[at]));
            } else {
                add_multiple(solution, &-ratio.clone(), solved);
            }
            solution[position] = ratio.clone();
            changed.push((slot, ratio));
        }
        changed
    }

    /// Adds a last row with these positions and entries, and a last column that is 1 in that row alone.
    pub(super) fn grow(&mut self, row: &[(usize, N)]) {
        let products = self.solve_transposed(row);
        self.by_slot
            .iter_mut()
            .zip(products)
            .for_each(|(solution, product)| solution.push(-product));
        let mut unit = vec![N::ZERO; self.by_slot.len()];
        unit.push(N::from(1));
        self.by_slot.push(unit);
    }

    /// Removes a row, and the column that is 1 in that row alone. The last of each takes its place.
    pub(super) fn shrink(&mut self, slot: usize, position: usize) {
        self.by_slot.swap_remove(slot);
        for solution in &mut self.by_slot {
            solution.swap_remove(position);
        }
    }

    /// Subtracts the column at `position` from the others of its `family`, and then negates it.
    pub(super) fn pivot_family(&mut self, position: usize, family: &[usize]) {
        for solution in &mut self.by_slot {
            solution[position] = family.iter().fold(N::ZERO, |sum, &at| sum - &solution[at]);
        }
    }
}

#[inline]
fn add_multiple<N: Number>(sums: &mut [N], factor: &N, terms: &[N]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += &factor.times(term));
}
