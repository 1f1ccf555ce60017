//! The two kinds of number that a search runs on.

use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use portflow_number::Amount;

/// Floats are kept within this factor of 1, so that no product of a few overflows. Exact numbers put right what that spoils.
const FLOAT_RANGE: f64 = 1e60;

/// The length of a path.
pub(crate) trait Distance:
    Clone + PartialOrd + Send + Sync + for<'a> Add<&'a Self, Output = Self>
{
    const ZERO: Self;
    const INFINITY: Self;
}

impl Distance for f64 {
    const ZERO: Self = 0.0;
    const INFINITY: Self = Self::INFINITY;
}

impl Distance for i128 {
    const ZERO: Self = 0;
    const INFINITY: Self = Self::MAX;
}

impl Distance for Amount {
    const ZERO: Self = Self::ZERO;
    const INFINITY: Self = Self::INFINITY;
}

/// A float, which needs tolerances, or an exact amount, for which they are all zero.
pub(crate) trait Number:
    Distance
    + From<i32>
    + Neg<Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
{
    const IS_EXACT: bool;

    /// A tolerance or a perturbation of this size.
    fn slight(size: f64) -> Self;

    /// Whether this is zero, but for an error of `noise`.
    fn is_within(&self, noise: f64) -> bool;

    fn float(&self) -> f64;

    fn times(&self, factor: &Self) -> Self;

    fn over(&self, divisor: &Self) -> Self;

    fn at_least_zero(&self) -> Self {
        if *self > Self::ZERO { self.clone() } else { Self::ZERO }
    }
}

impl Number for f64 {
    const IS_EXACT: bool = false;

    fn slight(size: f64) -> Self {
        size
    }

    fn is_within(&self, noise: f64) -> bool {
        self.abs() <= noise
    }

    fn float(&self) -> f64 {
        *self
    }

    fn times(&self, factor: &Self) -> Self {
        self * factor
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }
}

impl Number for Amount {
    const IS_EXACT: bool = true;

    fn slight(_: f64) -> Self {
        Self::ZERO
    }

    fn is_within(&self, _: f64) -> bool {
        self.is_zero()
    }

    fn float(&self) -> f64 {
        let sign = if self.is_negative() { -1.0 } else { 1.0 };
        if self.is_zero() {
            0.0
        } else {
            sign * self.to_f64().abs().clamp(1.0 / FLOAT_RANGE, FLOAT_RANGE)
        }
    }

    // Most factors are 0 or 1, and a fraction's product costs a greatest common divisor.
    fn times(&self, factor: &Self) -> Self {
        match (self, factor) {
            _ if self.is_zero() || factor.is_zero() => Self::ZERO,
            (one, other) | (other, one) if *one == Self::from(1) => other.clone(),
            (one, other) | (other, one) if *one == Self::from(-1) => -other,
            _ => self * factor,
        }
    }

    fn over(&self, divisor: &Self) -> Self {
        if self.is_zero() || divisor.abs() == Self::from(1) {
            self.times(divisor)
        } else {
            self / divisor
        }
    }
}

/// The decimal of so many significant digits that is nearest to `float`, or zero unless that is positive and finite.
pub(crate) fn rounded(float: f64, digits: usize) -> Amount {
    if !(float > 0.0 && float.is_finite()) {
        return Amount::ZERO;
    }
    format!("{float:.*e}", digits - 1).parse().unwrap_or_default()
}

/// The same bits for the same seed, and otherwise as good as random: Vigna's SplitMix64.
pub(crate) fn scrambled(seed: u64) -> u64 {
    let mixed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}
