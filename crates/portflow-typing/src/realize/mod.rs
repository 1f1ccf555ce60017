//! Arcs with the cuts of a small table.
//!
//! Four indices need two inner nodes. [`inner`] finds the cut of every set of the six points, and this module reads the
//! arcs from those cuts. Before that, one feasible flow is taken out, so that no cut is negative, and infinite entries
//! are made finite.

mod inner;
mod pair_sums;

use std::array::from_fn;

use portflow_number::{Amount, Interval};

use crate::Component;

const INDICES: usize = 4;
const SETS: usize = 1 << INDICES;
const POINTS: usize = INDICES + 2;

/// The two ends of an arc, and its bounds.
type Link = ([usize; 2], Interval);

impl Component {
    /// The arcs `([from, to], bounds)` of a network with exactly this table, if it has at most four indices.
    ///
    /// Point `i` is the table's bit `i`: a node with an unbounded port, or the ground. At most two inner nodes follow
    /// those. No arc is `[0, 0]`, so the points need not be connected. There is no search, and the time is constant.
    ///
    /// It gives `None` for a larger table, and for one that no network has because it breaks
    /// [Ingleton's inequality](crate::Typing::ingleton_violation).
    pub fn to_arcs(&self) -> Option<Vec<([usize; 2], Interval)>> {
        let mut links = match self.cuts().len().ilog2() {
            0 | 1 => Vec::new(),
            2 => vec![([0, 1], self.type_of_mask(1))],
            3 => (0..3).map(|index| ([index, 3], self.type_of_mask(1 << index))).collect(),
            _ => four_indices(self.cuts().try_into().ok()?)?,
        };
        links.retain(|(_, bounds)| *bounds != Interval::ZERO);
        Some(links)
    }
}

fn four_indices(cuts: &[Amount; SETS]) -> Option<Vec<Link>> {
    let inflows = feasible_inflows(cuts);
    let forced = subset_sums::<SETS>(&inflows);
    let mut rest: [Amount; SETS] = from_fn(|set| &cuts[set] - &forced[set]);
    let largest = rest.iter().filter(|cut| cut.is_finite()).max()?.clone();
    if !rest.iter().all(Amount::is_finite) {
        // A cut has fewer than 16 arcs, so one that was infinite keeps an arc above `largest`. No finite cut has one.
        limit_indices(&mut rest, &(&largest * Amount::from(16) + Amount::from(1)));
    }
    let mut links = Vec::new();
    for (ends, capacities) in capacities(inner::completion(&rest)?)? {
        let [forward, backward] =
            capacities.map(|most| if most > largest { Amount::INFINITY } else { most });
        let shift = if ends[1] == INDICES - 1 { &inflows[ends[0]] } else { &Amount::ZERO };
        links.push((ends, Interval::new(shift - backward, shift + forward).ok()?));
    }
    let is_unused = |(ends, bounds): &Link| !ends.contains(&INDICES) || *bounds == Interval::ZERO;
    if links.iter().all(is_unused) {
        let ends = links.iter_mut().flat_map(|(ends, _)| ends);
        ends.for_each(|end| *end = INDICES.min(*end));
    }
    Some(links)
}

/// What enters at each index in one flow that the table allows: each in turn as near to zero as may be.
fn feasible_inflows(cuts: &[Amount; SETS]) -> [Amount; INDICES] {
    let mut rest = cuts.to_vec();
    from_fn(|_| {
        let least = &rest[rest.len() - 1] - &rest[rest.len() - 2];
        let inflow = least.max(Amount::ZERO).min(rest[1].clone());
        let pinned = |pair: &[Amount]| (&pair[1] - &inflow).min(pair[0].clone());
        rest = rest.chunks_exact(2).map(pinned).collect();
        inflow
    })
}

/// The sum of `terms` over each set of them.
fn subset_sums<const COUNT: usize>(terms: &[Amount]) -> [Amount; COUNT] {
    let mut sums = [Amount::ZERO; COUNT];
    for set in 1..COUNT {
        sums[set] = &sums[set & (set - 1)] + &terms[set.trailing_zeros() as usize];
    }
    sums
}

/// Lets at most `limit` pass through each index, either way.
fn limit_indices(cuts: &mut [Amount; SETS], limit: &Amount) {
    for (index, set) in (0..INDICES).flat_map(|index| (0..SETS).map(move |set| (index, set))) {
        cuts[set] = (&cuts[set ^ 1 << index] + limit).min(cuts[set].clone());
    }
}

/// For each two points, the most that may pass from the first to the second and back, if that gives every set of points
/// exactly its cut.
///
/// The table fixes the sum of the two. The first is made as large as leaves no cut negative.
fn capacities(mut rest: [Amount; 1 << POINTS]) -> Option<Vec<([usize; 2], [Amount; 2])>> {
    let mut edges = Vec::new();
    for ends in (0..POINTS).flat_map(|from| (from + 1..POINTS).map(move |to| [from, to])) {
        let [from, to] = ends.map(|end| 1_usize << end);
        let holding = |end: usize| (0..1 << POINTS).filter(move |set| set & (from | to) == end);
        let width = &rest[from] + &rest[to] - &rest[from | to];
        let forward = holding(from).map(|set| &rest[set]).min()?.min(&width).clone();
        if forward.is_negative() {
            return None;
        }
        let backward = width - &forward;
        for (end, most) in [(from, &forward), (to, &backward)] {
            if !most.is_zero() {
                holding(end).for_each(|set| rest[set] -= most);
            }
        }
        edges.push((ends, [forward, backward]));
    }
    rest.iter().all(Amount::is_zero).then_some(edges)
}
