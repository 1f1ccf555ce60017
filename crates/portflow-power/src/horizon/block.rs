//! One step of a horizon: its variables, and the rows that are in play.
//!
//! A row is dense over the step's *slots*: first the nodes, and then each unit that is more than a share of one node.

use std::sync::{Arc, OnceLock};

use super::skyline::{Skyline, add_multiple, dot};
use super::variable::{Sizes, Variable};
use crate::{Column, Duals, Grid, Model, Point};

/// A row joins once its value is within this share of its range of a bound, and may leave beyond the second.
const NEAR: [f64; 2] = [0.01, 0.06];
/// A row that joins starts no nearer to a bound than this share of its range.
const INSET: f64 = 0.02;
/// The most rows that join a step at once, beyond a quarter of those that it has.
const MOST_JOINING: usize = 8;

/// A grid, with the distribution factors that some step has needed.
#[derive(Debug)]
pub(super) struct Shared {
    pub(super) grid: Grid,
    factors: Vec<OnceLock<Arc<[f64]>>>,
}

impl Shared {
    pub(super) fn new(grid: Grid) -> Self {
        Self { factors: vec![OnceLock::new(); grid.lines().len()], grid }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Balance(usize),
    Rating(usize),
    Limit(usize),
}

#[derive(Debug)]
pub(super) struct Row {
    kind: Kind,
    /// Its coefficients for the nodes, and for the further slots.
    pub(super) nodes: Arc<[f64]>,
    pub(super) extras: Vec<f64>,
    /// What the variables should sum to.
    pub(super) sum: Variable,
    pub(super) price: f64,
    pub(super) price_change: f64,
}

impl Row {
    pub(super) fn times(&self, slots: &[f64]) -> f64 {
        dot(&self.nodes, slots) + dot(&self.extras, &slots[self.nodes.len()..])
    }
}

#[derive(Debug)]
pub(super) struct Block<'a> {
    model: &'a Model,
    shared: Arc<Shared>,
    /// The units that are not fixed, each with its slot and its share of that.
    pub(super) variables: Vec<Variable>,
    pub(super) slots: Vec<(usize, f64)>,
    /// For each variable, and for each further slot, its unit.
    pub(super) units: Vec<usize>,
    extras: Vec<usize>,
    /// The values of the fixed units, and the flows that they cause.
    fixed: Point,
    pub(super) rows: Vec<Row>,
    /// The rows that have left once. They stay if they come back, so that none can cycle.
    returned: Vec<Kind>,
    /// A variable, a tie that it is in, and its weight there; ascending.
    pub(super) terms: Vec<(usize, usize, f64)>,
    /// The factor of the rows' products, and each tie in play that shares a variable with the rows, with its products
    /// under that factor's inverse.
    pub(super) factor: Skyline,
    pub(super) coupled: Vec<(usize, Vec<f64>)>,
}

/// A unit whose range is no more than rounding is fixed.
pub(super) fn is_fixed(unit: &Column) -> bool {
    unit.upper - unit.lower <= 1e-12 * unit.upper.abs().min(unit.lower.abs())
}

/// How far a value is within its bounds, as a share of their range or of the usual size. It is negative outside.
pub(super) fn depth(value: f64, [lower, upper]: [f64; 2], sizes: Sizes) -> f64 {
    (value - lower).min(upper - value) / span([lower, upper], sizes)
}

fn span([lower, upper]: [f64; 2], sizes: Sizes) -> f64 {
    if (upper - lower).is_normal() { upper - lower } else { sizes.value }
}

pub(super) fn is_near(depth: f64) -> bool {
    depth < NEAR[0]
}

/// The variable for the sum of a row that joins.
pub(super) fn joining(value: f64, bounds: [f64; 2], sizes: Sizes, product: f64) -> Variable {
    let (span, depth) = (span(bounds, sizes), depth(value, bounds, sizes));
    Variable::new(
        Column::new(bounds[0], bounds[1]),
        value,
        span * depth.abs().clamp(INSET / 4.0, INSET),
        product,
    )
}

