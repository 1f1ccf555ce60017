//! Secure solves. There is a row for each line and loss, and only those that some solution breaks join the model.

use std::collections::BTreeMap;
use std::sync::Arc;

use portflow_power::{Breach, Column, Duals, Limit as Row, Outcome, Point};

use super::{Security, Watch, largest, rating};
use crate::ArcId;
use crate::physics::layout::{EVERYTHING, Purpose};
use crate::physics::run::Run;
use crate::physics::{Error, Limit, Physics, Place, Solved};

/// The share of the largest flow by which a rating must be passed to get a row.
const TOLERANCE: f64 = 1e-9;

/// A line that passes its rating, at a price.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Overload {
    arc: ArcId,
    excess: f64,
    lost: Option<ArcId>,
}

impl Overload {
    /// The line.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// The most by which it passes its rating.
    pub fn excess(&self) -> f64 {
        self.excess
    }

    /// A loss after which it passes it by that much, unless it does with nothing lost.
    pub fn lost(&self) -> Option<ArcId> {
        self.lost
    }
}

/// What a row stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    line: usize,
    lost: Option<usize>,
    is_upper: bool,
}

/// A case's row: weights on the flows with nothing lost, of its line and of the lost one, and a bound.
#[derive(Clone, Copy)]
struct Rule {
    weights: [f64; 2],
    bound: f64,
}

impl Case {
    fn terms(self, rule: Rule) -> impl Iterator<Item = (usize, f64)> {
        std::iter::once(self.line).chain(self.lost).zip(rule.weights)
    }

    fn row(self, rule: Rule) -> Row {
        let mut bounds = EVERYTHING;
        bounds[usize::from(self.is_upper)] = rule.bound;
        Row::new(bounds[0], bounds[1]).on_lines(self.terms(rule))
    }

    fn excess(self, rule: Rule, flows: &[f64]) -> f64 {
        let flow: f64 = self.terms(rule).map(|(line, weight)| weight * flows[line]).sum();
        if self.is_upper { flow - rule.bound } else { rule.bound - flow }
    }
}

/// The rows that a run has so far.
#[derive(Clone)]
pub(in crate::physics) struct Guard {
    watch: Arc<Watch>,
    /// The bounds of the lines that the rows were made for.
    bounds: Arc<[[f64; 2]]>,
    /// Each with its limit in the model.
    rows: BTreeMap<Case, (Rule, usize)>,
    /// For a line that may pass its rating, the unit by which it does.
    excesses: BTreeMap<usize, usize>,
}

impl Guard {
    /// Each line's worst case that a point breaks. A `ray` must not lead toward any finite rating.
    fn broken(
        &self,
        run: &Run<'_>,
        point: &Point,
        is_ray: bool,
    ) -> Result<Vec<(Case, Rule)>, portflow_power::Error> {
        let held =
            |bounds: [f64; 2]| bounds.map(|it| if is_ray && it.is_finite() { 0.0 } else { it });
        let tolerance = match is_ray {
            true => 1e-7 * largest(&point.flows).max(largest(&point.values)),
            false => TOLERANCE * largest(&point.flows).max(run.layout.least_size),
        };
        let mut allowances = vec![tolerance; point.flows.len()];
        self.excesses.iter().for_each(|(&line, &unit)| allowances[line] += point.values[unit]);
        let mut broken = BTreeMap::new();
        if run.layout.physics.overload_cost.is_some() {
            for (line, (&flow, &bounds)) in point.flows.iter().zip(&*self.bounds).enumerate() {
                let (case, side) =
                    (Case { line, lost: None, is_upper: flow > 0.0 }, usize::from(flow > 0.0));
                let excess = flow.abs() - held(rating(bounds))[side].abs();
                if excess > allowances[line] {
                    allowances[line] = excess + tolerance;
                    broken.insert(
                        line,
                        (case, Rule { weights: [1.0, 0.0], bound: rating(bounds)[side] }),
                    );
                }
            }
        }
        let ratings: Vec<[f64; 2]> = self.watch.ratings.iter().copied().map(held).collect();
        let breaches =
            self.watch.outages.breaches(&point.flows, &ratings, &allowances, &run.stop)?;
        for Breach { line, outage, is_upper, share, .. } in breaches {
            let (left, case) =
                (outage.share_left(line), Case { line, lost: Some(outage.line), is_upper });
            let bound = left * self.watch.ratings[line][usize::from(is_upper)];
            broken.insert(line, (case, Rule { weights: [left, left * share], bound }));
        }
        // A row that is there already is missed only by rounding, which the verifier judges.
        Ok(broken.into_values().filter(|(case, _)| !self.rows.contains_key(case)).collect())
    }

