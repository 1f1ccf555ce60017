//! What the questions give.

use super::{Limit, Overload};
use crate::{Amount, ArcId};

/// What a question found, and whether it is only a bound.
#[derive(Debug, Clone, PartialEq)]
pub struct Checked<T> {
    pub(super) found: T,
    pub(super) burns: Vec<ArcId>,
}

impl<T> Checked<T> {
    /// The answer.
    pub fn found(&self) -> &T {
        &self.found
    }

    /// The answer, by value.
    pub fn into_found(self) -> T {
        self.found
    }

    /// The lossy arcs that some flow behind the answer runs both ways at once, to be rid of a surplus. No real arc can, so if
    /// there are any, the answer is only a bound on what can be done.
    pub fn burns(&self) -> &[ArcId] {
        &self.burns
    }
}

/// A flow that obeys the physics.
#[derive(Debug, Clone, PartialEq)]
pub struct State {
    pub(super) arcs: Vec<f64>,
    pub(super) supplies: Vec<f64>,
    pub(super) angles: Vec<f64>,
    pub(super) size: f64,
}

impl State {
    /// The flow on each declared arc and port, where it enters.
    pub fn arcs(&self) -> &[f64] {
        &self.arcs
    }

    /// What each supply puts in, in the order of [`separate_supplies`](crate::Network::separate_supplies).
    pub fn supplies(&self) -> &[f64] {
        &self.supplies
    }

    /// The angle at each declared node. It is 0 at the first node that lines connect it to.
    pub fn angles(&self) -> &[f64] {
        &self.angles
    }

    /// The largest flow, which the tolerances are a share of.
    pub fn size(&self) -> f64 {
        self.size
    }
}

/// The best value of some objective, with a flow that attains it and what proves it.
#[derive(Debug, Clone, PartialEq)]
pub struct Optimum {
    pub(super) value: f64,
    pub(super) bound: f64,
    pub(super) state: State,
    pub(super) prices: Vec<f64>,
    pub(super) limits: Vec<Limit>,
    pub(super) endless: Vec<ArcId>,
    pub(super) overloads: Vec<Overload>,
}

impl Optimum {
    /// The value. It is infinite if nothing bounds it, and the state is then just some flow.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What the duals prove that no flow can better.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The flow.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// For each declared node, how much worse the value gets for a unit more of demand there. Where several sets of prices prove
    /// the value, this is one of them.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The bounds that hold the value back, the weightiest first.
    pub fn limits(&self) -> &[Limit] {
        &self.limits
    }

    /// If the value is infinite, the arcs whose flows grow without end.
    pub fn endless(&self) -> &[ArcId] {
        &self.endless
    }

    /// The lines that pass their ratings [at a price](super::Physics::overload_cost), the largest excess first.
    pub fn overloads(&self) -> &[Overload] {
        &self.overloads
    }

    /// In terms of the objective times `factor`.
    pub(super) fn scaled(mut self, factor: f64) -> Self {
        self.value = self.value * factor + 0.0;
        self.bound = self.bound * factor + 0.0;
        self.prices.iter_mut().for_each(|price| *price *= factor.abs());
        self.limits.iter_mut().for_each(|limit| limit.weight *= factor.abs());
        self
    }
}

/// A float as a short decimal. It keeps ten significant digits of `size`, or of itself if that is larger, so that rounding errors
/// in numbers of that size do not show.
pub fn rounded(value: f64, size: f64) -> Amount {
    if !value.is_finite() {
        return if value > 0.0 { Amount::INFINITY } else { Amount::NEG_INFINITY };
    }
    let places = 9 - size.max(value.abs()).clamp(1e-200, 1e200).log10().floor() as i32;
    let digits = (value * 10f64.powi(places)).round();
    format!("{digits}e{}", -places).parse().expect("it is a decimal number")
}
