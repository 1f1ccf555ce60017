//! Sums over every set of terminals at once.

use portflow_number::scaled::Weight;

/// Rows of this many bits are long enough for vector instructions.
const ROW_BITS: usize = 6;

/// A function of a set that adds one step for each member, split so that a table of it can be streamed.
pub(crate) struct Modular<W> {
    low: Vec<W>,
    high: Vec<W>,
}

impl<W: Weight> Modular<W> {
    pub(crate) fn new() -> Self {
        Self { low: Vec::new(), high: Vec::new() }
    }

    /// Becomes `base` plus `steps[i]` for each bit `i`.
    pub(crate) fn set(&mut self, base: W, steps: &[W]) -> &Self {
        let (low, high) = steps.split_at(steps.len().min(ROW_BITS));
        subset_sums(&mut self.low, W::ZERO, low);
        subset_sums(&mut self.high, base, high);
        self
    }

    /// Replaces each entry of `table` by `combine(entry, value of this function)`.
    #[inline]
    pub(crate) fn apply(&self, table: &mut [W], combine: impl Fn(&W, W) -> W + Copy) {
        W::vectorized(
            #[inline(always)]
            || {
                for (row, high) in table.chunks_mut(self.low.len()).zip(&self.high) {
                    for (entry, low) in row.iter_mut().zip(&self.low) {
                        *entry = combine(entry, low.plus(high));
                    }
                }
            },
        );
    }
}

fn subset_sums<W: Weight>(sums: &mut Vec<W>, base: W, steps: &[W]) {
    sums.resize(1 << steps.len(), W::ZERO);
    sums[0] = base;
    for (bit, step) in steps.iter().enumerate() {
        let (without, with) = sums.split_at_mut(1 << bit);
        with.iter_mut().zip(without).for_each(|(with, without)| *with = without.plus(step));
    }
}

/// The sum of those `values` whose bits are in `set`.
#[inline]
pub(crate) fn sum_over<W: Weight>(set: usize, values: &[W]) -> W {
    let members = values.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
    members.fold(W::ZERO, |sum, (_, value)| sum.plus(value))
}
