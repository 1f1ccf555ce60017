//! The worst losses for one set of sources, by branch and bound.
//!
//! Losses lower no cut by more than the flow that they displace. So some lost half-edge must carry flow, and together
//! they must carry more than the gap to the worst so far. Each such half-edge is lost in turn, and the flow is repaired
//! near it. One loss is tried first, then two, and so on, so no answer has a loss that it does not need.

use fastrand::Rng;
use portflow_number::scaled::Weight;

use super::grades::{Grades, Lost, saturated};
use super::repairs::Repairs;

/// From this many losses, it pays to learn how low all of them together could bring the cut.
const FLOOR_FROM: usize = 3;
/// How many random descents estimate the size of a search.
const DESCENTS: u32 = 16;

/// What a search found. What is lost is half-edges, as [`Repairs::fallen`] lists them.
pub(super) struct Found<W> {
    /// A cut that leaves no flow is minus the ceiling.
    pub(super) cut: Grades<W>,
    /// The bits of the feeds that cross the cut at every grade.
    pub(super) cut_feeds: usize,
    /// Up to this many losses the cut is exact.
    pub(super) proven: usize,
}

pub(super) struct Worst<'a, W> {
    pub(super) repairs: Repairs<'a, W>,
    feeds: usize,
    is_idle: bool,
    only_narrows: bool,
    /// Half-edges that an earlier branch has covered.
    is_spared: Vec<bool>,
    /// The value to beat, and the losses and the cut feeds that gave it.
    bar: W,
    best: (Lost, usize),
    /// No losses go below this.
    floor: W,
    last_step: u64,
}

impl<'a, W: Weight> Worst<'a, W> {
    pub(super) fn new(repairs: Repairs<'a, W>) -> Self {
        let core = repairs.core;
        Self {
            repairs,
            feeds: core.terminals,
            is_idle: core.is_idle(),
            only_narrows: core.only_narrows(),
            is_spared: vec![false; core.halves.len()],
            bar: W::ZERO,
            best: Default::default(),
            floor: W::ZERO,
            last_step: u64::MAX,
        }
    }

    /// The cut of the present sources at up to `losses`, as far as `patience` steps go.
    pub(super) fn find(&mut self, losses: usize, patience: u64) -> Found<W> {
        let (value, units) = (self.repairs.value(), self.repairs.units);
        self.last_step = self.repairs.steps().saturating_add(patience);
        self.floor = self.floor(losses);
        self.record(value.least(units.limit()));
        let mut found = Found {
            cut: Grades::fixed(saturated(value, units)),
            cut_feeds: self.best.1,
            proven: losses,
        };
        for grade in 1..=losses {
            if self.bar <= self.floor {
                break;
            }
            if grade > 1 {
                self.add_one_loss();
            }
            self.explore(grade);
            if self.is_over() && self.bar > self.floor {
                found.proven = grade - 1;
                break;
            }
            found.cut.lower(grade, saturated(self.bar.clone(), units), || self.best.0.clone());
            found.cut_feeds &= self.best.1;
        }
        found
    }

    /// About how many steps it would take to finish what [`find`](Self::find) has just given up, by Knuth's method.
    pub(super) fn estimate(&mut self, proven: usize, losses: usize) -> f64 {
        self.last_step = u64::MAX;
        let (mut grade, mut bar) = (proven + 1, self.bar.clone());
        for deeper in proven + 2..=losses {
            self.add_one_loss();
            if self.bar <= self.floor {
                break;
            }
            (grade, bar) = (deeper, self.bar.clone());
        }
        self.bar = bar;
        let mut rng = Rng::with_seed(0);
        (0..DESCENTS).map(|_| self.descend(grade, &mut rng)).sum::<f64>() / f64::from(DESCENTS)
    }

