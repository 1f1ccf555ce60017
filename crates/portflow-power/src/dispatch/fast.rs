//! The fast path: the units are the only columns, and a row joins them once it is broken.

use std::sync::Arc;

use portflow_lp::{Simplex, Status};

use super::columns::Columns;
use super::rows::{Origin, Row, breach, broken};
use super::view::{View, taken_up};
use super::{Duals, Limit, Model, Outcome, Point};
use crate::{Error, Grid, PowerFlow, Stop};

/// The simplex's work for each node, line and unit that takes about as long as the interior-point method does.
const BUDGET: u64 = 100_000;
/// Twice the rows take this many times the work. With more broken rows than it holds, the simplex is likely to need twice as many.
const DOUBLING: u64 = 8;
/// The most numbers in the rows and the inverse: 128 MiB.
const MOST_ENTRIES: usize = 1 << 24;
/// Each loss adds a dense pass to every solve, so past this many it pays to factorise anew.
const MOST_LOSSES: usize = 16;
/// The share of all injections that is taken for rounding.
const NOISE: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum GaveUp {
    Budget,
    Unsure,
}

#[derive(Debug, Clone)]
pub(super) struct Fast {
    pub(super) view: View,
    pub(super) columns: Columns,
    simplex: Simplex,
    rows: Vec<Row>,
    reach: f64,
}

fn noise(values: &[f64]) -> f64 {
    NOISE * values.iter().map(|value| value.abs()).sum::<f64>()
}

fn size(model: &Model) -> u64 {
    (model.nodes + model.lines.len() + model.units.len() + model.limits.len()) as u64
}

impl Fast {
    /// There is none where the injections leave some flows free, or where the rows that must hold would pass the budget.
    pub(super) fn new(model: &Model) -> Result<Option<Self>, Error> {
        let grid = Grid::new(model.nodes, model.lines.clone())?;
        let mut is_fed = vec![false; grid.references().len()];
        model.feeds.iter().for_each(|&(_, node, _)| is_fed[grid.island(node)] = true);
        let equations = model.limits.iter().filter(|limit| limit.lower == limit.upper);
        let held = (is_fed.iter().filter(|&&it| it).count() + equations.count()) as u64;
        // Each of those rows takes a step, and each step is a pass over the dense rows.
        let least_work = held.pow(2).saturating_mul(held + model.units.len() as u64);
        let is_dense = least_work > BUDGET * size(model);
        Ok((!grid.has_free_loop() && !is_dense).then(|| Self {
            view: View { grid: Arc::new(grid), losses: Vec::new() },
            columns: Columns::default(),
            simplex: Simplex::new([], 0.0),
            rows: Vec::new(),
            reach: 0.0,
        }))
    }

    /// Says whether the loss could be made as an update.
    pub(super) fn lose(&mut self, model: &Model, line: usize) -> bool {
        if self.view.is_bridge(line) {
            return true;
        }
        let loss = self.view.loss(line).filter(|_| self.view.losses.len() < MOST_LOSSES);
        let Some(loss) = loss else { return false };
        let own = self.columns.row(|node| loss.shares.angles[node] / loss.shift, &[]);
        for (index, row) in self.rows.iter().enumerate() {
            let share = taken_up(&loss, &row.lines(model));
            if share != 0.0 {
                let coefficients = self.simplex.row_mut(index).iter_mut();
                coefficients.zip(&own).for_each(|(coefficient, own)| *coefficient += share * own);
            }
        }
        self.view.losses.push(Arc::new(loss));
        true
    }

    pub(super) fn ride_through(&self, model: &Model, point: &Point, line: usize) -> Option<Point> {
        let mut state = PowerFlow { angles: point.angles.clone(), flows: point.flows.clone() };
        let noise = noise(&point.values);
        if point.flows[line].abs() > noise {
            (!self.view.is_bridge(line)).then(|| self.view.loss(line))??.apply(&mut state);
        }
        state.flows[line] = 0.0;
        let broken = broken(model, &state.flows, &point.values, noise);
        let PowerFlow { angles, flows } = state;
        let is_met = broken.iter().all(|&(_, row)| row == Row::Rating(line));
        is_met.then(|| Point { values: point.values.clone(), flows, angles })
    }

    /// Brings the simplex up to date with the model.
    fn update(&mut self, model: &Model) -> Origin {
        let known = self.columns.len();
        self.columns.update(model);
        if known > 0 && !self.columns.feed_from(known) {
            // Such a column, as for a limit's excess, is in few rows, so the basis is worth keeping.
            for (index, column) in self.columns.columns(model).enumerate().skip(known) {
                let unit = self.columns.unit(index);
                let weights: Vec<f64> =
                    self.rows.iter().map(|row| row.weight(model, unit)).collect();
                self.simplex.add_column(column, &weights);
            }
        } else if self.columns.len() > known {
            self.simplex = Simplex::new(self.columns.columns(model), self.reach);
            for &row in &self.rows {
                self.simplex.add_row(self.coefficients(model, row), 0.0, 0.0);
            }
        }
        let columns = self.columns.columns(model).enumerate();
        columns.for_each(|(index, column)| self.simplex.set_column(index, column));

        let injections = model.injections(&self.columns.constants);
        let origin = Origin {
            imbalances: self.imbalances(&injections),
            flows: self.view.flow(&injections).flows,
        };
        for (index, &row) in self.rows.iter().enumerate() {
            let [lower, upper] = self.bounds(model, &origin, row);
            self.simplex.set_row_bounds(index, lower, upper);
        }
        let size = |bound: f64| if bound.is_finite() { bound.abs() } else { 0.0 };
        let of_units = model.units.iter().map(|unit| size(unit.lower) + size(unit.upper));
        let of_lines = model.ratings.iter().map(|&[lower, upper]| size(lower) + size(upper));
        let total = of_units.chain(of_lines).sum::<f64>() + crate::largest(&origin.flows);
        let total = if total > 0.0 { total } else { 1.0 };
        if self.reach < 100.0 * total {
            self.reach = 1000.0 * total;
            self.simplex.set_reach(self.reach);
        }
        self.simplex.set_leeway(0.1 * (noise(&self.columns.constants) + noise(&origin.flows)));
        origin
    }

