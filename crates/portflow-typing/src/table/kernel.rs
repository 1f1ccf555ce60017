//! The loops behind [`Table`](super::Table). Blocks of [`LANES`] entries compile to vector instructions, chosen at run time.

use std::borrow::Cow;

use portflow_number::scaled::Weight;
use smallvec::SmallVec;

const LANE_BITS: usize = 4;
const LANES: usize = 1 << LANE_BITS;
/// Below this many variables, laying tables out in blocks costs more than it saves.
const VECTOR_FROM: u32 = 7;
/// No merge over more variables would end.
pub(super) const MOST_VARIABLES: usize = 40;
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

/// Some of the variables of a merge. Bit `i` stands for the `i`th smallest of them all.
pub(super) type Subset = u64;

/// The values of a table, and its variables.
pub(super) type Operand<'a, W> = (&'a [W], Subset);

/// Each member of a set by itself, ascending.
fn members(set: Subset) -> impl Iterator<Item = Subset> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest & rest.wrapping_neg())
}

/// How the indices into two tables and their result move while counting through some variables.
struct Walk {
    /// The move of each index when counting up sets each bit, and so clears all below it.
    carries: [[usize; 3]; MOST_VARIABLES + 1],
    bits: usize,
}

impl Walk {
    #[inline(always)]
    fn new(counted: Subset, tables: [Subset; 3]) -> Self {
        let mut walk = Self { carries: [[0; 3]; MOST_VARIABLES + 1], bits: 0 };
        let mut below = [0_usize; 3];
        for variable in members(counted) {
            for (table, (carry, below)) in
                walk.carries[walk.bits].iter_mut().zip(&mut below).enumerate()
            {
                let stride = if tables[table] & variable != 0 { *below + 1 } else { 0 };
                (*carry, *below) = (stride.wrapping_sub(*below), *below + stride);
            }
            walk.bits += 1;
        }
        walk
    }
}

/// `first + second`, minimised down to `kept`.
pub(super) fn merge<W: Weight>(
    [first, second]: [Operand<'_, W>; 2],
    kept: Subset,
    ceiling: &W,
    is_stopped: &dyn Fn() -> bool,
) -> Vec<W> {
    let all = first.1 | second.1;
    if all.count_ones() < VECTOR_FROM {
        return merge_entries([first, second], kept, ceiling);
    }
    // Lanes are kept variables where there are enough, so that no block needs reducing within itself.
    let is_reduced = kept.count_ones() as usize >= LANE_BITS;
    let lanes: Subset = members(if is_reduced { kept } else { all }).take(LANE_BITS).sum();
    // A table that has no lane's variable needs no blocks: each entry serves every lane. It goes second.
    let (first, second) = if first.1 & lanes == 0 { (second, first) } else { (first, second) };
    let walk = Walk::new(all & !lanes, [first.1, second.1, kept]);
    let mut values = vec![ceiling.clone(); 1 << (kept | lanes).count_ones()];
    let left = in_blocks(first, lanes);
    if second.1 & lanes == 0 {
        W::vectorized(
            #[inline(always)]
            || accumulate::<W, LANES, 1>(&left, second.0, &mut values, &walk, is_stopped),
        );
    } else {
        let right = in_blocks(second, lanes);
        W::vectorized(
            #[inline(always)]
            || accumulate::<W, LANES, LANES>(&left, &right, &mut values, &walk, is_stopped),
        );
    }
    if is_reduced {
        return values;
    }
    merge_entries([(&values, kept | lanes), (&[W::ZERO], 0)], kept, ceiling)
}

/// A table's values with `lanes` as the lowest bits of the index, whether it has those variables or not.
fn in_blocks<'a, W: Weight>((values, own): Operand<'a, W>, lanes: Subset) -> Cow<'a, [W]> {
    let first_other = members(own & !lanes).next();
    let is_in_order = first_other.is_none_or(|other| other > own & lanes);
    if !is_in_order {
        let stride = |variable: Subset| {
            usize::from(own & variable != 0) << (own & (variable - 1)).count_ones()
        };
        let strides: Strides = members(lanes).chain(members(own & !lanes)).map(stride).collect();
        return Cow::Owned(gather(values, &strides));
    }
    let missing = members(lanes).enumerate().filter(|(_, lane)| own & lane == 0);
    missing.fold(Cow::Borrowed(values), |values, (bit, _)| {
        Cow::Owned(match bit {
            0 => doubled::<W, 1>(&values),
            1 => doubled::<W, 2>(&values),
            2 => doubled::<W, 4>(&values),
            _ => doubled::<W, 8>(&values),
        })
    })
}

/// Each run of `N` entries twice, which adds a variable that makes no difference.
fn doubled<W: Weight, const N: usize>(values: &[W]) -> Vec<W> {
    let runs = values.as_chunks::<N>().0.iter().map(|run| [run.clone(), run.clone()]);
    runs.collect::<Vec<_>>().into_flattened().into_flattened()
}

fn merge_entries<W: Weight>(
    [first, second]: [Operand<'_, W>; 2],
    kept: Subset,
    ceiling: &W,
) -> Vec<W> {
    let walk = Walk::new(first.1 | second.1, [first.1, second.1, kept]);
    let mut values = vec![ceiling.clone(); 1 << kept.count_ones()];
    accumulate::<W, 1, 1>(first.0, second.0, &mut values, &walk, &|| false);
    values
}

/// `result = min(result, first + second)`, block by block. A block of `second` has `M` entries: `N` like the others, or one.
#[inline(always)]
fn accumulate<W: Weight, const N: usize, const M: usize>(
    first: &[W],
    second: &[W],
    result: &mut [W],
    walk: &Walk,
    is_stopped: &dyn Fn() -> bool,
) {
    let (first, second) = (first.as_chunks::<N>().0, second.as_chunks::<M>().0);
    let result = result.as_chunks_mut::<N>().0;
    let [mut a, mut b, mut out] = [0_usize; 3];
    for count in 1..(1_usize << walk.bits) + 1 {
        let (left, right, least) = (&first[a], &second[b], &mut result[out]);
        *least = std::array::from_fn(|lane| least[lane].least(&left[lane].plus(&right[lane % M])));
        let bit = count.trailing_zeros() as usize;
        if bit >= STOP_BITS && is_stopped() {
            return;
        }
        let [first_carry, second_carry, result_carry] = walk.carries[bit];
        a = a.wrapping_add(first_carry);
        b = b.wrapping_add(second_carry);
        out = out.wrapping_add(result_carry);
    }
}