    /// The steps below this state, if every branch were like one that is drawn at random.
    fn descend(&mut self, left: usize, rng: &mut Rng) -> f64 {
        let (value, mark, before) =
            (self.repairs.value(), self.repairs.mark(), self.repairs.steps());
        let exposed = self.exposed(left, &value);
        let branches = (0..exposed.len())
            .take_while(|&at| self.can_beat(&exposed[at..], left, &value))
            .count();
        let scan = self.repairs.steps() - before;
        if branches == 0 {
            return scan as f64;
        }
        let (earlier, [(_, half), ..]) = exposed.split_at(rng.usize(..branches)) else {
            unreachable!("it is one of them")
        };
        self.spare(earlier, true);
        let is_feasible = self.repairs.fall(*half);
        let repair = (self.repairs.steps() - before - scan + 1) as f64;
        let below = if is_feasible && left > 1 { self.descend(left - 1, rng) } else { 0.0 };
        self.repairs.undo(mark);
        self.spare(earlier, false);
        scan as f64 + branches as f64 * (repair + below)
    }

    fn floor(&mut self, losses: usize) -> W {
        let mut floor = if self.is_idle { W::ZERO } else { self.repairs.units.ceiling().negated() };
        if losses >= FLOOR_FROM && self.only_narrows {
            let mark = self.repairs.mark();
            if self.repairs.fall_all(losses) {
                floor = self.repairs.value();
            }
            self.repairs.undo(mark);
        }
        floor
    }

    fn is_over(&self) -> bool {
        self.bar <= self.floor
            || self.repairs.steps() > self.last_step
            || self.repairs.settings.is_stopped()
    }

    fn record(&mut self, value: W) {
        let cut_feeds = (0..self.feeds).filter(|&feed| self.repairs.is_cut(feed));
        self.best =
            (self.repairs.fallen.iter().copied().collect(), cut_feeds.map(|feed| 1 << feed).sum());
        self.bar = value;
    }

    /// Tries the best losses so far with one more, which is seldom far from the worst and so prunes the rest.
    fn add_one_loss(&mut self) {
        let mark = self.repairs.mark();
        if self.best.0.clone().into_iter().all(|half| self.repairs.fall(half)) {
            self.explore(1);
        }
        self.repairs.undo(mark);
    }

    fn exposed(&mut self, left: usize, value: &W) -> Vec<(W, u32)> {
        let least = if left == 1 { value.minus(&self.bar).greatest(&W::ZERO) } else { W::ZERO };
        let mut exposed = self.repairs.exposed(left, &least);
        exposed.retain(|&(_, half)| !self.is_spared[half as usize]);
        exposed
    }

    /// Whether `left` losses among these could bring `value` below the bar.
    fn can_beat(&self, exposed: &[(W, u32)], left: usize, value: &W) -> bool {
        let mut value = value.clone();
        exposed.iter().take(left).any(|(excess, _)| {
            value = value.minus(excess);
            value < self.bar
        })
    }

    fn spare(&mut self, halves: &[(W, u32)], is_spared: bool) {
        halves.iter().for_each(|&(_, half)| self.is_spared[half as usize] = is_spared);
    }

    /// Tries every way to add up to `left` losses.
    fn explore(&mut self, left: usize) {
        let (value, mark) = (self.repairs.value(), self.repairs.mark());
        let exposed = self.exposed(left, &value);
        for (at, &(_, half)) in exposed.iter().enumerate() {
            if !self.can_beat(&exposed[at..], left, &value) || self.is_over() {
                break;
            }
            match self.lose(half, left, &value) {
                None => self.record(self.repairs.units.ceiling().negated()),
                Some(after) if after < self.bar => self.record(after),
                Some(_) => {}
            }
            if left > 1 && !self.is_over() {
                self.explore(left - 1);
            }
            self.repairs.undo(mark);
            self.is_spared[half as usize] = true;
        }
        self.spare(&exposed, false);
    }

    /// The value after one more loss, or some value that is no less than the bar if that one is not. `None` if no flow is left.
    fn lose(&mut self, half: u32, left: usize, value: &W) -> Option<W> {
        if left == 1 && *value > self.bar {
            // If all but the gap finds another way, the last loss cannot win, and the rest need not move.
            self.repairs.narrow(half, &self.repairs.after(half, 1).plus(value).minus(&self.bar));
            if !self.repairs.rungs.settle() {
                self.repairs.fallen.push(half);
                return None;
            } else if self.repairs.value() == *value {
                return Some(value.clone());
            }
        }
        self.repairs.fall(half).then(|| self.repairs.value())
    }
}
