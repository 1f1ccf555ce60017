//! Cholesky's method on a matrix whose rows each run from some first column to the diagonal.

/// A pivot below this share of its diagonal entry is rounding, and its row depends on earlier ones.
const LEAST_PIVOT: f64 = 1e-15;

#[derive(Debug, Default)]
pub(super) struct Skyline {
    /// For each row: its first column, and where its entries start.
    rows: Vec<[usize; 2]>,
    /// Once factorised, the diagonal holds reciprocals, and 0 for a row that depends on earlier ones.
    entries: Vec<f64>,
}

/// Eight sums side by side, which the compiler keeps in vector registers.
#[inline]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) =
        (left[..length].as_chunks::<8>(), right[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..8 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum();
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest
}

#[inline]
pub(super) fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

impl Skyline {
    /// Makes it all zeros, with rows from these first columns.
    pub(super) fn reset(&mut self, firsts: impl Iterator<Item = usize>) {
        let mut size = 0;
        self.rows.clear();
        for (row, first) in firsts.enumerate() {
            self.rows.push([first, size]);
            size += row - first + 1;
        }
        self.entries.clear();
        self.entries.resize(size, 0.0);
    }

    /// The entry at two indices, in either order.
    #[inline]
    pub(super) fn at(&mut self, one: usize, other: usize) -> &mut f64 {
        let [first, start] = self.rows[one.max(other)];
        &mut self.entries[start + one.min(other) - first]
    }

    pub(super) fn factorise(&mut self) {
        for (row, &[first, start]) in self.rows.iter().enumerate() {
            let (earlier, own) = self.entries.split_at_mut(start);
            for column in first..row {
                let [other_first, other_start] = self.rows[column];
                let (common, diagonal) =
                    (first.max(other_first), other_start + column - other_first);
                let other = &earlier[other_start + common - other_first..diagonal];
                let known = dot(&own[common - first..column - first], other);
                own[column - first] = (own[column - first] - known) * earlier[diagonal];
            }
            let (before, diagonal) = (&own[..row - first], own[row - first]);
            let pivot = diagonal - dot(before, before);
            own[row - first] =
                if pivot > LEAST_PIVOT * diagonal.abs() { pivot.sqrt().recip() } else { 0.0 };
        }
    }

    /// Multiplies by the inverse of the factor.
    pub(super) fn forward(&self, values: &mut [f64]) {
        for (row, &[first, start]) in self.rows.iter().enumerate() {
            let known = dot(&self.entries[start..start + row - first], &values[first..row]);
            values[row] = (values[row] - known) * self.entries[start + row - first];
        }
    }

    /// Multiplies by the inverse of the factor's transpose.
    pub(super) fn backward(&self, values: &mut [f64]) {
        for (row, &[first, start]) in self.rows.iter().enumerate().rev() {
            let value = values[row] * self.entries[start + row - first];
            values[row] = value;
            add_multiple(
                &mut values[first..row],
                -value,
                &self.entries[start..start + row - first],
            );
        }
    }
}
