//! Sums over every set of terminals at once.

use portflow_number::scaled::Weight;

const LANES: usize = 16;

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
        let (low, high) = steps.split_at(steps.len().min(LANES.ilog2() as usize));
        subset_sums(&mut self.low, W::ZERO, low);
        subset_sums(&mut self.high, base, high);
        self
    }

    /// Replaces each entry of `table` by `combine(entry, value of this function)`.
    #[inline]
    pub(crate) fn apply(&self, table: &mut [W], combine: impl Fn(&W, W) -> W + Copy) {
        let Some(low) = self.low.as_array::<LANES>() else {
            for (entry, low) in table.iter_mut().zip(&self.low) {
                *entry = combine(entry, low.plus(&self.high[0]));
            }
            return;
        };
        W::vectorized(
            #[inline(always)]
            || stream(table, low, &self.high, combine),
        );
    }
}

#[inline(always)]
fn stream<W: Weight>(table: &mut [W], low: &[W; LANES], high: &[W], combine: impl Fn(&W, W) -> W) {
    for (block, high) in table.as_chunks_mut::<LANES>().0.iter_mut().zip(high) {
        for lane in 0..LANES {
            block[lane] = combine(&block[lane], low[lane].plus(high));
        }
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
