//! The matrix of susceptances as `L D Lᵀ`, by QDLDL in minimum-degree order.
//!
//! QDLDL does not pivot, and with negative reactances a pivot may vanish in a sound grid. Such a node is *grounded*: its diagonal
//! is raised, and every solve takes the change back by Woodbury's formula. The grid is singular just if that cannot be done.

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};

use crate::Error;

/// A pivot below this share of its node's susceptances has cancelled.
const CANCELLED: f64 = 1e-9;
/// The share by which diagonals are raised to find a zero pivot. It must outlast the cancellation that its own pivots cause.
const JITTER: f64 = 1e-6;
/// Each costs a factorisation, and a dense column in every solve.
const MOST_GROUNDED: usize = 200;

#[derive(Debug)]
pub(super) struct Factor {
    /// Each node's unknown, in the order of elimination. The references share one more, which stays zero.
    slots: Vec<u32>,
    /// Row, column and value of `L` below its diagonal, by columns. One flat list has no short inner loops to mispredict.
    entries: Vec<(u32, u32, f64)>,
    inverse_pivots: Vec<f64>,
    /// A grounded slot, and what a solve adds for each unit that it finds there.
    corrections: Vec<(usize, Vec<f64>)>,
}

impl Factor {
    pub(super) fn new(
        roots: &[usize],
        references: &[usize],
        branches: &[([u32; 2], f64)],
    ) -> Result<Self, Error> {
        let mut is_known = vec![false; roots.len()];
        references.iter().for_each(|&node| is_known[node] = true);
        let unknown = (0..roots.len()).filter(|&node| roots[node] == node && !is_known[node]);
        let owners: Vec<usize> = unknown.collect();
        let mut slots = vec![owners.len() as u32; roots.len()];
        owners.iter().enumerate().for_each(|(slot, &node)| slots[node] = slot as u32);
        (0..roots.len()).for_each(|node| slots[node] = slots[roots[node]]);
        let (entries, inverse_pivots, corrections) = Default::default();
        let mut factor = Self { slots, entries, inverse_pivots, corrections };
        if owners.is_empty() {
            return Ok(factor);
        }

        let (matrix, sizes) = factor.matrix(owners.len(), branches);
        let is_definite = branches.iter().all(|&(_, susceptance)| susceptance >= 0.0);
        let singular = |unknown: usize| Error::Singular(owners[unknown]);
        let (found, grounded) = factorise(matrix, &sizes, is_definite).map_err(singular)?;
        let mut places = vec![owners.len() as u32; owners.len() + 1];
        found.perm.iter().enumerate().for_each(|(place, &unknown)| places[unknown] = place as u32);
        factor.slots.iter_mut().for_each(|slot| *slot = places[*slot as usize]);
        factor.entries.reserve(found.L.nnz());
        for (column, ends) in found.L.colptr.windows(2).enumerate() {
            let entry = |at: usize| (found.L.rowval[at] as u32, column as u32, found.L.nzval[at]);
            factor.entries.extend((ends[0]..ends[1]).map(entry));
        }
        factor.inverse_pivots = found.Dinv;
        let raised = grounded.iter().map(|&unknown| (places[unknown] as usize, sizes[unknown]));
        factor.lift(raised.collect()).map_err(|at| singular(grounded[at]))?;
        Ok(factor)
    }

    /// The upper triangle, and the sum of the sizes of the susceptances at each unknown.
    fn matrix(&self, count: usize, branches: &[([u32; 2], f64)]) -> (CscMatrix, Vec<f64>) {
        let (mut diagonal, mut sizes) = (vec![0.0; count + 1], vec![0.0; count + 1]);
        let mut above = Vec::with_capacity(branches.len());
        for &(ends, susceptance) in branches {
            let [one, other] = ends.map(|node| self.slot(node));
            if one != other && susceptance != 0.0 {
                for end in [one, other] {
                    diagonal[end] += susceptance;
                    sizes[end] += susceptance.abs();
                }
                let key = (one.max(other) as u64) << 32 | one.min(other) as u64;
                above.push((key, -susceptance));
            }
        }
        above.sort_unstable_by_key(|entry| entry.0);
        let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        let mut parallel = above.chunk_by(|one, next| one.0 == next.0).peekable();
        for (column, &own) in diagonal[..count].iter().enumerate() {
            while let Some(lines) = parallel.next_if(|lines| lines[0].0 >> 32 == column as u64) {
                rows.push(lines[0].0 as u32 as usize);
                values.push(lines.iter().map(|line| line.1).sum());
            }
            rows.push(column);
            values.push(own);
            starts.push(rows.len());
        }
        (CscMatrix::new(count, count, starts, rows, values), sizes)
    }

