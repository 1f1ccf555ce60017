//! Networks whose arcs all join nodes that are near in number, as a strip's do in its own order.
//!
//! They need no index and no plan. The capacities go into the diagonals of a matrix, and one table over the last few nodes
//! slides along it. Bit 0 of an index is the oldest of those nodes, and a set bit puts a node on the source side.

use std::hint::black_box;
use std::ops::Range;

use portflow_number::scaled::Units;
use tracing::debug_span;

use super::Halt;
use super::arcs::{Arcs, Word};
use crate::strategy::single::{WIDEST_BAND, suits_band};

/// This many table entries take a few milliseconds, which is as long as a cancellation should wait.
const ENTRIES_AT_ONCE: usize = 1 << 22;
/// One vector of 32-bit entries.
const LANES: usize = 8;

/// The least cut, or `None` if the arcs turn out not to lie in a band. Bit `i` of `spans` is set if arcs are known to
/// join nodes that are `i` apart.
pub(super) fn least_cut<W: Word>(
    arcs: &Arcs<'_>,
    units: &Units<i64>,
    mut spans: u32,
) -> Result<Option<i64>, Halt> {
    let nodes = arcs.network.node_count();
    let mut diagonals: [Vec<[W; 2]>; WIDEST_BAND + 1] = Default::default();
    let mut is_band = true;
    let scanned = debug_span!("scale", to = %W::WIDTH).in_scope(|| {
        arcs.scan(
            units,
            #[inline(always)]
            |from, to, [forward, backward]: [W; 2]| {
                let span = from.abs_diff(to);
                if diagonals.get(span).is_none_or(Vec::is_empty) {
                    spans |= 1 << span.min(WIDEST_BAND + 1);
                    is_band = suits_band(arcs.settings, arcs.network, spans);
                    is_band.then_some(()).ok_or(Halt::Unsuited)?;
                    diagonals[span] = vec![[W::ZERO; 2]; nodes];
                }
                let (edge, way) = (&mut diagonals[span][from.max(to)], usize::from(from > to));
                edge[way] = edge[way].plus(&forward).min(W::CEILING);
                if backward != W::ZERO {
                    edge[way ^ 1] = edge[way ^ 1].plus(&backward).min(W::CEILING);
                }
                Ok(())
            },
        )
    });
    if !is_band {
        return Ok(None);
    }
    let balances = scanned?;
    let width = diagonals.iter().rposition(|diagonal| !diagonal.is_empty()).unwrap_or(1);
    diagonals[width].resize(nodes, [W::ZERO; 2]);
    let used = (1..width).filter(|&span| !diagonals[span].is_empty());
    let mut band = Band {
        balances: &balances.of_node,
        outer: &diagonals[width],
        inner: used.map(|span| (1 << (width - 1 - span), &diagonals[span][..])).collect(),
        tables: [(); 2].map(|()| vec![W::ZERO; 1 << width]),
    };
    let _span = debug_span!("tables", width).entered();
    let stretch = ENTRIES_AT_ONCE >> width;
    arcs.settings.expect(nodes as u64);
    for first in (0..nodes).step_by(stretch) {
        arcs.settings.check()?;
        let nodes = first..nodes.min(first + stretch);
        arcs.settings.advance(nodes.len() as u64);
        W::vectorized(
            #[inline(always)]
            || match width {
                1 => band.slide::<1>(nodes, 1),
                2 => band.slide::<2>(nodes, 1),
                3 => band.slide::<4>(nodes, 1),
                4 => band.slide::<LANES>(nodes, 1),
                _ => band.slide::<LANES>(nodes, (1 << (width - 1)) / LANES),
            },
        );
    }
    let least = band.tables[0].iter().fold(W::CEILING, |least, cut| least.min(*cut));
    Ok(Some(balances.direct.saturating_add(least.into())))
}

struct Band<'a, W> {
    balances: &'a [W],
    /// For each node, the capacities from the node that leaves the table as it enters, and to it.
    outer: &'a [[W; 2]],
    /// The same for nodes that stay, each after its bit.
    inner: Vec<(u32, &'a [[W; 2]])>,
    /// The present table, and room for the next.
    tables: [Vec<W>; 2],
}

impl<W: Word> Band<'_, W> {
    /// Takes in `nodes`. Half a table is so many `blocks` of `N` entries.
    #[inline(always)]
    fn slide<const N: usize>(&mut self, nodes: Range<usize>, blocks: usize) {
        // Seen as constants, some lanes would be simplified apart from the others, and the vector taken to pieces.
        let lanes: [u32; N] = black_box(std::array::from_fn(|lane| lane as u32));
        let [mut old, mut new] = self.tables.each_mut().map(|table| &mut table[..2 * N * blocks]);
        let is_swapped = nodes.len() % 2 == 1;
        let (first, others) = self
            .inner
            .split_first()
            .map_or((None, &[][..]), |(first, others)| (Some(*first), others));
        for node in nodes {
            let ([to_node, from_node], balance) = (self.outer[node], self.balances[node]);
            let own = [balance.max(W::ZERO), balance.negated().max(W::ZERO)];
            let edge = first.map_or((0, [W::ZERO; 2]), |(bit, diagonal)| (bit, diagonal[node]));
            let (sink_side, source_side) = new.as_chunks_mut::<N>().0.split_at_mut(blocks);
            let pairs = old.as_chunks::<2>().0.as_chunks::<N>().0;
            for (block, pairs) in pairs[..blocks].iter().enumerate() {
                let mut cuts = [[W::ZERO; N]; 2];
                for (lane, [without, with]) in pairs.iter().enumerate() {
                    cuts[0][lane] = with.plus(&to_node).min(*without).plus(&own[0]);
                    cuts[1][lane] = without.plus(&from_node).min(*with).plus(&own[1]);
                }
                [sink_side[block], source_side[block]] = with_edge(cuts, &lanes, block, edge);
                black_box(());
            }
            for &(bit, diagonal) in others {
                let edge = (bit, diagonal[node]);
                for block in 0..blocks {
                    let cuts = [sink_side[block], source_side[block]];
                    [sink_side[block], source_side[block]] = with_edge(cuts, &lanes, block, edge);
                    black_box(());
                }
            }
            std::mem::swap(&mut old, &mut new);
        }
        if is_swapped {
            self.tables.reverse();
        }
    }
}

/// Adds an edge between the newest node and that of `bit` to a block of each half of the table.
#[inline(always)]
fn with_edge<W: Word, const N: usize>(
    mut cuts: [[W; N]; 2],
    lanes: &[u32; N],
    block: usize,
    (bit, [to_node, from_node]): (u32, [W; 2]),
) -> [[W; N]; 2] {
    for (lane, number) in lanes.iter().enumerate() {
        let is_sink_side = (number | (block * N) as u32) & bit == 0;
        cuts[0][lane] = cuts[0][lane].plus(&to_node.when(!is_sink_side)).min(W::CEILING);
        cuts[1][lane] = cuts[1][lane].plus(&from_node.when(is_sink_side)).min(W::CEILING);
    }
    cuts
}
