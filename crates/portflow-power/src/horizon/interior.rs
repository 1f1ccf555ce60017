//! Mehrotra's predictor-corrector method, on rows that come and go.

use std::sync::Arc;

use rayon::prelude::*;

use super::Horizon;
use super::block::{Block, Shared, depth, is_fixed, is_near, joining};
use super::newton::{Knot, System};
use super::skyline::Skyline;
use super::variable::{Sizes, Survey, Variable};
use crate::{Duals, Error, Grid, Model, Outcome, Point, Stop, largest};

const MOST_ITERATIONS: usize = 200;
/// The multiplications for each node, line and unit past which a sparse factorisation is quicker.
const BUDGET: f64 = 20_000.0;
/// The relative error to aim for, and the one that will do once progress stops.
const TOLERANCES: [f64; 2] = [1e-9, 5e-8];
/// It gives up after this many iterations with no smaller error.
const PATIENCE: usize = 25;

pub(super) fn solve(horizon: &Horizon, stop: &Stop) -> Result<Option<Outcome>, Error> {
    let sizes = sizes(horizon);
    let size =
        |model: &Model| (model.node_count() + model.lines().len() + model.units().len()) as f64;
    let budget = BUDGET * horizon.steps.iter().map(size).sum::<f64>();
    let mut product = sizes.value * sizes.price;
    let Some(mut system) = start(horizon, sizes, product)? else { return Ok(None) };
    let is_curved = horizon.steps.iter().flat_map(Model::units).any(|unit| unit.square > 0.0);
    let (mut least, mut best, mut waited) = (f64::INFINITY, None, 0);
    for _ in 0..MOST_ITERATIONS {
        stop.check()?;
        let is_broken = system.revise(horizon, sizes, product);
        let (now, errors) = system.price(sizes);
        product = now.gap[0] / now.bounds.max(1.0);
        let error = errors.into_iter().fold(0.0, f64::max);
        waited += 1;
        if error < least || is_broken {
            (least, waited) = (error, 0);
            best = (error <= TOLERANCES[1] && !is_broken).then(|| system.outcome(horizon));
        }
        let is_done = best.is_some() && (error <= TOLERANCES[0] || waited > 1);
        if is_done
            || waited > PATIENCE
            || !now.gap[0].is_finite()
            || system.factorise(budget).is_none()
        {
            break;
        }

        let lengths = |survey: &Survey, share: f64| {
            let [primal, dual] = survey.haste.map(|haste| (share / haste).min(1.0));
            if is_curved { [primal.min(dual); 2] } else { [primal, dual] }
        };
        system.direct(0.0, 0.0);
        let predicted = system.survey();
        let reach = lengths(&predicted, 1.0);
        let kept = (predicted.gap_after(reach) / now.gap[0].max(f64::MIN_POSITIVE))
            .clamp(0.0, 1.0)
            .powi(3);
        // Rows that join late are hard to meet, so the gap waits for them. After a short prediction its second-order term is no guide.
        let kept = kept.max(if is_broken { 0.3 } else { 1e-3 });
        system.direct(kept * product, (2.0 * reach[0].min(reach[1])).min(1.0));
        system.advance(lengths(&system.survey(), if is_broken { 0.9 } else { 0.99 }));
    }
    Ok(best)
}

/// The mean size of the finite ranges, and of the costs, apart from those far above the middle one.
fn sizes(horizon: &Horizon) -> Sizes {
    let units = || horizon.steps.iter().flat_map(Model::units);
    let usual = |mut sizes: Vec<f64>| {
        sizes.retain(|size| size.is_normal());
        let middle = sizes.len() / 2;
        let most = if sizes.is_empty() {
            return 1.0;
        } else {
            1e3 * *sizes.select_nth_unstable_by(middle, f64::total_cmp).1
        };
        sizes.iter().map(|size| size.min(most)).sum::<f64>() / sizes.len() as f64
    };
    let value = usual(units().map(|unit| unit.lower.abs().max(unit.upper.abs())).collect());
    Sizes {
        value,
        price: usual(units().map(|unit| unit.cost.abs() + unit.square * value).collect()),
    }
}

/// There is no start where the injections leave some flows free, or where a step has too many islands for dense rows.
fn start(horizon: &Horizon, sizes: Sizes, product: f64) -> Result<Option<System<'_>>, Error> {
    let mut grids: Vec<Arc<Shared>> = Vec::new();
    for model in &horizon.steps {
        let is_same = |it: &&Arc<Shared>| {
            it.grid.node_count() == model.node_count() && it.grid.lines() == model.lines()
        };
        let shared = match grids.last().filter(is_same) {
            Some(shared) => shared.clone(),
            None => Arc::new(Shared::new(Grid::new(model.node_count(), model.lines().to_vec())?)),
        };
        if shared.grid.has_free_loop() || (shared.grid.references().len() as f64).powi(2) > BUDGET {
            return Ok(None);
        }
        grids.push(shared);
    }
    let blocks = horizon
        .steps
        .par_iter()
        .zip(grids)
        .map(|(model, shared)| Block::new(model, shared, sizes, product));
    let mut blocks: Vec<Block<'_>> = blocks.collect();

    let mut order: Vec<usize> = (0..horizon.ties.len()).collect();
    order.sort_by_cached_key(|&tie| {
        let steps = || horizon.ties[tie].terms.iter().map(|term| term.0);
        let last = steps().max().unwrap_or(0);
        (steps().any(|step| step + 1 < last), last)
    });
    let mut knots = Vec::new();
    for (knot, tie) in order.into_iter().enumerate() {
        let mut constant = 0.0;
        for &(step, unit, weight) in &horizon.ties[tie].terms {
            let column = &horizon.steps[step].units()[unit];
            match blocks[step].units.binary_search(&unit) {
                Ok(variable) if !is_fixed(column) => {
                    blocks[step].terms.push((variable, knot, weight))
                }
                _ => constant += weight * column.lower,
            }
        }
        knots.push(Knot { tie, constant, sum: None });
    }
    for block in &mut blocks {
        block.terms.sort_by_key(|&(variable, knot, _)| (variable, knot));
        block.terms.dedup_by(|next, kept| {
            let is_same = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_same { next.2 } else { 0.0 };
            is_same
        });
    }
    let (prices, price_changes, places) = (vec![0.0; knots.len()], Vec::new(), Vec::new());
    Ok(Some(System { blocks, knots, prices, price_changes, places, factor: Skyline::default() }))
}

