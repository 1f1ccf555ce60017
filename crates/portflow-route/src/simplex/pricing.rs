//! Finding what should enter the basis: among the spare paths, and by shortest paths.

use super::Simplex;
use super::pivot::Entering;
use crate::Search;
use crate::model::length;
use crate::number::Number;

/// A path must be shorter than its key by this share, since both lengths have rounding errors.
const LEAST_GAIN: f64 = 1e-11;

/// Most prices are zero, so most paths tie. Lengths of this share of a mean path's break the ties in favour of idle lanes.
const TIE_BREAK: f64 = 1e-10;

/// The spare paths that a trip keeps. Older ones are found again if they are wanted.
const SPARES: usize = 4;

/// Each pivot takes the best of this many trips that would gain.
const CHOICES: usize = 16;

/// What a round of shortest paths found.
pub(super) struct Round<N> {
    /// The lengths' bound on the level, or on the cost once the level is fixed.
    pub(super) bound: N,
    /// How much a gain must exceed to be more than a rounding error.
    pub(super) noise: N,
}

/// The trips that are worth looking at, in a ring.
pub(super) struct Candidates {
    trips: Vec<usize>,
    next: usize,
    /// The lanes that have been read.
    pub(super) work: usize,
}

impl<N: Number> Simplex<'_, N> {
    /// For each lane its price alone, and none below zero.
    pub(crate) fn tolls(&self) -> Vec<N> {
        let mut tolls = vec![N::ZERO; self.lengths.len()];
        for &row in self.binding.iter().filter(|&&row| row != self.floor_row()) {
            for lane in self.graph.lanes_of(row) {
                tolls[lane] = self.prices[row].at_least_zero().times(&self.terms.weights[lane]);
            }
        }
        tolls
    }

    /// Gives each trip its shortest path as a spare, if that is shorter than its key.
    pub(super) fn generate(&mut self, search: &Search) -> Round<N> {
        let (graph, terms) = (self.graph, self.terms);
        let mut lengths = self.tolls();
        if self.counts_costs() {
            lengths.iter_mut().zip(&terms.costs).for_each(|(length, cost)| *length += cost);
        }
        let mut distances: Vec<_> =
            self.bundles.iter().map(|it| length(&lengths, &it.key)).collect();
        let need = |distances: &[N]| {
            distances
                .iter()
                .zip(&terms.amounts)
                .fold(N::ZERO, |sum, (it, amount)| sum + &it.times(amount))
        };
        let mut noise = N::ZERO;
        let mut tilted = lengths.clone();
        if !N::IS_EXACT {
            let total: f64 = terms.amounts.iter().map(N::float).sum();
            let mean = need(&distances).float() / total.max(f64::MIN_POSITIVE);
            let highest = self.binding.iter().filter(|&&row| row != self.floor_row());
            let highest = highest.map(|&row| self.prices[row].float().abs()).fold(mean, f64::max);
            noise = N::slight(LEAST_GAIN * highest);
            self.break_ties(&mut tilted, TIE_BREAK * mean);
        }
        let to_beat: Vec<_> = distances.iter().map(|key| to_beat(key, &noise)).collect();
        for shortcut in graph.shortcuts(&tilted, &to_beat, || search.is_stopped()) {
            distances[shortcut.trip] = length(&lengths, &shortcut.path);
            let spare = &mut self.bundles[shortcut.trip].spare;
            spare.retain(|path| *path != shortcut.path);
            spare.drain(..spare.len().saturating_sub(SPARES - 1));
            spare.push(shortcut.path);
        }
        let rows = self.prices.iter().zip(&terms.capacities);
        let room = rows
            .fold(N::ZERO, |sum, (price, capacity)| sum + &price.at_least_zero().times(capacity));
        let bound = match self.is_level_fixed {
            true => need(&distances) - &room,
            false if room > N::ZERO => need(&distances).over(&room),
            false => N::ZERO,
        };
        Round { bound, noise }
    }

    fn break_ties(&self, lengths: &mut [N], size: f64) {
        let level = self.columns[0].flow.float().max(f64::MIN_POSITIVE);
        let costs = &self.terms.costs[..lengths.len() - 1];
        let mean_cost = costs.iter().map(N::float).sum::<f64>() / costs.len() as f64;
        for (lane, cost) in costs.iter().enumerate() {
            let row = self.graph.rows[lane] as usize;
            let idle = |capacity: &N| self.room[row].float() / (level * capacity.float());
            let idle = self.terms.capacities.get(row).map_or(1.0, idle).clamp(0.0, 1.0);
            let detour = if mean_cost > 0.0 { cost.float() / mean_cost } else { 1.0 };
            lengths[lane] += &N::slight(size * (0.02 * detour + 0.02 / (0.02 + idle)));
        }
    }

    pub(super) fn candidates(&self) -> Candidates {
        let trips = (0..self.bundles.len()).filter(|&trip| !self.bundles[trip].spare.is_empty());
        Candidates { trips: trips.collect(), next: 0, work: self.bundles.len() }
    }

    /// Something whose entry lowers the objective, and its slope. Trips with nothing to gain leave the candidates.
    pub(super) fn choose(&self, candidates: &mut Candidates, noise: &N) -> Option<(Entering, N)> {
        let mut best = None;
        let mut steepest = -noise.clone();
        for &row in self.binding.iter().filter(|&&row| row != self.floor_row()) {
            if self.prices[row] < steepest {
                (best, steepest) = (Some(Entering::Room(row)), self.prices[row].clone());
            }
        }
        let mut seen = 0;
        while seen < CHOICES.min(candidates.trips.len()) {
            candidates.next %= candidates.trips.len();
            let trip = candidates.trips[candidates.next];
            let bundle = &self.bundles[trip];
            candidates.work += bundle.key.len() * (1 + bundle.spare.len());
            let key = length(&self.lengths, &bundle.key);
            let spares = bundle.spare.iter().map(|path| length(&self.lengths, path)).enumerate();
            let shortest = spares.reduce(|a, b| if b.1 <= a.1 { b } else { a });
            let Some((spare, shortest)) = shortest.filter(|it| it.1 < to_beat(&key, noise)) else {
                candidates.trips.swap_remove(candidates.next);
                continue;
            };
            let slope = shortest - &key;
            if best.is_none() || slope < steepest {
                (best, steepest) = (Some(Entering::Path { trip, spare }), slope);
            }
            seen += 1;
            candidates.next += 1;
        }
        best.map(|entering| (entering, steepest))
    }
}

fn to_beat<N: Number>(key: &N, noise: &N) -> N {
    key.clone() - &key.times(&N::slight(LEAST_GAIN)) - noise
}
