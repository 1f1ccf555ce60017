//! Choosing the arc that enters the tree.

use super::{Link, Meter};
use crate::Integer;

/// Scans the links block by block, and keeps the best few that pay for the next pivots.
pub(super) struct Pricing<C> {
    cursor: usize,
    block: usize,
    kept: usize,
    /// Reduced costs, and their arcs.
    candidates: Vec<(C, u32)>,
}

impl<C: Integer> Pricing<C> {
    /// Keeping this many saves a third of the pivots, and more cost more than they save.
    const KEPT: usize = 16;

    pub(super) fn new(arcs: usize) -> Self {
        let block = arcs.isqrt().max(Self::KEPT);
        // On a small problem, sorting that many would cost more than scanning a block.
        let kept = (block / 8).clamp(4, Self::KEPT);
        Self { cursor: 0, block, kept, candidates: Vec::with_capacity(4 * kept) }
    }

    /// An arc whose reduced cost is negative, if there is one.
    #[inline]
    pub(super) fn choose(
        &mut self,
        links: &[Link<C>],
        prices: &[C],
        meter: &mut Meter<'_>,
    ) -> Option<u32> {
        self.candidates.retain_mut(|(reduced, arc)| {
            *reduced = links[*arc as usize].reduced(prices);
            *reduced < C::ZERO
        });
        // A newcomer must pay half as much as the best so far.
        let best = self.candidates.iter().map(|(reduced, _)| reduced).min();
        let mut bar = best.map_or(C::ZERO, C::halved);
        let mut scanned = 0;
        while scanned < links.len() && (scanned == 0 || self.candidates.is_empty()) {
            let end = (self.cursor + self.block).min(links.len());
            for (arc, link) in (self.cursor as u32..).zip(&links[self.cursor..end]) {
                let reduced = link.reduced(prices);
                if reduced < bar {
                    bar = bar.least(&reduced.halved());
                    self.candidates.push((reduced, arc));
                }
            }
            scanned += end - self.cursor;
            self.cursor = if end == links.len() { 0 } else { end };
        }
        if self.candidates.len() > 2 * self.kept {
            self.candidates.select_nth_unstable(self.kept);
            self.candidates.truncate(self.kept);
        }
        meter.work += scanned as u64;
        self.candidates.iter().min().map(|&(_, arc)| arc)
    }
}