impl System<'_> {
    /// Brings the rows in play up to date, and says whether any that was not in play is broken.
    fn revise(&mut self, horizon: &Horizon, sizes: Sizes, product: f64) -> bool {
        let revised = self.blocks.par_iter_mut().map(|block| block.revise(sizes, product));
        let (mut is_broken, values) =
            (revised.reduce(|| false, |one, other| one || other), self.sums(|it| it.value));
        for (knot, value) in
            self.knots.iter_mut().zip(values).filter(|(knot, _)| knot.sum.is_none())
        {
            let bounds = horizon.ties[knot.tie].bounds.map(|bound| bound - knot.constant);
            let depth = depth(value, bounds, sizes);
            is_broken |= depth < 0.0;
            knot.sum = is_near(depth).then(|| joining(value, bounds, sizes, product));
        }
        is_broken
    }

    /// Starts an iteration. It gives the relative errors of the rows, of the margins, and of the cost.
    fn price(&mut self, sizes: Sizes) -> (Survey, [f64; 3]) {
        let of_knots = &self.prices;
        let own = |block: &mut Block<'_>| {
            let (paid, slots) =
                (block.paid(|row| row.price, of_knots), block.gather(|it| it.value));
            block
                .variables
                .iter_mut()
                .zip(&paid)
                .for_each(|(variable, &paid)| variable.price(paid, sizes));
            block.rows.iter_mut().for_each(|row| row.sum.price(-row.price, sizes));
            let errors: Vec<f64> =
                block.rows.iter().map(|row| row.times(&slots) - row.sum.value).collect();
            [largest(&errors), largest(&slots), largest(&paid)]
        };
        let greater = |one: [f64; 3], other: [f64; 3]| [0, 1, 2].map(|at| one[at].max(other[at]));
        let [mut error, value, price] =
            self.blocks.par_iter_mut().map(own).reduce(|| [0.0; 3], greater);
        let values = self.sums(|variable| variable.value);
        for ((knot, found), price) in self.knots.iter_mut().zip(values).zip(&self.prices) {
            let Some(sum) = &mut knot.sum else { continue };
            sum.price(-price, sizes);
            error = error.max((found - sum.value).abs());
        }
        let now = self.survey();
        let cost = now.cost.abs().max(1e-2 * sizes.value * sizes.price);
        (
            now,
            [
                error / value.max(sizes.value),
                now.dual_error / price.max(sizes.price),
                now.gap[0] / cost,
            ],
        )
    }

    fn survey(&self) -> Survey {
        fn of<'a>(variables: impl Iterator<Item = &'a Variable>) -> Survey {
            let mut survey = Survey::default();
            variables.for_each(|variable| variable.survey(&mut survey));
            survey
        }
        let own = |block: &Block<'_>| {
            of(block.variables.iter().chain(block.rows.iter().map(|row| &row.sum)))
        };
        // Summed in order, so that threads change nothing.
        let surveys: Vec<Survey> = self.blocks.par_iter().map(own).collect();
        surveys.into_iter().fold(of(self.knots.iter().flat_map(|knot| &knot.sum)), Survey::join)
    }

    fn advance(&mut self, lengths: [f64; 2]) {
        self.blocks.par_iter_mut().for_each(|block| {
            block.variables.iter_mut().for_each(|variable| variable.advance(lengths));
            for row in &mut block.rows {
                row.sum.advance(lengths);
                row.price += lengths[1] * row.price_change;
            }
        });
        self.knots.iter_mut().flat_map(|knot| &mut knot.sum).for_each(|sum| sum.advance(lengths));
        self.prices
            .iter_mut()
            .zip(&self.price_changes)
            .for_each(|(price, change)| *price += lengths[1] * change);
    }

    fn outcome(&self, horizon: &Horizon) -> Outcome {
        let (mut point, mut duals) = (Point::default(), Duals::default());
        for block in &self.blocks {
            let (own, prices) = (block.point(), block.duals());
            point.values.extend(own.values);
            point.flows.extend(own.flows);
            point.angles.extend(own.angles);
            duals.nodes.extend(prices.nodes);
            duals.loops.extend(prices.loops);
            duals.limits.extend(prices.limits);
        }
        let first = duals.limits.len();
        duals.limits.resize(first + horizon.ties.len(), 0.0);
        self.knots
            .iter()
            .zip(&self.prices)
            .for_each(|(knot, &price)| duals.limits[first + knot.tie] = price);
        Outcome::Optimal(point, duals)
    }
}
