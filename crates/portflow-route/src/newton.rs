//! A Newton step for all trips at once, by conjugate gradients.
//!
//! Where several arcs are nearly full, one trip can move only as far as another makes room. Sweeps then crawl, and this
//! moves them together.

use crate::model::length;
use crate::spread::{Slope, Spread};

/// Halvings in the search along the step.
const HALVINGS: usize = 30;

/// The share of the first residual at which the step is as good as floats can make it.
const CONVERGED: f64 = 1e-20;

/// Flow that leaves a trip's first path for another.
struct Shift {
    trip: usize,
    place: usize,
    entries: Vec<(usize, f64)>,
    /// The penalty's first derivative, and the inverse of its second, which is zero once the shift is held at a bound.
    slope: f64,
    weight: f64,
    moved: f64,
}

fn weighed(entries: &[(usize, f64)], by_row: &[f64]) -> f64 {
    entries.iter().map(|&(row, entry)| entry * by_row[row]).sum()
}

impl Spread<'_> {
    /// Lowers the penalty with at most `iterations` products by its Hessian. No load passes its `limit`.
    pub(crate) fn newton(
        &mut self,
        penalty: &impl Fn(usize, f64) -> Slope,
        limits: &[f64],
        iterations: usize,
    ) {
        if self.search.is_stopped() {
            return;
        }
        let mut shifts = self.shifts();
        self.minimise_model(&mut shifts, iterations);
        let changes = self.changes(&shifts, shifts.iter().map(|shift| shift.moved));
        let is_falling = |step: f64| {
            let rows = changes.iter().enumerate().filter(|(_, change)| **change != 0.0);
            let slope = |(row, change): (usize, &f64)| {
                let load = self.loads[row] + step * change;
                if load < limits[row] { change * penalty(row, load).price } else { f64::INFINITY }
            };
            rows.map(slope).sum::<f64>() <= 0.0
        };
        let (mut step, mut beyond) = (0.0, 2.0);
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(step, beyond);
            (step, beyond) = if is_falling(middle) { (middle, beyond) } else { (step, middle) };
            if step == 1.0 || beyond < 1.1 * step {
                break;
            }
        }
        for Shift { trip, place, moved, .. } in shifts {
            self.splits[trip][place].1 += step * moved;
            self.splits[trip][0].1 -= step * moved;
        }
        self.loads.iter_mut().zip(changes).for_each(|(load, change)| *load += step * change);
        self.price(penalty);
    }

    /// Puts each trip's fullest path first, and gives a shift to each of its others.
    fn shifts(&mut self) -> Vec<Shift> {
        let mut shifts = Vec::new();
        for (trip, split) in self.splits.iter_mut().enumerate().filter(|(_, split)| split.len() > 1)
        {
            split.sort_by(|a, b| b.1.total_cmp(&a.1));
            for (place, (path, _)) in split.iter().enumerate().skip(1) {
                let entries = self.terms.difference(self.graph, &split[0].0, path);
                let curvature: f64 =
                    entries.iter().map(|&(row, it)| self.slopes[row].curvature * it * it).sum();
                let slope = length(&self.lengths, path) - length(&self.lengths, &split[0].0);
                if curvature.is_normal() {
                    shifts.push(Shift {
                        trip,
                        place,
                        entries,
                        slope,
                        weight: 1.0 / curvature,
                        moved: 0.0,
                    });
                }
            }
        }
        shifts
    }

    /// How the loads change when each shift moves its amount.
    fn changes(&self, shifts: &[Shift], amounts: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut changes = vec![0.0; self.loads.len()];
        for (shift, amount) in shifts.iter().zip(amounts) {
            shift.entries.iter().for_each(|&(row, entry)| changes[row] += entry * amount);
        }
        changes
    }

    /// Descends the quadratic model. A path that runs dry is held there, and the directions start afresh.
    fn minimise_model(&self, shifts: &mut [Shift], iterations: usize) {
        let residual =
            |shifts: &[Shift]| shifts.iter().map(|it| it.slope * it.slope * it.weight).sum::<f64>();
        let (first, mut last) = (residual(shifts), f64::INFINITY);
        let mut direction = vec![0.0; shifts.len()];
        for _ in 0..iterations {
            let now = residual(shifts);
            if !now.is_normal() || now <= CONVERGED * first || self.search.is_stopped() {
                return;
            }
            direction
                .iter_mut()
                .zip(&*shifts)
                .for_each(|(it, shift)| *it = *it * (now / last) - shift.slope * shift.weight);
            let mut prices = self.changes(shifts, direction.iter().copied());
            let mut curvature = 0.0;
            for (change, slope) in prices.iter_mut().zip(&self.slopes) {
                curvature += slope.curvature * *change * *change;
                *change *= slope.curvature;
            }
            let (furthest, dry) = self.furthest_step(shifts, &direction);
            let step = furthest.min(now / curvature);
            if !step.is_finite() {
                return;
            }
            for (shift, rate) in shifts.iter_mut().zip(&direction) {
                shift.moved += step * rate;
                shift.slope += step * weighed(&shift.entries, &prices);
            }
            last = now;
            if step == furthest {
                shifts[dry].iter_mut().for_each(|shift| shift.weight = 0.0);
                last = f64::INFINITY;
            }
        }
    }

    /// The step at which a path runs dry, and the shifts that must then be held.
    fn furthest_step(&self, shifts: &[Shift], direction: &[f64]) -> (f64, std::ops::Range<usize>) {
        let (mut furthest, mut start) = ((f64::INFINITY, 0..0), 0);
        let mut limit = |left: f64, rate: f64, held| {
            if rate > 0.0 && left.max(0.0) / rate < furthest.0 {
                furthest = (left.max(0.0) / rate, held);
            }
        };
        for family in shifts.chunk_by(|a, b| a.trip == b.trip) {
            let (split, range) = (&self.splits[family[0].trip], start..start + family.len());
            for (at, shift) in range.clone().zip(family) {
                limit(split[shift.place].1 + shift.moved, -direction[at], at..at + 1);
            }
            let left = split[0].1 - family.iter().map(|shift| shift.moved).sum::<f64>();
            start = range.end;
            limit(left, direction[range.clone()].iter().sum(), range);
        }
        furthest
    }
}
