//! The graded cut of every set of terminals, by repairs.
//!
//! Each feed is given its terminal's own cut, which changes no answer. If a feed then crosses the worst cut of a set at
//! every grade, the set with that terminal on the other side has the same cut less the feed, and needs no search. Sets
//! are therefore searched where the two sides are about evenly matched, and settle the lighter ones.

use portflow_engine::{Error, Settings};
use portflow_number::scaled::{Units, Weight};
use rayon::prelude::*;
use tracing::debug_span;

use super::grades::{Grades, Lost, saturated};
use super::network::Graded;
use super::repairs::{Feed, Mark, Repairs};
use super::worst::{Found, Worst};

/// A search may take this many steps before it is priced instead: a fraction of a second.
const PATIENCE: u64 = 1 << 25;
/// Sets differ in this many terminals within one block. Blocks do not depend on the threads, so the losses found do not.
const BLOCK_BITS: usize = 10;
/// Changing sides leaves flow that goes round in circles, and a log, so the flow starts afresh after this many sets.
const RESTART_EVERY: usize = 16;
/// From this many edges, a flow between two terminals is found afresh. They may stand for thousands of ports, and a repair
/// would fill those a few at a time.
const AFRESH_FROM: usize = 1 << 10;
/// These bits of a set, as far as there are terminals, are the samples that price a table.
const SAMPLES: [usize; 3] = [0x0155_5555, 0x0133_3333, 0x000f_0f0f];

pub(super) struct Sets<'a, W> {
    start: Repairs<'a, W>,
    losses: usize,
    /// The terminal of each feed, weakest first, with what it can send and take. Bit `i` of a set is the `i`th.
    feeds: Vec<(usize, [W; 2])>,
    is_symmetric: bool,
    /// Sets that pricing has finished.
    sampled: Vec<(usize, Found<W>)>,
}

fn at_points<W: Weight>(core: &Graded<W>, feeds: &[(usize, [W; 2])]) -> Vec<Feed<W>> {
    feeds
        .iter()
        .map(|(terminal, limits)| ((core.inner + terminal) as u32, limits.clone()))
        .collect()
}

impl<'a, W: Weight> Sets<'a, W> {
    /// `None` if there is no flow with nothing lost.
    pub(super) fn new(
        core: &'a Graded<W>,
        losses: usize,
        units: &'a Units<W>,
        settings: &'a Settings,
    ) -> Result<Option<Self>, Error> {
        let start = |feeds: &[_]| Repairs::new(core, at_points(core, feeds), None, units, settings);
        let unbounded = |terminal| (terminal, [units.ceiling().clone(), units.ceiling().clone()]);
        let mut feeds: Vec<(usize, [W; 2])> = (0..core.terminals).map(unbounded).collect();
        let Some(mut repairs) = start(&feeds)? else { return Ok(None) };
        // A loss that frees a forced flow could raise a terminal's own cut.
        if core.terminals > 2 && core.only_narrows() {
            let (mark, all) = (repairs.mark(), (1 << core.terminals) - 1);
            for way in 0..2 {
                for (terminal, limits) in &mut feeds {
                    repairs.choose_sources(if way == 0 {
                        1 << *terminal
                    } else {
                        all ^ 1 << *terminal
                    });
                    limits[way] = saturated(repairs.value(), units);
                }
                repairs.undo(mark);
            }
            settings.check()?;
            feeds.sort_by_key(|(_, [sends, takes])| sends.plus(takes));
            repairs = start(&feeds)?.ok_or(Error::failed_check())?;
        }
        let is_symmetric = core.is_symmetric();
        Ok(Some(Self { start: repairs, losses, feeds, is_symmetric, sampled: Vec::new() }))
    }

    /// How many bits the sets that are searched have.
    fn bits(&self) -> usize {
        self.feeds.len() - usize::from(self.is_symmetric && self.feeds.len() > 1)
    }

    /// About how many steps all the sets take. With one terminal, the one set is the empty one.
    pub(super) fn price(&mut self) -> Result<f64, Error> {
        let _span = debug_span!("price").entered();
        let (sets, mut worst) = (1_usize << self.bits(), Worst::new(self.start.clone()));
        let samples = match self.feeds.len() {
            1 => vec![0],
            2 => (1..sets.min(3)).collect(),
            _ => SAMPLES.map(|bits| bits % sets).into(),
        };
        let (Repairs { core, units, settings, .. }, mut steps) = (&self.start, 0.0);
        for &set in &samples {
            if self.feeds.len() == 2 && core.ends.len() >= AFRESH_FROM {
                steps += worst.repairs.steps() as f64;
                let (feeds, source) = (at_points(core, &self.feeds), Some(set.ilog2()));
                let repairs = Repairs::new(core, feeds, source, units, settings)?;
                worst = Worst::new(repairs.ok_or(Error::failed_check())?);
            } else {
                worst.repairs.choose_sources(set);
            }
            let found = worst.find(self.losses, PATIENCE);
            match found.proven == self.losses {
                true => self.sampled.push((set, found)),
                false => steps += worst.estimate(found.proven, self.losses),
            }
        }
        let scale = (sets as f64 / samples.len() as f64 / 2.0).max(1.0);
        Ok((steps + worst.repairs.steps() as f64) * scale)
    }