    pub(super) fn solve(
        &mut self,
        model: &mut Model,
        stop: &Stop,
        further: &mut dyn FnMut(&Point) -> Vec<Limit>,
    ) -> Result<Result<Outcome, GaveUp>, Error> {
        let origin = self.update(model);
        let start = self.simplex.work();
        for round in 1.. {
            let size = size(model);
            let spent = self.simplex.work() - start + 20 * round * size;
            let entries = self.rows.len() * (self.rows.len() + self.columns.len());
            let budget = (BUDGET * size).checked_sub(spent).filter(|_| entries < MOST_ENTRIES);
            let Some(budget) = budget else { break };
            let status = match self.simplex.solve(budget, stop)? {
                Status::Infeasible => return Ok(Ok(Outcome::Infeasible(self.duals(model)))),
                status @ (Status::Optimal | Status::AtReach) => status,
                _ if self.simplex.work() - start > BUDGET * size / 2 => break,
                _ => return Ok(Err(GaveUp::Unsure)),
            };

            let values = self.columns.values(model, self.simplex.values());
            let (injections, noise) = (model.injections(&values), noise(&values));
            let imbalances = self.imbalances(&injections).into_iter().enumerate();
            let unbalanced = imbalances.filter_map(|(island, it)| {
                Some((breach(it, [0.0; 2], noise)?, Row::Balance(island)))
            });
            if self.add_rows(model, &origin, unbalanced.collect()) {
                continue;
            }
            let PowerFlow { angles, flows } = self.view.flow(&injections);
            let broken = broken(model, &flows, &values, noise);
            if broken.len() > self.rows.len() && DOUBLING * spent > BUDGET * size {
                break;
            } else if self.add_rows(model, &origin, broken) {
                continue;
            }
            let point = Point { values, flows, angles };
            let limits = further(&point).into_iter().map(|limit| model.add_limit(limit));
            let limits = limits.map(|index| (1.0, Row::Limit(index))).collect();
            if !self.add_rows(model, &origin, limits) {
                return Ok(match status {
                    Status::Optimal => Ok(Outcome::Optimal(point, self.duals(model))),
                    _ => Err(GaveUp::Unsure),
                });
            }
        }
        Ok(Err(GaveUp::Budget))
    }

    /// Adds the worst of these rows that are not there yet, and says whether there were any.
    fn add_rows(&mut self, model: &Model, origin: &Origin, mut rows: Vec<(f64, Row)>) -> bool {
        let mut present = self.rows.clone();
        present.sort_unstable();
        rows.retain(|(_, row)| present.binary_search(row).is_err());
        if rows.is_empty() {
            return false;
        }
        if self.rows.len() > 32 {
            let kept =
                self.simplex.remove_idle_rows(|at| !matches!(self.rows[at], Row::Balance(_)));
            let mut kept = kept.into_iter();
            self.rows.retain(|_| kept.next() == Some(true));
        }
        rows.sort_by(|one, other| other.0.total_cmp(&one.0));
        for &(_, row) in rows.iter().take(8 + self.rows.len() / 2) {
            let [lower, upper] = self.bounds(model, origin, row);
            self.simplex.add_row(self.coefficients(model, row), lower, upper);
            self.rows.push(row);
        }
        true
    }

    /// The prices are the angles, and the loops the flows, of a grid whose shifts are the rows' duals.
    fn duals(&self, model: &Model) -> Duals {
        let grid = &self.view.grid;
        let (mut levels, mut shifts) = (vec![0.0; grid.references().len()], Vec::new());
        let mut limits = vec![0.0; model.limits.len()];
        for (&row, dual) in self.rows.iter().zip(self.simplex.duals()).filter(|it| it.1 != 0.0) {
            match row {
                Row::Balance(island) => levels[island] = dual,
                Row::Limit(index) => limits[index] = dual,
                Row::Rating(_) => {}
            }
            shifts.extend(row.lines(model).iter().map(|&(line, weight)| (line, weight * dual)));
        }
        let PowerFlow { angles: mut nodes, flows: loops } = match shifts.is_empty() {
            true => {
                PowerFlow { angles: vec![0.0; model.nodes], flows: vec![0.0; model.lines.len()] }
            }
            false => self.view.respond(None, &shifts, true),
        };
        nodes.iter_mut().enumerate().for_each(|(node, price)| *price += levels[grid.island(node)]);
        Duals { nodes, loops, limits }
    }
}
