//! Fractions in lowest terms, kept so by divisors of their shortest parts.
//!
//! Adding a short fraction to a long one then takes linear time, which sums of many denominators need.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use crate::gcd::gcd;

/// `denominator` must be positive.
pub(crate) fn reduced(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let common = gcd(numerator, denominator);
    BigRational::new_raw(numerator / &common, denominator / common)
}

pub(crate) fn sum(left: &BigRational, right: &BigRational) -> BigRational {
    let shared = gcd(left.denom(), right.denom());
    let [left_own, right_own] = [left, right].map(|ratio| ratio.denom() / &shared);
    let numerator = left.numer() * right_own + right.numer() * &left_own;
    if shared.is_one() {
        return BigRational::new_raw(numerator, left_own * right.denom());
    }
    let common = gcd(&numerator, &shared);
    BigRational::new_raw(numerator / &common, left_own * (right.denom() / common))
}

pub(crate) fn product(left: &BigRational, right: &BigRational) -> BigRational {
    let (first, second) =
        (reduced(left.numer(), right.denom()), reduced(right.numer(), left.denom()));
    BigRational::new_raw(first.numer() * second.numer(), first.denom() * second.denom())
}

pub(crate) fn compare(left: &BigRational, right: &BigRational) -> Ordering {
    if left.denom() == right.denom() || left.numer().sign() != right.numer().sign() {
        return left.numer().cmp(right.numer());
    }
    (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
}
