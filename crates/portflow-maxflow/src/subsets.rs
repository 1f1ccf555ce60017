//! The minimum cut of every set of terminals, with far fewer solves than sets.
//!
//! Each terminal's own cut bounds what it can send or take. So one cut bounds *every* set from above, by adding those
//! limits for the terminals that change sides; and one flow bounds every set from below. A set is solved only while its
//! two bounds differ. Sets are visited in Gray-code order, and each solve repairs the flow of the one before.

use std::sync::Mutex;

use portflow_number::scaled::Weight;
use rayon::prelude::*;

use crate::Residual;
use crate::bounds::{Modular, sum_over};
use crate::guided::distances;
use crate::options::CutOptions;
use crate::residual::Effort;
use crate::search::Side;
use crate::stop::Spent;
use crate::worker::{Lattice, Worker};

/// Both bounds of a block of this many terminals' sets fit the first-level cache.
const BLOCK_BITS: usize = 11;
/// Below this many sets times edges, waking another thread costs more than it saves.
const PARALLEL_FROM: usize = 1 << 17;
/// Below this many edges, the cut of one terminal is over before another thread wakes.
const PARALLEL_OWN_CUTS_FROM: usize = 257;
/// A larger table takes more than 4 GiB.
const MAX_TERMINALS: usize = 30;

impl<W: Weight> Residual<W> {
    /// For each set of terminals, the least cut that has just those on its source side. Bit `i` of an index is the `i`th
    /// terminal. A cut near `ceiling` or above it is infinite. Blocks of sets run on rayon's threads.
    ///
    /// The result is `None` only if the patience ran out, or it was stopped.
    ///
    /// # Panics
    /// With more than 30 terminals, or after a call to [`route`](Self::route) or [`set_room`](Self::set_room).
    pub fn terminal_cuts(mut self, ceiling: &W, options: CutOptions<'_>) -> Option<Vec<W>> {
        let count = self.first_outflows.len();
        assert!(count <= MAX_TERMINALS, "a table of 2^{count} cuts is too large");
        assert!(self.is_first_flow, "the cuts are counted from the first flow");
        options.check(&self).ok()?;
        let first_outflows = self.first_outflows.clone();
        // Cuts are counted from the first flow, and are no longer symmetric if that passes a terminal.
        let is_shifted = first_outflows.iter().any(|outflow| *outflow != W::ZERO);
        let options = options.symmetric(options.symmetric && !is_shifted);
        let mut cuts = match count {
            0 | 1 => vec![W::ZERO; 1 << count],
            2 => {
                let back =
                    (!options.symmetric).then(|| self.own_cut(1, Side::Source, ceiling, options));
                let forth = self.spend_on_own_cut(0, Side::Source, ceiling, options).ok()?;
                vec![W::ZERO, forth.clone(), back.unwrap_or(Ok(forth)).ok()?, W::ZERO]
            }
            _ => Lattice::new(&self, ceiling, options)
                .and_then(|lattice| lattice.solve(&self))
                .ok()?,
        };
        if is_shifted {
            Modular::new()
                .set(W::ZERO, &first_outflows)
                .apply(&mut cuts, |cut, sent| cut.plus(&sent));
        }
        Some(cuts)
    }

    pub(crate) fn terminal(&self, index: usize) -> u32 {
        (self.graph.node_count() - self.first_outflows.len() + index) as u32
    }

    /// The most that one terminal can send to all the others, or take from them.
    fn own_cut(
        &self,
        index: usize,
        side: Side,
        ceiling: &W,
        options: CutOptions<'_>,
    ) -> Result<W, Spent> {
        let is_shut = |index: usize, flip: usize| {
            let halves = self.graph.leaving(self.terminal(index) as usize);
            halves.iter().all(|half| self.room[half.id() ^ flip] == W::ZERO)
        };
        let mut others = (0..self.first_outflows.len()).filter(|&other| other != index);
        // A one-way port is shut one way, and that is worth knowing without a copy of the network.
        if is_shut(index, side as usize) || others.all(|other| is_shut(other, 1 ^ side as usize)) {
            return Ok(W::ZERO);
        }
        self.clone().spend_on_own_cut(index, side, ceiling, options)
    }