impl<'a> Block<'a> {
    pub(super) fn new(model: &'a Model, shared: Arc<Shared>, sizes: Sizes, product: f64) -> Self {
        let mut is_limited = vec![false; model.units().len()];
        model
            .limits()
            .iter()
            .flat_map(|limit| &limit.units)
            .for_each(|&(unit, _)| is_limited[unit] = true);
        let (mut variables, mut slots, mut units, mut extras) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut fixed = Point { values: vec![0.0; model.units().len()], ..Point::default() };
        for (unit, column) in model.units().iter().enumerate() {
            if is_fixed(column) {
                fixed.values[unit] = column.lower;
                continue;
            }
            slots.push(match model.feeds_of(unit) {
                [] if !is_limited[unit] => (0, 0.0),
                &[(_, node, share)] if !is_limited[unit] => (node, share),
                _ => {
                    extras.push(unit);
                    (model.node_count() + extras.len() - 1, 1.0)
                }
            });
            let inset = ((column.upper - column.lower) / 3.0).min(3.0 * sizes.value);
            variables.push(Variable::new(*column, 0.0, inset, product));
            units.push(unit);
        }
        fixed.flows = shared.grid.flow(&model.injections(&fixed.values)).flows;
        let (rows, returned, terms, factor, coupled) = Default::default();
        let mut block = Self {
            model,
            shared,
            variables,
            slots,
            units,
            extras,
            fixed,
            rows,
            returned,
            terms,
            factor,
            coupled,
        };
        for island in 0..block.shared.grid.references().len() {
            block.add_row(Kind::Balance(island), sizes, product);
        }
        block
    }

    pub(super) fn slot_count(&self) -> usize {
        (self.model.node_count() + self.extras.len()).max(1)
    }