    /// The rows whose duals are above `least`.
    pub(in crate::physics) fn limits(
        &self,
        duals: &Duals,
        least: f64,
    ) -> impl Iterator<Item = Limit> {
        self.rows.iter().filter_map(move |(case, &(rule, limit))| {
            let weight = duals.limits.get(limit).map(|dual| dual.abs()).filter(|&it| it > least)?;
            Some(Limit {
                place: Place::Arc(self.watch.arcs[case.line]),
                bound: rule.bound,
                is_upper: case.is_upper,
                weight,
                loss: case.lost.map(|lost| (self.watch.arcs[lost], rule.weights)),
            })
        })
    }

    /// The largest first.
    pub(in crate::physics) fn overloads(&self, point: &Point, size: f64) -> Vec<Overload> {
        let (mut worst, noise) = (BTreeMap::<usize, Overload>::new(), 1e-7 * size);
        for (case, &(rule, _)) in
            self.rows.iter().filter(|it| self.excesses.contains_key(&it.0.line))
        {
            let (excess, arcs) = (case.excess(rule, &point.flows), &self.watch.arcs);
            if excess > noise + worst.get(&case.line).map_or(0.0, |it| it.excess) {
                let lost = case.lost.map(|lost| arcs[lost]);
                worst.insert(case.line, Overload { arc: arcs[case.line], excess, lost });
            }
        }
        let mut overloads: Vec<Overload> = worst.into_values().collect();
        overloads.sort_by_key(|it| std::cmp::Reverse((it.excess / noise).round() as u64));
        overloads
    }
}

impl Run<'_> {
    /// Makes the guard that security needs, or makes it anew if a line has changed.
    pub(in crate::physics) fn prepare_guard(&mut self) -> Result<(), Error> {
        let Some(security) = self.layout.physics.security else { return Ok(()) };
        let mut excesses = BTreeMap::new();
        if let Some(guard) = self.guard.take() {
            let now = guard.watch.arcs.iter().map(|arc| &self.bounds[arc.index()]);
            if now.eq(&*guard.bounds) {
                self.guard = Some(guard);
                return Ok(());
            }
            let [lower, upper] = EVERYTHING;
            guard
                .rows
                .values()
                .for_each(|&(_, limit)| self.dispatch.set_limit(limit, lower, upper));
            excesses = guard.excesses;
        }
        let watch = Arc::new(self.watch(security)?);
        let bounds: Arc<[_]> = watch.arcs.iter().map(|arc| self.bounds[arc.index()]).collect();
        self.guard = Some(Guard { watch, bounds, rows: BTreeMap::new(), excesses });
        Ok(())
    }

    /// The rows that a point found elsewhere breaks, apart from those that this run has.
    #[cfg(feature = "time")]
    pub(in crate::physics) fn broken_rows(&mut self, point: &Point) -> Result<Vec<Row>, Error> {
        self.prepare_guard()?;
        let Some(guard) = &self.guard else { return Ok(Vec::new()) };
        let broken = guard.broken(self, point, false).map_err(|it| self.refusal(&it))?;
        Ok(broken.into_iter().map(|(case, rule)| case.row(rule)).collect())
    }

    /// Solves, and adds rows, until no line passes its rating after any loss.
    pub(in crate::physics) fn solve_guarded(
        &mut self,
        is_whole: bool,
    ) -> Result<Outcome, portflow_power::Error> {
        loop {
            let outcome = match is_whole {
                false => self.dispatch.solve(&self.stop)?,
                true => self.dispatch.solve_whole(&self.stop, &mut |_| Vec::new())?,
            };
            let broken = match (&self.guard, &outcome) {
                (Some(guard), Outcome::Optimal(point, _)) => guard.broken(self, point, false)?,
                (Some(guard), Outcome::Unbounded(point, ray)) => {
                    match guard.broken(self, ray, true)? {
                        none if none.is_empty() => guard.broken(self, point, false)?,
                        broken => broken,
                    }
                }
                _ => Vec::new(),
            };
            let Some(guard) = self.guard.as_mut().filter(|_| !broken.is_empty()) else {
                return Ok(outcome);
            };
            for (case, rule) in broken {
                let excess = self.layout.physics.overload_cost.map(|price| {
                    let add = || {
                        self.dispatch.add_unit(Column::new(0.0, f64::INFINITY).costing(price), [])
                    };
                    (
                        *guard.excesses.entry(case.line).or_insert_with(add),
                        if case.is_upper { -1.0 } else { 1.0 },
                    )
                });
                let row = case.row(rule).on_units(excess);
                guard.rows.insert(case, (rule, self.dispatch.add_limit(row)));
            }
        }
    }
}

impl Physics<'_> {
    /// The lines whose loss [`secure`](Self::secure) does not cover, because it would make an island.
    ///
    /// # Errors
    /// If a list names an arc that is no line, and as for [every question](Self).
    pub fn islanding(&self) -> Solved<Vec<ArcId>> {
        self.ask_securely(Purpose::Flows, |run| {
            let watch = run.watch(self.security.unwrap_or(&Security::default()))?;
            Ok(watch.outages.bridges().iter().map(|&line| watch.arcs[line]).collect())
        })
    }
}
