//! The worst pairs of losses, without trying most of them.
//!
//! Two repairs that touch no edge in common can be made together, so such a pair costs at most the sum of its losses. And
//! where no flow is forced, a second loss costs at most its flow after the first. A pair is tried only if these bounds
//! leave it a place among the worst so far.

use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

use portflow_number::scaled::Weight;
use rayon::prelude::*;

use crate::ladder::Ladder;
use crate::local::magnitude;
use crate::solution::Solution;
use crate::trials::REPAIRS_PER_TASK;
use portflow_engine::survey::nearest_zero;

/// A repair that touches more edges is taken to meet every other, which keeps the index of repairs linear in size.
const MOST_TOUCHED: usize = 512;

/// What the last terminal takes and then what the first sends, or `None` without a flow. Less is worse.
type Left<W> = Option<[W; 2]>;
/// What a pair leaves, then its edges.
type Rank<W> = (Left<W>, [usize; 2]);

fn left_of<W>(totals: Option<[W; 2]>) -> Left<W> {
    totals.map(|[sent, taken]| [taken, sent])
}

struct Single<W> {
    edge: usize,
    left: Left<W>,
    /// The edges of its repair, if there is one and they are few.
    touched: Option<Vec<u32>>,
}

struct Ranking<'a, W> {
    solution: &'a Solution<'a, W>,
    intact: [W; 2],
    is_forced: bool,
    /// Worst first. A pair belongs to the row of its earlier member.
    singles: Vec<Single<W>>,
    /// For each edge, the singles that touch it, ascending.
    users: Vec<Vec<u32>>,
    /// The singles that may touch anything, ascending.
    sprawling: Vec<u32>,
    most: usize,
    worst: Mutex<BinaryHeap<Rank<W>>>,
}

pub(crate) fn worst<W: Weight>(
    solution: &Solution<'_, W>,
    edges: &[usize],
    most: usize,
    [share, shares]: [usize; 2],
) -> Vec<[usize; 2]> {
    if most == 0 {
        return Vec::new();
    }
    let ladder = Ladder::new(solution);
    let ranking = Ranking::new(solution, &ladder, edges, most);
    let rows =
        (0..edges.len()).into_par_iter().with_max_len(REPAIRS_PER_TASK.max(edges.len() / 256));
    rows.for_each_with((ladder, vec![usize::MAX; edges.len()]), |(ladder, seen), row| {
        if row % shares == share && !solution.settings.is_stopped() {
            ranking.try_row(ladder, seen, row);
        }
        solution.settings.advance(1);
    });
    let worst = ranking.worst.into_inner().unwrap_or_else(PoisonError::into_inner);
    worst.into_sorted_vec().into_iter().map(|(_, pair)| pair).collect()
}

