//! Lowering a smooth penalty on the loads, by moving flow between the paths of each trip: gradient projection.

use std::mem;

use crate::model::{Graph, Split, Terms, length};
use crate::{Objective, Search};

/// A path must be shorter by this share to be worth having.
const LEAST_GAIN: f64 = 1e-12;

/// A penalty near some load.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slope {
    /// Its first and second derivatives.
    pub(crate) price: f64,
    pub(crate) curvature: f64,
    /// How far the load may rise before those two mislead.
    pub(crate) stride: f64,
}

/// Flows on paths, with the loads and lengths that follow from them.
pub(crate) struct Spread<'a> {
    pub(crate) search: &'a Search<'a>,
    pub(crate) graph: &'a Graph,
    pub(crate) terms: &'a Terms<f64>,
    pub(crate) splits: Vec<Split<f64>>,
    /// For each row, as is the next.
    pub(crate) loads: Vec<f64>,
    pub(crate) slopes: Vec<Slope>,
    /// For each lane, its cost and its price.
    pub(crate) lengths: Vec<f64>,
}

impl<'a> Spread<'a> {
    pub(crate) fn new(
        search: &'a Search,
        graph: &'a Graph,
        terms: &'a Terms<f64>,
        splits: Vec<Split<f64>>,
    ) -> Self {
        let loads = terms.loads(graph, &splits);
        let slopes = vec![Slope::default(); loads.len()];
        Self { search, graph, terms, splits, loads, slopes, lengths: terms.costs.clone() }
    }

    /// Sets every row's slope from a `penalty` of the row and its load.
    pub(crate) fn price(&mut self, penalty: &impl Fn(usize, f64) -> Slope) {
        (0..self.loads.len()).for_each(|row| self.price_row(row, penalty));
    }

    fn price_row(&mut self, row: usize, penalty: &impl Fn(usize, f64) -> Slope) {
        self.slopes[row] = penalty(row, self.loads[row]);
        for lane in self.graph.lanes_of(row) {
            self.lengths[lane] =
                self.terms.costs[lane] + self.slopes[row].price * self.terms.weights[lane];
        }
    }

    /// Gives each trip its shortest path, with no flow yet. Returns the sum of the amounts times the distances,
    /// which is too high if the search is stopped.
    pub(crate) fn generate(&mut self) -> f64 {
        let shortest = |split: &Split<f64>| {
            let lengths = split.iter().map(|(path, _)| length(&self.lengths, path));
            lengths.fold(f64::INFINITY, f64::min) * (1.0 - LEAST_GAIN)
        };
        let mut distances: Vec<_> = self.splits.iter().map(shortest).collect();
        for shortcut in self.graph.shortcuts(&self.lengths, &distances, || self.search.is_stopped())
        {
            distances[shortcut.trip] = shortcut.length;
            self.splits[shortcut.trip].push((shortcut.path, 0.0));
        }
        distances.iter().zip(&self.terms.amounts).map(|(distance, amount)| distance * amount).sum()
    }