    fn spend_on_own_cut(
        &mut self,
        index: usize,
        side: Side,
        ceiling: &W,
        options: CutOptions<'_>,
    ) -> Result<W, Spent> {
        let offer = |other: usize| {
            let sends = (other == index) == (side == Side::Source);
            (self.terminal(other), if sends { ceiling.clone() } else { ceiling.negated() })
        };
        let mut balances: Vec<(u32, W)> = (0..self.first_outflows.len()).map(offer).collect();
        let effort = Effort { value_only: true, ..options.effort() };
        self.route_with(&mut balances, &effort)
    }
}

impl<'a, W: Weight> Lattice<'a, W> {
    fn new(residual: &Residual<W>, ceiling: &W, options: CutOptions<'a>) -> Result<Self, Spent> {
        let count = residual.first_outflows.len();
        let limits = |index: usize| {
            options.check(residual)?;
            let sends = residual.own_cut(index, Side::Source, ceiling, options)?;
            let takes = if options.symmetric {
                sends.clone()
            } else {
                residual.own_cut(index, Side::Sink, ceiling, options)?
            };
            Ok((
                sends.plus(&takes),
                index,
                sends,
                takes,
                distances(&residual.graph, residual.terminal(index)),
            ))
        };
        let parallel = residual.graph.edge_count() << count >= PARALLEL_FROM;
        let mut limits: Vec<_> =
            if parallel && residual.graph.edge_count() >= PARALLEL_OWN_CUTS_FROM {
                (0..count).into_par_iter().map(limits).collect::<Result<_, Spent>>()?
            } else {
                (0..count).map(limits).collect::<Result<_, Spent>>()?
            };
        limits.sort();
        let (terminals, sends, takes, maps) = limits
            .into_iter()
            .map(|(_, index, sends, takes, map)| (index, sends, takes, map))
            .collect();
        Ok(Self { terminals, sends, takes, maps, options, parallel })
    }

    fn solve(&self, residual: &Residual<W>) -> Result<Vec<W>, Spent> {
        let bits = self.terminals.len() - usize::from(self.options.symmetric);
        let threads = if self.parallel { rayon::current_num_threads() } else { 1 };
        let spare_bits = if threads > 1 { threads.ilog2() as usize + 1 } else { 0 };
        let block_bits = bits.saturating_sub(spare_bits).min(BLOCK_BITS);
        let mut cuts = vec![W::ZERO; 1 << bits];
        let mut blocks: Vec<_> = cuts.chunks_mut(1 << block_bits).enumerate().collect();
        blocks.sort_by_key(|&(index, _)| gray_rank(index));
        let blocks = Mutex::new(blocks.into_iter());
        let work = |thread: usize| {
            let mut worker = Worker::new(self, residual, block_bits);
            // Taking blocks from both ends keeps each worker's next block beside its last.
            let next = || {
                let mut blocks = blocks.lock().ok()?;
                if thread.is_multiple_of(2) { blocks.next() } else { blocks.next_back() }
            };
            while let Some((index, block)) = next() {
                self.options.check(residual)?;
                worker.solve_block(index << block_bits, block)?;
                let sets = (block.len() as u64) << usize::from(self.options.symmetric);
                self.options.progress.inspect(|report| report(sets));
            }
            Ok(())
        };
        if threads > 1 {
            (0..threads).into_par_iter().with_max_len(1).try_for_each(work)?
        } else {
            work(0)?
        }
        self.in_callers_order(&cuts, residual)
    }

    fn in_callers_order(&self, cuts: &[W], residual: &Residual<W>) -> Result<Vec<W>, Spent> {
        let count = self.terminals.len();
        let mut bit_of = vec![0_i64; count];
        self.terminals.iter().enumerate().for_each(|(bit, &terminal)| bit_of[terminal] = 1 << bit);
        let (low, high) = bit_of.split_at(count / 2);
        let lows: Vec<usize> = (0..1 << low.len()).map(|set| sum_over(set, low) as usize).collect();
        let everything = (1 << count) - 1;
        let mut ordered = Vec::with_capacity(1 << count);
        for high in (0..1 << high.len()).map(|set| sum_over(set, high) as usize) {
            self.options.check(residual)?;
            let sets = lows.iter().map(|low| high | low);
            ordered.extend(
                sets.map(|set| cuts[if set < cuts.len() { set } else { everything ^ set }].clone()),
            );
        }
        Ok(ordered)
    }
}

/// Where `code` comes in Gray-code order.
fn gray_rank(code: usize) -> usize {
    (0..usize::BITS).fold(0, |rank, shift| rank ^ code >> shift)
}
