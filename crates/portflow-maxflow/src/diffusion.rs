//! Letting excess spread like heat, before any path is sought.
//!
//! Where nearly every node has a balance of its own, as in a picture, most flow travels a few edges. A few passes over the
//! edges move nearly all of it, and leave whole regions of one sign. Paths are then needed only along their borders.

use std::hint::black_box;
use std::ops::{BitAnd, Range, Shr};

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::bulk::is_tangle;
use crate::stop::{Spent, Watch};

/// Later passes cost more than the paths that they save.
const PASSES: usize = 8;
/// With more room on the edges for each unit of the balances, flow travels too far for so few passes.
const ROOM_PER_BALANCE: i128 = 4;
/// Below this many edges, there is too little to save.
const FEWEST_EDGES: usize = 1 << 10;
/// The edges of one block stay in the first-level cache for both of its halves.
const BLOCK: usize = 512;

/// A shorter row is not worth vector instructions.
const SHORTEST_ROW: usize = 16;

/// An integer of fixed width.
pub trait Machine:
    Weight + Copy + Into<i64> + Shr<u32, Output = Self> + BitAnd<Output = Self>
{
}

impl Machine for i32 {}
impl Machine for i64 {}

pub(crate) fn suits<W: Machine>(graph: &Adjacency, room: &[W], balances: &[(u32, W)]) -> bool {
    let size = |amount: W| i128::from(amount.into().abs());
    graph.edge_count() >= FEWEST_EDGES
        && 2 * balances.len() >= graph.node_count()
        && room.iter().map(|&room| size(room)).sum::<i128>()
            <= ROOM_PER_BALANCE * balances.iter().map(|it| size(it.1)).sum::<i128>()
        && !is_tangle(graph)
}

/// Some edges that follow each other in the list.
enum Stretch {
    Scattered(Range<usize>),
    /// Both ends of each are one past those of the edge before, as along a row of a picture. They share no node, or else
    /// they form a path.
    Row(Range<usize>),
}

fn stretches(ends: &[[u32; 2]]) -> Vec<Stretch> {
    let (mut stretches, mut first) = (Vec::new(), 0);
    while let Some(&[from, to]) = ends.get(first) {
        let most = if to == from + 1 { BLOCK } else { BLOCK.min(to.saturating_sub(from) as usize) };
        let row = ends[first..].iter().take(most).zip(0..);
        let length = row.take_while(|&(ends, step)| *ends == [from + step, to + step]).count();
        let end = first + length.max(1);
        match stretches.last_mut() {
            _ if length >= SHORTEST_ROW => stretches.push(Stretch::Row(first..end)),
            Some(Stretch::Scattered(edges)) if edges.len() < BLOCK => edges.end = end,
            _ => stretches.push(Stretch::Scattered(first..end)),
        }
        first = end;
    }
    stretches
}

/// Moves flow from greater excess to less. Each step leaves both ends between their old values, so no sum grows.
/// No edge may be a loop.
pub(crate) fn diffuse<W: Machine>(
    ends: &[[u32; 2]],
    room: &mut [[W; 2]],
    excess: &mut [W],
    mut watch: Watch<'_>,
) -> Result<(), Spent> {
    // Given a plain minimum, the compiler makes a branch, which here is wrong every other time.
    let sign = black_box(8 * size_of::<W>() as u32 - 1);
    let (stretches, mut work) = (stretches(ends), 0);
    for stretch in (0..PASSES).flat_map(|_| &stretches) {
        match stretch {
            Stretch::Row(edges) => W::vectorized(
                #[inline(always)]
                || along_row(ends[edges.start], &mut room[edges.clone()], excess, sign),
            ),
            Stretch::Scattered(edges) => {
                let (ends, room) = (&ends[edges.clone()], &mut room[edges.clone()]);
                // Neighbours in the list often share a node, and the second would wait for the first.
                for half in 0..2 {
                    for edge in (half..ends.len()).step_by(2) {
                        let [from, to] = ends[edge].map(|end| end as usize);
                        [excess[from], excess[to]] =
                            exchange([excess[from], excess[to]], &mut room[edge], sign);
                    }
                }
            }
        }
        work += BLOCK as u64;
        watch.check(work)?;
    }
    Ok(())
}

#[inline(always)]
fn along_row<W: Machine>(first: [u32; 2], room: &mut [[W; 2]], excess: &mut [W], sign: u32) {
    let [from, to] = first.map(|end| end as usize);
    if to > from + 1 {
        let (before, after) = excess.split_at_mut(to);
        for ((room, tail), head) in room.iter_mut().zip(&mut before[from..]).zip(after) {
            [*tail, *head] = exchange([*tail, *head], room, sign);
        }
        return;
    }
    // The even edges of a path share no node, and nor do the odd ones.
    for half in 0..2 {
        let (rooms, last) = room[half..].as_chunks_mut::<2>();
        let pairs = excess[from + half..].as_chunks_mut::<2>().0;
        for ([room, _], pair) in rooms.iter_mut().zip(&mut *pairs) {
            *pair = exchange(*pair, room, sign);
        }
        if let [room] = last {
            pairs[rooms.len()] = exchange(pairs[rooms.len()], room, sign);
        }
    }
}

/// One step along an edge, whose ends have these excesses. It gives the new ones.
#[inline(always)]
fn exchange<W: Machine>([tail, head]: [W; 2], room: &mut [W; 2], sign: u32) -> [W; 2] {
    let below_zero = |amount: W| amount & amount >> sign;
    let ([on, back], gap) = (*room, tail.minus(&head));
    // Three quarters of the gap overshoots, which spreads faster than a half.
    let wish = (gap >> 1).minus(&(gap.negated() >> 2));
    let amount = wish.plus(&below_zero(on.minus(&wish))).minus(&below_zero(back.plus(&wish)));
    *room = [on.minus(&amount), back.plus(&amount)];
    [tail.minus(&amount), head.plus(&amount)]
}