impl<'a, W: Weight> Ranking<'a, W> {
    fn new(
        solution: &'a Solution<'a, W>,
        ladder: &Ladder<'a, W>,
        edges: &[usize],
        most: usize,
    ) -> Self {
        let single = |ladder: &mut Ladder<'a, W>, &edge: &usize| {
            let mark = ladder.rungs.mark();
            let left = left_of(ladder.close(&[edge]));
            let mut touched: Vec<u32> = ladder.rungs.local.touched().collect();
            touched.sort_unstable();
            touched.dedup();
            ladder.rungs.undo(mark);
            let is_known = left.is_some() && touched.len() <= MOST_TOUCHED;
            Single { edge, left, touched: is_known.then_some(touched) }
        };
        let singles =
            edges.par_iter().with_min_len(REPAIRS_PER_TASK).map_with(ladder.clone(), single);
        let mut singles: Vec<Single<W>> = singles.collect();
        singles.sort_unstable_by(|a, b| (&a.left, a.edge).cmp(&(&b.left, b.edge)));
        let (mut users, mut sprawling) = (vec![Vec::new(); solution.capacities.len()], Vec::new());
        for (single, position) in singles.iter().zip(0..) {
            match &single.touched {
                Some(edges) => edges.iter().for_each(|&edge| users[edge as usize].push(position)),
                None => sprawling.push(position),
            }
        }
        let [sent, taken] = ladder.totals();
        let intact = [taken, sent];
        let is_forced = solution.capacities.iter().any(|bounds| nearest_zero(bounds) != W::ZERO);
        Self {
            solution,
            intact,
            is_forced,
            singles,
            users,
            sprawling,
            most,
            worst: Mutex::default(),
        }
    }

    /// Tries the single at `row` with each later one. `seen` has the last row that tried each.
    fn try_row(&self, ladder: &mut Ladder<'a, W>, seen: &mut [usize], row: usize) {
        let (first, mark) = (&self.singles[row], ladder.rungs.mark());
        if first.left.is_some() {
            ladder.close(&[first.edge]);
        }
        let mut bar = self.offer(None);
        let mut visit = |second: usize, bar: &mut Option<Rank<W>>| {
            if std::mem::replace(&mut seen[second], row) != row {
                self.try_pair(ladder, first, self.singles[second].edge, bar);
            }
        };
        let later = row + 1..self.singles.len();
        if let (Some(touched), Some(left)) = (&first.touched, &first.left) {
            for list in
                touched.iter().map(|&edge| &self.users[edge as usize]).chain([&self.sprawling])
            {
                let start = list.partition_point(|&other| other as usize <= row);
                list[start..].iter().for_each(|&other| visit(other as usize, &mut bar));
            }
            for position in later {
                let second = &self.singles[position];
                let sum = second.left.as_ref().map(|other| {
                    [0, 1].map(|at| left[at].plus(&other[at]).minus(&self.intact[at]))
                });
                let bound = self.rank(sum.clone(), [first.edge, second.edge]);
                if bar.as_ref().is_none_or(|bar| bound < *bar) {
                    visit(position, &mut bar);
                } else if bound.0 == sum
                    && sum.iter().flatten().all(|total| total <= self.solution.units.limit())
                {
                    // The bound was not clamped, so those of the later singles rank later still.
                    break;
                }
            }
        } else {
            later.for_each(|position| visit(position, &mut bar));
        }
        ladder.rungs.undo(mark);
    }

    /// `ladder` has lost `first` already, unless that alone leaves no flow.
    fn try_pair(
        &self,
        ladder: &mut Ladder<'a, W>,
        first: &Single<W>,
        second: usize,
        bar: &mut Option<Rank<W>>,
    ) {
        let (pair, flow) = ([first.edge, second], magnitude(&ladder.flow(second)));
        let is_bounded = !self.is_forced || flow == W::ZERO;
        let bound = first
            .left
            .as_ref()
            .filter(|_| is_bounded)
            .map(|left| left.each_ref().map(|total| total.minus(&flow)));
        if bar.as_ref().is_some_and(|bar| self.rank(bound, pair) >= *bar) {
            return;
        }
        let totals = ladder.without(&pair[usize::from(first.left.is_some())..]);
        let rank = self.rank(left_of(totals), pair);
        if bar.as_ref().is_none_or(|bar| rank < *bar) {
            *bar = self.offer(Some(rank));
        }
    }

    /// Infinite amounts rank alike, and without forced flows none is below zero.
    fn rank(&self, left: Left<W>, [first, second]: [usize; 2]) -> Rank<W> {
        let units = &self.solution.units;
        let clamp = |total: W| match total {
            total if total > *units.limit() => units.ceiling().clone(),
            total if self.is_forced => total,
            total => total.greatest(&W::ZERO),
        };
        (left.map(|totals| totals.map(clamp)), [first.min(second), first.max(second)])
    }

    /// Adds a pair to the worst, and gives the rank that another must beat once there are enough.
    fn offer(&self, rank: Option<Rank<W>>) -> Option<Rank<W>> {
        let mut worst = self.worst.lock().unwrap_or_else(PoisonError::into_inner);
        worst.extend(rank);
        if worst.len() > self.most {
            worst.pop();
        }
        worst.peek().filter(|_| worst.len() == self.most).cloned()
    }
}