    /// Takes back what each grounded slot was raised by, or gives the position of one that cannot be.
    fn lift(&mut self, raised: Vec<(usize, f64)>) -> Result<(), usize> {
        let column = |&(slot, size): &(usize, f64)| {
            let mut right = vec![[0.0]; self.inverse_pivots.len() + 1];
            right[slot] = [size];
            self.solve(&mut right);
            right.into_flattened()
        };
        // Gauss-Jordan on columns turns Z into Z (I − Z at the grounded slots)⁻¹.
        let mut columns: Vec<Vec<f64>> = raised.iter().map(column).collect();
        let length = self.inverse_pivots.len() + 1;
        for (index, column) in columns.iter_mut().enumerate() {
            for (at, &(slot, _)) in raised.iter().enumerate() {
                column.push(f64::from(u8::from(at == index)) - column[slot]);
            }
        }
        for at in 0..raised.len() {
            let size = |index: &usize| columns[*index][length + at].abs();
            let best = (at..raised.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
            let best = best.filter(|best| size(best) > 1e-12).ok_or(at)?;
            columns.swap(at, best);
            let pivot: Vec<f64> =
                columns[at].iter().map(|it| it / columns[at][length + at]).collect();
            for column in &mut columns {
                let factor = column[length + at];
                column.iter_mut().zip(&pivot).for_each(|(own, pivot)| *own -= factor * pivot);
            }
            columns[at] = pivot;
        }
        self.corrections = raised.into_iter().map(|(slot, _)| slot).zip(columns).collect();
        Ok(())
    }

    #[inline]
    pub(super) fn slot(&self, node: u32) -> usize {
        self.slots[node as usize] as usize
    }

    /// Sums the nodes' numbers by slot.
    pub(super) fn gather(&self, of_nodes: Option<&[f64]>) -> Vec<[f64; 1]> {
        let mut sums = vec![[0.0]; self.inverse_pivots.len() + 1];
        let terms = self.slots.iter().zip(of_nodes.unwrap_or_default());
        terms.for_each(|(&slot, term)| sums[slot as usize][0] += term);
        sums
    }

    /// Gives each node the number of its slot.
    pub(super) fn scatter(&self, of_slots: &[[f64; 1]]) -> Vec<f64> {
        self.slots.iter().map(|&slot| of_slots[slot as usize][0]).collect()
    }

    /// How many slots there are, with that of the references.
    pub(super) fn slot_count(&self) -> usize {
        self.inverse_pivots.len() + 1
    }

    /// Solves for `LANES` right-hand sides at once, in place.
    pub(super) fn solve<const LANES: usize>(&self, right: &mut [[f64; LANES]]) {
        self.entries.iter().for_each(|&(row, column, value)| subtract(right, row, column, value));
        self.finish(right);
    }

    /// The same, where all but the few slots that are `is_reached` hold zeros.
    #[inline(always)]
    pub(super) fn solve_sparse<const LANES: usize>(
        &self,
        right: &mut [[f64; LANES]],
        is_reached: &mut [bool],
    ) {
        for &(row, column, value) in &self.entries {
            if is_reached[column as usize] {
                is_reached[row as usize] = true;
                subtract(right, row, column, value);
            }
        }
        self.finish(right);
    }

    /// All that follows the forward substitution.
    #[inline(always)]
    fn finish<const LANES: usize>(&self, right: &mut [[f64; LANES]]) {
        for (lanes, inverse) in right.iter_mut().zip(&self.inverse_pivots) {
            for lane in lanes {
                *lane *= inverse;
            }
        }
        for &(row, column, value) in self.entries.iter().rev() {
            subtract(right, column, row, value);
        }
        right[self.inverse_pivots.len()] = [0.0; LANES];
        let found: Vec<_> = self.corrections.iter().map(|&(slot, _)| right[slot]).collect();
        for ((_, column), found) in self.corrections.iter().zip(found) {
            for (lanes, share) in right.iter_mut().zip(column) {
                (0..LANES).for_each(|lane| lanes[lane] += share * found[lane]);
            }
        }
    }
}

#[inline(always)]
fn subtract<const LANES: usize>(right: &mut [[f64; LANES]], target: u32, source: u32, value: f64) {
    let (source, mut lanes) = (right[source as usize], right[target as usize]);
    for lane in 0..LANES {
        lanes[lane] -= value * source[lane];
    }
    right[target as usize] = lanes;
}

/// The factors and the grounded unknowns, or the unknown at which it fails.
fn factorise(
    mut matrix: CscMatrix,
    sizes: &[f64],
    is_definite: bool,
) -> Result<(QDLDLFactorisation, Vec<usize>), usize> {
    let (mut grounded, mut perm) = (Vec::new(), None);
    loop {
        let attempt = |matrix: &CscMatrix| {
            let (perm, regularize_enable) = (perm.clone(), false);
            let settings = QDLDLSettings { perm, regularize_enable, ..QDLDLSettings::default() };
            QDLDLFactorisation::new(matrix, Some(settings))
        };
        let (found, is_exact) = match attempt(&matrix) {
            Ok(found) => (found, true),
            // QDLDL does not say which pivot is zero. In a matrix a hair away, that one is tiny.
            Err(_) => {
                let mut near = matrix.clone();
                (0..near.n)
                    .for_each(|at| near.nzval[near.colptr[at + 1] - 1] += JITTER * sizes[at]);
                (attempt(&near).map_err(|_| 0usize)?, false)
            }
        };
        let shares =
            found.D.iter().zip(&found.perm).map(|(pivot, &at)| (pivot.abs() / sizes[at], at));
        let cancelled = shares
            .clone()
            .find(|&(share, _)| share < if is_exact { CANCELLED } else { 100.0 * JITTER });
        let unknown = match cancelled {
            Some((_, unknown)) if !(is_definite && is_exact) => unknown,
            _ if is_exact => return Ok((found, grounded)),
            _ => shares.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |least| least.1),
        };
        if grounded.len() == MOST_GROUNDED {
            return Err(unknown);
        }
        matrix.nzval[matrix.colptr[unknown + 1] - 1] += sizes[unknown];
        grounded.push(unknown);
        perm = Some(found.perm);
    }
}
