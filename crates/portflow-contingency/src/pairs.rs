//! The worst pairs of losses, without trying most of them.
//!
//! Two repairs that touch no edge in common can be made together, so such a pair costs at most the sum of its losses. And
//! where no flow is forced, a second loss costs at most its flow after the first. A pair is tried only if these bounds
//! leave it a place among the worst so far. Where they do not help, as on a long, narrow network, tables take over.

use portflow_engine::Fallback;
use portflow_number::scaled::Weight;
use rayon::prelude::*;

use crate::ladder::Ladder;
use crate::local::magnitude;
use crate::narrow_pairs::PairTables;
use crate::solution::Solution;
use crate::trials::REPAIRS_PER_TASK;
use crate::worst::{Left, Rank, Worst, left_of};

/// A repair that touches more edges is taken to meet every other, which keeps the index of repairs linear in size.
const MOST_TOUCHED: usize = 512;
/// Repairs and bounds may look at each edge this often before tables are tried.
const STEPS_PER_EDGE: u64 = 1 << 10;
/// Every share tries this many of the worst rows, which give it a bound as good as the whole search would have.
pub(crate) const LEADING_ROWS: usize = 4;

struct Single<W> {
    edge: usize,
    left: Left<W>,
    /// The edges of its repair, if there is one and they are few.
    touched: Option<Vec<u32>>,
}

struct Ranking<'a, W> {
    solution: &'a Solution<'a, W>,
    intact: [W; 2],
    /// Worst first. A pair belongs to the row of its earlier member.
    singles: Vec<Single<W>>,
    /// For each edge, the singles that touch it, ascending.
    users: Vec<Vec<u32>>,
    /// The singles that may touch anything, ascending.
    sprawling: Vec<u32>,
    worst: Worst<'a, W>,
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
    let (settings, ladder) = (solution.settings, Ladder::new(solution));
    let is_shared = |row: usize| row % shares == share;
    // The two methods order infinite amounts differently, and every share must see the same rows.
    let may_switch = shares == 1 || ladder.totals().iter().all(|it| it <= solution.units.limit());
    let fallback = Fallback::new(settings, STEPS_PER_EDGE * solution.capacities.len() as u64);
    let tables = || fallback.tables(|| may_switch.then(|| PairTables::new(solution, edges))?);
    let goes_on = |steps: u64| {
        fallback.spend(steps);
        tables().is_none() && !settings.is_stopped()
    };
    let by_repairs = || {
        let ranking = Ranking::new(solution, &ladder, edges, most, goes_on)?;
        let rows =
            (0..edges.len()).into_par_iter().with_max_len(REPAIRS_PER_TASK.max(edges.len() / 256));
        rows.try_for_each_with((ladder, vec![usize::MAX; edges.len()]), |(ladder, seen), row| {
            settings.advance(1);
            let is_tried = row < LEADING_ROWS || is_shared(row);
            let steps = if is_tried { ranking.try_row(ladder, seen, row) } else { 0 };
            goes_on(steps).then_some(())
        })?;
        let leading = || ranking.singles.iter().take(LEADING_ROWS);
        let is_own = |pair: &[usize; 2]| {
            leading().position(|it| pair.contains(&it.edge)).is_none_or(is_shared)
        };
        Some(ranking.worst.into_pairs().into_iter().filter(is_own).collect())
    };
    by_repairs().or_else(|| Some(tables()?.worst(most, is_shared))).unwrap_or_default()
}

impl<'a, W: Weight> Ranking<'a, W> {
    /// `goes_on` hears the steps of each repair, and may end the work.
    fn new(
        solution: &'a Solution<'a, W>,
        ladder: &Ladder<'a, W>,
        edges: &[usize],
        most: usize,
        goes_on: impl Fn(u64) -> bool + Sync,
    ) -> Option<Self> {
        // Any number of repairs can share an unbounded edge at a terminal, which is never lost.
        let can_fill = |&edge: &u32| {
            let (ends, ways) =
                (solution.circuit.ends[edge as usize], &solution.capacities[edge as usize]);
            ends.iter().all(|&end| (end as usize) < solution.circuit.inner)
                || ways.iter().any(|most| most < solution.units.ceiling())
        };
        let single = |ladder: &mut Ladder<'a, W>, &edge: &usize| {
            let (mark, before) = (ladder.rungs.mark(), ladder.rungs.local.steps());
            let left = left_of(ladder.close(&[edge]));
            let mut touched: Vec<u32> = ladder.rungs.local.touched().filter(can_fill).collect();
            touched.sort_unstable();
            touched.dedup();
            ladder.rungs.undo(mark);
            let is_known = left.is_some() && touched.len() <= MOST_TOUCHED;
            let single = Single { edge, left, touched: is_known.then_some(touched) };
            goes_on(ladder.rungs.local.steps() - before).then_some(single)
        };
        let singles =
            edges.par_iter().with_min_len(REPAIRS_PER_TASK).map_with(ladder.clone(), single);
        let mut singles: Vec<Single<W>> = singles.collect::<Option<_>>()?;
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
        Some(Self {
            solution,
            intact,
            singles,
            users,
            sprawling,
            worst: Worst::new(solution, most),
        })
    }

    /// Tries the single at `row` with each later one, and gives the steps taken. `seen` has the last row that tried each.
    fn try_row(&self, ladder: &mut Ladder<'a, W>, seen: &mut [usize], row: usize) -> u64 {
        let (first, mark) = (&self.singles[row], ladder.rungs.mark());
        let (before, mut visits) = (ladder.rungs.local.steps(), 0);
        if first.left.is_some() {
            ladder.close(&[first.edge]);
        }
        let mut bar = self.worst.offer(None);
        let mut visit = |second: usize, bar: &mut Option<Rank<W>>| {
            visits += 1;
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
                let bound = self.worst.rank(sum.clone(), [first.edge, second.edge]);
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
        visits + ladder.rungs.local.steps() - before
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
        let is_bounded = !self.worst.is_forced || flow == W::ZERO;
        let bound = first
            .left
            .as_ref()
            .filter(|_| is_bounded)
            .map(|left| left.each_ref().map(|total| total.minus(&flow)));
        if bar.as_ref().is_some_and(|bar| self.worst.rank(bound, pair) >= *bar) {
            return;
        }
        let totals = ladder.without(&pair[usize::from(first.left.is_some())..]);
        let rank = self.worst.rank(left_of(totals), pair);
        if bar.as_ref().is_none_or(|bar| rank < *bar) {
            *bar = self.worst.offer(Some(rank));
        }
    }
}