    /// For each trip in turn, one Newton step from each of its paths to its shortest. Paths left idle are dropped.
    pub(crate) fn sweep(&mut self, penalty: &impl Fn(usize, f64) -> Slope) {
        for trip in 0..self.splits.len() {
            if self.splits[trip].len() == 1 {
                continue;
            }
            if self.search.is_stopped() {
                return;
            }
            let mut split = mem::take(&mut self.splits[trip]);
            let lengths = split.iter().map(|(path, _)| length(&self.lengths, path)).enumerate();
            let shortest = lengths.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(at, _)| at);
            split.swap(0, shortest);
            let ((target, gained), others) = split.split_first_mut().expect("a trip has a path");
            for (path, flow) in others.iter_mut().filter(|(_, flow)| *flow > 0.0) {
                let moved = self.shift(path, target, *flow, penalty);
                *flow -= moved;
                *gained += moved;
            }
            split.retain(|(_, flow)| *flow > 0.0);
            self.splits[trip] = split;
        }
    }

    fn shift(
        &mut self,
        from: &[u32],
        to: &[u32],
        most: f64,
        penalty: &impl Fn(usize, f64) -> Slope,
    ) -> f64 {
        let gain = length(&self.lengths, from) - length(&self.lengths, to);
        if gain.is_nan() || gain <= 0.0 {
            return 0.0;
        }
        let entries = self.terms.difference(self.graph, from, to);
        let curvature: f64 =
            entries.iter().map(|&(row, it)| self.slopes[row].curvature * it * it).sum();
        let strides =
            entries.iter().filter(|it| it.1 > 0.0).map(|&(row, it)| self.slopes[row].stride / it);
        let moved = strides.fold(most.min(gain / curvature.abs()), f64::min).max(0.0);
        for (row, entry) in entries {
            self.loads[row] += entry * moved;
            self.price_row(row, penalty);
        }
        moved
    }
}

/// The rounds of a warm start. Few trips need fewer, since their pivots are cheap.
fn warm_rounds(trips: usize) -> u32 {
    (trips / 64).max(1).ilog2().clamp(4, 10)
}

/// Sweeps of the known paths in each of those rounds.
const WARM_SWEEPS: usize = 2;

/// A row's first price, as a share of the mean cost of a lane.
const FIRST_PRICE: f64 = 0.1;

/// No multiplier falls below this share of its first, so that a row which fills later is soon priced.
const LEAST_MULTIPLIER: f64 = 0.01;

/// The most that a multiplier grows in one round.
const MOST_GROWTH: f64 = 3.0;

/// Brings routes near a linear objective's best, by the exponential method of multipliers. It moves thousands of trips in
/// the time of a few pivots, and leaves the simplex only those at the margin.
pub(crate) fn warm_up(
    search: &Search,
    graph: &Graph,
    terms: &Terms<f64>,
    start: Vec<Split<f64>>,
) -> Vec<Split<f64>> {
    let is_level = search.objective == Objective::Utilisation;
    let mut spread = Spread::new(search, graph, terms, start);
    let capacities = &terms.capacities;
    let lanes = terms.costs.len() as f64;
    let unit = if graph.may_refuse { 1.0 } else { terms.costs.iter().sum::<f64>() / lanes };
    let first =
        |capacity: &f64| if is_level || unit == 0.0 { 1.0 / capacity } else { FIRST_PRICE * unit };
    let firsts: Vec<_> = capacities.iter().map(first).collect();
    let mut multipliers = firsts.clone();
    for round in 0..warm_rounds(graph.trips.len()) {
        let fullest =
            spread.loads.iter().zip(capacities).map(|(load, it)| load / it).fold(0.0, f64::max);
        if search.is_stopped() || fullest == 0.0 || (!is_level && round == 0 && fullest <= 1.0) {
            break;
        }
        let level = if is_level { fullest } else { 1.0 };
        let sharpness = f64::from(3 + round);
        let penalty = |row: usize, load: f64| {
            let full = level * capacities[row];
            let price = multipliers[row] * (sharpness * (load / full - 1.0)).min(30.0).exp();
            Slope {
                price,
                curvature: price * sharpness / full,
                stride: (full / sharpness).max((full - load) / 2.0),
            }
        };
        spread.price(&penalty);
        spread.generate();
        (0..WARM_SWEEPS).for_each(|_| spread.sweep(&penalty));
        let highest =
            (0..firsts.len()).map(|row| spread.slopes[row].price / firsts[row]).fold(0.0, f64::max);
        let scale = if is_level { 1.0 / highest } else { 1.0 };
        for (row, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier = (spread.slopes[row].price * scale)
                .min(*multiplier * MOST_GROWTH)
                .max(LEAST_MULTIPLIER * firsts[row]);
        }
    }
    spread.splits
}
