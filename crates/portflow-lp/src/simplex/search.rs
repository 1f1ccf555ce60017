//! The long step: how far the dual objective rises in one direction. It is concave, and quadratic between events.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{OUT, Simplex};

/// A point of the step at which the slope changes.
pub(super) struct Event {
    length: f64,
    variable: usize,
    /// By how much the slope drops, where a variable without a square goes from one bound to the other.
    drop: f64,
    /// By how much faster the slope falls from here, where one with a square leaves a bound or meets one.
    bend: f64,
}

/// The nearest is the greatest, for the heap.
impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        other.length.total_cmp(&self.length).then(self.drop.total_cmp(&other.drop))
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Event {}

pub(super) struct Peak {
    pub(super) length: f64,
    /// The variable whose margin is zero there, unless the peak is smooth.
    pub(super) kink: Option<usize>,
    /// The variables that go to their other bound on the way.
    pub(super) passed: Vec<usize>,
}

impl Simplex {
    /// Finds the peak, if there is one. Margins fall at `rates`, which are rounding below `noise`. The objective starts to rise
    /// at `slope`, which counts as level below `allowance`.
    pub(super) fn search(
        &self,
        rates: &[f64],
        noise: f64,
        [mut slope, allowance]: [f64; 2],
        events: &mut Vec<Event>,
    ) -> Option<Peak> {
        events.clear();
        self.list_kinks(rates, noise, slope, events);
        self.list_bends(rates, noise, events);
        let mut heap = BinaryHeap::from(std::mem::take(events));
        let mut peak = Peak { length: 0.0, kink: None, passed: Vec::new() };
        let (mut bend, mut bending) = (0.0, 0);
        let mut is_found = false;
        while let Some(event) = heap.pop() {
            let fall = bend * (event.length - peak.length);
            if fall >= slope && bend > 0.0 {
                peak.length += slope / bend;
                is_found = true;
                break;
            }
            slope -= fall + event.drop;
            peak.length = event.length;
            if event.drop == 0.0 {
                bending += if event.bend > 0.0 { 1 } else { -1 };
                bend = if bending == 0 { 0.0 } else { bend + event.bend };
            } else if slope <= allowance {
                peak.kink = Some(event.variable);
                is_found = true;
                break;
            } else {
                peak.passed.push(event.variable);
            }
        }
        *events = heap.into_vec();
        (is_found || slope <= allowance).then_some(peak)
    }

    fn list_kinks(&self, rates: &[f64], noise: f64, slope: f64, events: &mut Vec<Event>) {
        // No event counts that lies past one which alone would level the slope.
        let mut farthest = f64::INFINITY;
        let has_squares = !self.curved.is_empty();
        for (variable, (&rate, &margin)) in rates.iter().zip(&self.margins).enumerate() {
            if rate.abs() <= noise || margin.abs() > farthest * rate.abs() {
                continue;
            }
            let (lower, upper) = (self.lower[variable], self.upper[variable]);
            let is_ahead = match self.places[variable] {
                OUT => self.values[variable] != if rate > 0.0 { upper } else { lower },
                _ => margin * rate > 0.0 && lower < upper,
            };
            if !is_ahead || (has_squares && self.curvature(variable) > 0.0) {
                continue;
            }
            let (length, drop) = ((margin / rate).max(0.0), rate.abs() * (upper - lower));
            if drop >= slope {
                farthest = farthest.min(length);
            }
            events.push(Event { length, variable, drop, bend: 0.0 });
        }
        events.retain(|event| event.length <= farthest);
    }

    fn list_bends(&self, rates: &[f64], noise: f64, events: &mut Vec<Event>) {
        for &variable in self.curved.iter().filter(|&&variable| rates[variable].abs() > noise) {
            let (rate, curvature) = (rates[variable], self.curvature(variable));
            let meets = |bound: f64| (self.margins[variable] + curvature * bound) / rate;
            let [one, other] = [self.lower[variable], self.upper[variable]].map(meets);
            let (start, end) = (one.min(other).max(0.0), one.max(other));
            if end > start {
                let bend = rate * rate / curvature;
                events.push(Event { length: start, variable, drop: 0.0, bend });
                events.push(Event { length: end, variable, drop: 0.0, bend: -bend });
            }
        }
    }
}