    /// Whether pricing has left nothing to search.
    pub(super) fn is_done(&self) -> bool {
        self.feeds.len() <= 2 && self.sampled.len() == self.bits()
    }

    /// Losses that leave no flow, as few as any, if there are such. The network has one terminal.
    pub(super) fn blocked(mut self) -> Option<Lost> {
        let sampled = self.sampled.pop().map(|(_, found)| found);
        let found =
            sampled.unwrap_or_else(|| Worst::new(self.start.clone()).find(self.losses, u64::MAX));
        let worst = found.cut.at(self.losses);
        (worst.value < W::ZERO).then(|| self.start.core.lost_by(worst.lost.iter().copied()))
    }

    /// The cut of each set of terminals, in a network that has a flow after any losses.
    pub(super) fn cuts(&self) -> Result<Vec<Grades<W>>, Error> {
        let _span = debug_span!("graded sets", edges = self.start.core.ends.len()).entered();
        let (core, settings, all) =
            (self.start.core, self.start.settings, (1 << self.feeds.len()) - 1);
        let mut cuts: Vec<Option<Grades<W>>> = vec![None; 1 << self.bits()];
        settings.expect(cuts.len() as u64);
        let blocks = cuts.par_chunks_mut(1 << BLOCK_BITS).enumerate();
        blocks.for_each(|(block, cuts)| self.fill(block << BLOCK_BITS, cuts));
        settings.check()?;
        let cut = |terminals: usize| {
            let bits = self
                .feeds
                .iter()
                .enumerate()
                .map(|(bit, (terminal, _))| (terminals >> terminal & 1) << bit);
            let set: usize = bits.sum();
            let is_mirrored = set >= cuts.len();
            let cut =
                cuts[if is_mirrored { all ^ set } else { set }].as_ref().expect("no stop came");
            let lost = |halves: &Lost| {
                core.lost_by(halves.iter().map(|half| half ^ u32::from(is_mirrored)))
            };
            cut.map(self.losses, W::clone, lost)
        };
        Ok((0..=all).map(cut).collect())
    }

    /// Fills in the cuts of the sets from `first` on.
    fn fill(&self, first: usize, cuts: &mut [Option<Grades<W>>]) {
        let (mut worst, all) = (Worst::new(self.start.clone()), (1 << self.feeds.len()) - 1);
        let (start, mut searches): (Mark, usize) = (worst.repairs.mark(), 0);
        for set in [0, all] {
            let nothing = Found { cut: Grades::fixed(W::ZERO), cut_feeds: 0, proven: self.losses };
            self.settle(set, &nothing, first, cuts);
        }
        self.sampled.iter().for_each(|(set, found)| self.settle(*set, found, first, cuts));
        for step in 0..cuts.len() {
            while cuts[step ^ step >> 1].is_none() {
                if self.start.settings.is_stopped() {
                    return;
                }
                searches += 1;
                if searches.is_multiple_of(RESTART_EVERY) {
                    worst.repairs.undo(start);
                }
                let set = self.evened(first | step ^ step >> 1, first, cuts);
                worst.repairs.choose_sources(set);
                self.settle(set, &worst.find(self.losses, u64::MAX), first, cuts);
            }
            self.start.settings.advance(1);
        }
    }

    /// An open set of the block that has more terminals on the lighter side than `set`, as long as that stays the lighter.
    fn evened(&self, mut set: usize, first: usize, cuts: &[Option<Grades<W>>]) -> usize {
        let weight = |set: usize, way: usize| {
            let side = self.feeds.iter().enumerate().filter(|(bit, _)| set >> bit & 1 != way);
            side.fold(W::ZERO, |sum, (_, (_, limits))| sum.plus(&limits[way]))
        };
        let light = usize::from(weight(set, 1) < weight(set, 0));
        for bit in 0..cuts.len().ilog2() {
            let other = set ^ 1 << bit;
            if set >> bit & 1 == light
                && cuts[other - first].is_none()
                && weight(other, light) < weight(other, 1 - light)
            {
                set = other;
            }
        }
        set
    }

    /// Records the cut of a set, and of those that follow from it, if it is in the block.
    fn settle(&self, set: usize, found: &Found<W>, first: usize, cuts: &mut [Option<Grades<W>>]) {
        if !(first..first + cuts.len()).contains(&set) {
            return;
        }
        let is_finite = found.cut.at(0).value < *self.start.units.limit();
        let free = if is_finite { found.cut_feeds & (cuts.len() - 1) } else { 0 };
        for moved in std::iter::successors(Some(free), |&moved| Some(moved.checked_sub(1)? & free))
        {
            cuts[(set ^ moved) - first].get_or_insert_with(|| {
                let feeds = self.feeds.iter().enumerate().filter(|(bit, _)| moved >> bit & 1 == 1);
                let less = feeds
                    .fold(W::ZERO, |sum, (bit, (_, limits))| sum.plus(&limits[!set >> bit & 1]));
                found.cut.map(self.losses, |value| value.minus(&less), Lost::clone)
            });
        }
    }
}
