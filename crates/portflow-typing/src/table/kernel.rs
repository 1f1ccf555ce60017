//! The loops behind [`Table`]. Blocks of [`LANES`] entries compile to vector instructions, chosen at run time.

use std::borrow::Cow;

use portflow_number::scaled::Weight;
use smallvec::SmallVec;

use super::{Table, Variables};

const LANE_BITS: usize = 4;
const LANES: usize = 1 << LANE_BITS;
/// Below this many variables, laying tables out in blocks costs more than it saves.
const VECTOR_FROM: usize = 7;
/// 2 to this power of blocks take a few milliseconds even as big integers, so a stop is looked for that often.
const STOP_BITS: usize = 12;

type Strides = SmallVec<[usize; 16]>;

/// How far an index into a table over `source` moves when each variable of `target` turns from 0 to 1.
pub(super) fn strides(source: &[u32], target: &[u32]) -> Strides {
    let stride = |variable: &u32| {
        let bits = source.iter().enumerate().filter(|&(_, other)| other == variable);
        bits.map(|(bit, _)| 1 << bit).sum()
    };
    target.iter().map(stride).collect()
}

/// How far the index moves when counting up sets each bit, and so clears all below it.
fn carries(strides: &[usize]) -> Strides {
    let mut below = 0;
    let carry = |&stride: &usize| {
        let step = stride.wrapping_sub(below);
        below += stride;
        step
    };
    // The last step counts past the end, and goes nowhere.
    strides.iter().map(carry).chain([0]).collect()
}

/// The entries of `values` at every sum of `strides`.
pub(super) fn gather<W: Weight>(values: &[W], strides: &[usize]) -> Vec<W> {
    let (low, high) = strides.split_at(strides.len().min(LANE_BITS));
    let mut offsets = [0; LANES];
    for lane in 1..1_usize << low.len() {
        offsets[lane] = offsets[lane & (lane - 1)] + low[lane.trailing_zeros() as usize];
    }
    let steps = carries(high);
    let mut gathered = Vec::with_capacity(1 << strides.len());
    let mut base = 0_usize;
    for count in 1..=1_usize << high.len() {
        gathered
            .extend(offsets[..1 << low.len()].iter().map(|offset| values[base + offset].clone()));
        base = base.wrapping_add(steps[count.trailing_zeros() as usize]);
    }
    gathered
}

/// `first + second` over the variables `all`, minimised down to `kept`.
pub(super) fn merge<W: Weight>(
    [first, second]: [&Table<W>; 2],
    all: &[u32],
    kept: &[u32],
    ceiling: &W,
    is_stopped: &dyn Fn() -> bool,
) -> Vec<W> {
    if all.len() < VECTOR_FROM {
        return merge_entries(first, second, all, kept, ceiling);
    }
    // Lanes are kept variables where there are enough, so that no block needs reducing within itself.
    let lanes = if kept.len() >= LANE_BITS { &kept[..LANE_BITS] } else { &all[..LANE_BITS] };
    let outside = |variables: &[u32]| -> Variables {
        variables.iter().copied().filter(|variable| !lanes.contains(variable)).collect()
    };
    let (high, kept_high) = (outside(all), outside(kept));
    // A table that has no lane's variable needs no blocks: each entry serves every lane. It goes second.
    let is_flat = |table: &Table<W>| !table.variables.iter().any(|own| lanes.contains(own));
    let (first, second) = if is_flat(first) { (second, first) } else { (first, second) };
    let [(first_blocks, first_steps), (second_blocks, second_steps)] =
        [first, second].map(|table| {
            let own_high = outside(&table.variables);
            let blocks = if table.variables.starts_with(lanes) || is_flat(table) {
                Cow::Borrowed(&table.values[..])
            } else {
                Cow::Owned(table.values_over(&[lanes, &own_high].concat()))
            };
            (blocks, carries(&strides(&own_high, &high)))
        });
    let steps = [first_steps, second_steps, carries(&strides(&kept_high, &high))];
    let mut values = vec![ceiling.clone(); LANES << kept_high.len()];
    let (left, right) = (&first_blocks[..], &second_blocks[..]);
    if is_flat(second) {
        W::vectorized(
            #[inline(always)]
            || accumulate::<W, LANES, 1>(left, right, &mut values, &steps, is_stopped),
        );
    } else {
        W::vectorized(
            #[inline(always)]
            || accumulate::<W, LANES, LANES>(left, right, &mut values, &steps, is_stopped),
        );
    }
    if kept.len() >= LANE_BITS {
        return values;
    }
    let partial = Table::new(&[lanes, &kept_high].concat(), values);
    merge_entries(&partial, &Table::zero(), &partial.variables, kept, ceiling)
}

fn merge_entries<W: Weight>(
    first: &Table<W>,
    second: &Table<W>,
    all: &[u32],
    kept: &[u32],
    ceiling: &W,
) -> Vec<W> {
    let steps =
        [first.variables(), second.variables(), kept].map(|own| carries(&strides(own, all)));
    let mut values = vec![ceiling.clone(); 1 << kept.len()];
    accumulate::<W, 1, 1>(&first.values, &second.values, &mut values, &steps, &|| false);
    values
}

/// `result = min(result, first + second)`, block by block, with each index moving by its own `steps`. A block of
/// `second` has `M` entries: `N` like the others, or one.
#[inline(always)]
fn accumulate<W: Weight, const N: usize, const M: usize>(
    first: &[W],
    second: &[W],
    result: &mut [W],
    steps: &[Strides; 3],
    is_stopped: &dyn Fn() -> bool,
) {
    let (first, second) = (first.as_chunks::<N>().0, second.as_chunks::<M>().0);
    let result = result.as_chunks_mut::<N>().0;
    let [first_steps, second_steps, result_steps] = steps.each_ref().map(Strides::as_slice);
    let [mut a, mut b, mut out] = [0_usize; 3];
    for count in 1..=1_usize << (result_steps.len() - 1) {
        let (left, right, least) = (&first[a], &second[b], &mut result[out]);
        *least = std::array::from_fn(|lane| least[lane].least(&left[lane].plus(&right[lane % M])));
        let bit = count.trailing_zeros() as usize;
        if bit >= STOP_BITS && is_stopped() {
            return;
        }
        a = a.wrapping_add(first_steps[bit]);
        b = b.wrapping_add(second_steps[bit]);
        out = out.wrapping_add(result_steps[bit]);
    }
}