    /// The sum at each slot of something that each variable has, times its share.
    pub(super) fn gather(&self, of: impl Fn(&Variable) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.slot_count()];
        self.variables
            .iter()
            .zip(&self.slots)
            .for_each(|(it, &(slot, share))| sums[slot] += share * of(it));
        sums
    }

    /// What each variable is paid at these prices of the rows and of the ties.
    pub(super) fn paid(&self, of_row: impl Fn(&Row) -> f64, of_ties: &[f64]) -> Vec<f64> {
        let mut prices = vec![0.0; self.slot_count()];
        for row in &self.rows {
            add_multiple(&mut prices, of_row(row), &row.nodes);
            add_multiple(&mut prices[row.nodes.len()..], of_row(row), &row.extras);
        }
        let mut paid: Vec<f64> =
            self.slots.iter().map(|&(slot, share)| share * prices[slot]).collect();
        self.terms
            .iter()
            .for_each(|&(variable, tie, weight)| paid[variable] += weight * of_ties[tie]);
        paid
    }

    fn add_row(&mut self, kind: Kind, sizes: Sizes, product: f64) {
        let (model, grid) = (self.model, &self.shared.grid);
        let (nodes, weights, bounds, constant): (Arc<[f64]>, &[_], _, f64) = match kind {
            Kind::Balance(island) => {
                let nodes: Arc<[f64]> = (0..model.node_count())
                    .map(|it| f64::from(u8::from(grid.island(it) == island)))
                    .collect();
                let constant = dot(&nodes, &model.injections(&self.fixed.values));
                (nodes, &[], [0.0; 2], constant)
            }
            Kind::Rating(line) => {
                let nodes = self.shared.factors[line].get_or_init(|| grid.factors(line).into());
                (nodes.clone(), &[], model.rating(line), self.fixed.flows[line])
            }
            Kind::Limit(index) => {
                let limit = &model.limits()[index];
                let constant = limit.sum(&self.fixed.flows, &self.fixed.values);
                (
                    grid.angles(None, &limit.lines).into(),
                    &limit.units,
                    [limit.lower, limit.upper],
                    constant,
                )
            }
        };
        let extra = |&unit: &usize| {
            let fed = model.feeds_of(unit).iter().map(|&(_, node, share)| share * nodes[node]);
            fed.chain(weights.iter().filter(|it| it.0 == unit).map(|it| it.1)).sum()
        };
        let extras: Vec<f64> = self.extras.iter().map(extra).collect();
        let slots = self.gather(|variable| variable.value);
        let value = dot(&nodes, &slots) + dot(&extras, &slots[nodes.len()..]);
        let sum = joining(value, bounds.map(|bound| bound - constant), sizes, product);
        self.rows.push(Row { kind, nodes, extras, sum, price: 0.0, price_change: 0.0 });
    }

    pub(super) fn point(&self) -> Point {
        let mut values = self.fixed.values.clone();
        for (&unit, Variable { value, column, .. }) in self.units.iter().zip(&self.variables) {
            values[unit] = value.max(column.lower).min(column.upper);
        }
        let state = self.shared.grid.flow(&self.model.injections(&values));
        Point { values, flows: state.flows, angles: state.angles }
    }

    /// Lets idle rows leave, and the worst of those near a bound join. It says whether any that was not in play is broken.
    pub(super) fn revise(&mut self, sizes: Sizes, product: f64) -> bool {
        let (model, point, returned) = (self.model, self.point(), &mut self.returned);
        self.rows.retain(|row| {
            let range = span([row.sum.column.lower, row.sum.column.upper], sizes);
            let leaves = row.sum.room() > 2.0 * NEAR[1] * range && !returned.contains(&row.kind);
            returned.extend(leaves.then_some(row.kind));
            !leaves
        });
        let lines = (0..model.lines().len()).filter(|&line| !model.lines()[line].is_out);
        let ratings = lines
            .map(|line| (depth(point.flows[line], model.rating(line), sizes), Kind::Rating(line)));
        let limits = model.limits().iter().enumerate().map(|(index, limit)| {
            (
                depth(limit.sum(&point.flows, &point.values), [limit.lower, limit.upper], sizes),
                Kind::Limit(index),
            )
        });
        let is_new = |kind: Kind| self.rows.iter().all(|row| row.kind != kind);
        let mut near: Vec<_> =
            ratings.chain(limits).filter(|&(depth, kind)| is_near(depth) && is_new(kind)).collect();
        near.sort_by(|one, other| one.0.total_cmp(&other.0));
        near.truncate(MOST_JOINING + self.rows.len() / 4);
        near.iter().for_each(|&(_, kind)| self.add_row(kind, sizes, product));
        near.first().is_some_and(|&(depth, _)| depth < 0.0)
    }

    /// The prices are the angles, and the loops the flows, of a grid whose shifts are the rows' prices.
    pub(super) fn duals(&self) -> Duals {
        let (model, grid) = (self.model, &self.shared.grid);
        let (mut levels, mut shifts) = (vec![0.0; grid.references().len()], Vec::new());
        let mut limits = vec![0.0; model.limits().len()];
        for &Row { kind, price, .. } in &self.rows {
            match kind {
                Kind::Balance(island) => levels[island] = price,
                Kind::Rating(line) => shifts.push((line, price)),
                Kind::Limit(index) => {
                    limits[index] = price;
                    shifts.extend(
                        model.limits()[index]
                            .lines
                            .iter()
                            .map(|&(line, weight)| (line, weight * price)),
                    );
                }
            }
        }
        let mut state = grid.respond(None, &shifts);
        grid.refine(None, &mut state);
        state
            .angles
            .iter_mut()
            .enumerate()
            .for_each(|(node, price)| *price += levels[grid.island(node)]);
        Duals { nodes: state.angles, loops: state.flows, limits }
    }
}
