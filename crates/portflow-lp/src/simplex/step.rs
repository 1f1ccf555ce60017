//! One step: choose what to mend, move the duals, and exchange a variable if they end at a kink.

use super::dense::{add_multiple, largest};
use super::search::{Event, Peak};
use super::{OUT, Simplex, Status};

/// Room that the steps of a solve share.
#[derive(Default)]
pub(super) struct Scratch {
    /// How fast each variable's margin falls along the step.
    rates: Vec<f64>,
    events: Vec<Event>,
}

/// A basic variable that is not where it should be.
#[derive(Clone, Copy)]
pub(super) struct Fault {
    pub(super) place: usize,
    /// Its value, less the one that it should have.
    pub(super) excess: f64,
    tolerance: f64,
}

impl Fault {
    fn matters(&self) -> bool {
        self.excess.abs() > self.tolerance
    }
}

impl Simplex {
    /// The loose variables, and the worst of the others by the steepest edge.
    fn faults(&self) -> (Vec<Fault>, Option<Fault>) {
        let (mut loose, mut worst, mut steepest) = (Vec::new(), None, 0.0);
        for (place, &variable) in self.basis.iter().enumerate() {
            let wanted = self.response(variable);
            let excess = self.values[variable] - wanted;
            let fault = Fault { place, excess, tolerance: self.tolerance(wanted) };
            if self.is_loose(variable) {
                loose.push(fault);
            } else if fault.matters() && excess * excess / self.lengths[place] >= steepest {
                (worst, steepest) = (Some(fault), excess * excess / self.lengths[place]);
            }
        }
        (loose, worst)
    }

    /// Takes a step, or says why there is none.
    pub(super) fn step(&mut self, Scratch { rates, events }: &mut Scratch) -> Option<Status> {
        let moves = match self.faults() {
            (loose, None) if !loose.iter().any(Fault::matters) => return Some(self.final_status()),
            (loose, Some(worst)) if loose.is_empty() => vec![(worst, worst.excess.signum())],
            (loose, worst) => self.newton_moves(loose, worst),
        };
        if moves.is_empty() {
            return Some(self.final_status());
        }
        self.steps += 1;
        let mut direction = vec![0.0; self.rows.len()];
        for (fault, rate) in &moves {
            add_multiple(&mut direction, *rate, &self.inverse[fault.place]);
        }
        self.payments(&direction, rates);
        self.basis.iter().for_each(|&variable| rates[variable] = 0.0);
        moves.iter().for_each(|(fault, rate)| rates[self.basis[fault.place]] = *rate);
        self.work += 8 * rates.len() as u64;

        let slope: f64 = moves.iter().map(|(fault, rate)| fault.excess * rate).sum();
        let allowance: f64 = moves.iter().map(|(fault, rate)| fault.tolerance * rate.abs()).sum();
        // Newton's direction for a singular system is only near its null space.
        let allowance = allowance + if moves.len() > 1 { 1e-8 * slope } else { 0.0 };
        let noise = 1e-11 * largest(&direction);
        let Some(peak) = self.search(rates, noise, [slope, allowance], events) else {
            return Some(self.refute(direction, rates, noise));
        };
        self.advance(&peak, rates);
        if let Some(entering) = peak.kink.filter(|&variable| self.places[variable] == OUT) {
            self.enter(entering, &moves);
        }
        None
    }

    /// Moves the margins to the peak, and the values with them.
    fn advance(&mut self, peak: &Peak, rates: &[f64]) {
        add_multiple(&mut self.margins, -peak.length, rates);
        if let Some(variable) = peak.kink {
            self.margins[variable] = 0.0;
        }
        let flipped = peak.passed.iter().map(|&variable| {
            (variable, if rates[variable] > 0.0 { &self.upper } else { &self.lower }[variable])
        });
        let curved = self.curved.iter().map(|&variable| (variable, self.response(variable)));
        let moved = flipped.chain(curved).filter(|&(variable, value)| {
            self.places[variable] == OUT && value != self.values[variable]
        });
        let mut changes: Vec<(usize, f64)> = moved.collect();
        for (variable, value) in &mut changes {
            *value -= std::mem::replace(&mut self.values[*variable], *value);
        }
        if !changes.is_empty() {
            self.work += (changes.len() * self.rows.len()) as u64;
            self.make_up(&self.effect_on_rows(&changes));
        }
    }

    /// Brings a variable into the basis, in the place of one whose margin has moved.
    fn enter(&mut self, entering: usize, moves: &[(Fault, f64)]) {
        let column = self.in_basis(entering);
        let places = moves.iter().map(|(fault, _)| fault.place);
        let best = places.max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
        let place = best.expect("a step moves some margin");
        let leaving = self.basis[place];
        let wanted = match moves {
            [(fault, _)] if !self.is_loose(leaving) => {
                (if fault.excess > 0.0 { &self.upper } else { &self.lower })[leaving]
            }
            _ => self.resting_value(leaving),
        };
        let change = (self.values[leaving] - wanted) / column[place];
        for (&variable, entry) in self.basis.iter().zip(&column) {
            self.values[variable] -= change * entry;
        }
        self.values[entering] += change;
        self.values[leaving] = wanted;
        self.exchange(place, entering, &column);
    }

    /// The dual objective rises without end in this direction. That is a proof, unless it rests on the reach.
    fn refute(&mut self, mut direction: Vec<f64>, rates: &[f64], noise: f64) -> Status {
        let rests_on_reach = |(variable, &rate): (usize, &f64)| {
            rate.abs() > noise
                && self.stated_bounds(variable)[usize::from(rate > 0.0)].is_infinite()
        };
        if rates.iter().enumerate().any(rests_on_reach) {
            return Status::Undecided;
        }
        let largest = largest(&direction);
        direction.iter_mut().for_each(|weight| *weight /= largest);
        self.proof = Some(direction);
        Status::Infeasible
    }
}
