//! Letting excess spread like heat, before any path is sought.
//!
//! Where nearly every node has a balance of its own, as in a picture, most flow travels a few edges. A few passes over the
//! edges move nearly all of it, and leave whole regions of one sign. Paths are then needed only along their borders.

use std::hint::black_box;
use std::ops::{BitAnd, Shr};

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
    let below_zero = |amount: W| amount & amount >> sign;
    let mut work = 0;
    for _ in 0..PASSES {
        for (ends, room) in ends.chunks(BLOCK).zip(room.chunks_mut(BLOCK)) {
            // Neighbours in the list often share a node, and the second would wait for the first.
            for half in 0..2 {
                for edge in (half..ends.len().min(room.len())).step_by(2) {
                    let ([from, to], [on, back]) = (ends[edge].map(|end| end as usize), room[edge]);
                    let gap = excess[from].minus(&excess[to]);
                    // Three quarters of the gap overshoots, which spreads faster than a half.
                    let wish = (gap >> 1).minus(&(gap.negated() >> 2));
                    let amount = wish
                        .plus(&below_zero(on.minus(&wish)))
                        .minus(&below_zero(back.plus(&wish)));
                    room[edge] = [on.minus(&amount), back.plus(&amount)];
                    excess[from] = excess[from].minus(&amount);
                    excess[to] = excess[to].plus(&amount);
                }
            }
            work += BLOCK as u64;
            watch.check(work)?;
        }
    }
    Ok(())
}
