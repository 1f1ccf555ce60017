//! Round numbers, which keep the digits of an approximation few.

use portflow_number::Amount;
use portflow_number::scaled::{BigInt, BigRational};

pub(crate) fn power_of_ten(exponent: i32) -> Amount {
    BigRational::from_integer(BigInt::from(10)).pow(exponent).into()
}

/// The greatest power of ten that is at most `amount`, which is positive and finite.
pub(crate) fn leading_unit(amount: &Amount) -> Amount {
    let ratio = amount.to_ratio().expect("the amount is finite");
    let bits = ratio.numer().bits() as f64 - ratio.denom().bits() as f64 + 1.0;
    let above = (bits * std::f64::consts::LOG10_2).ceil() as i32;
    (0..)
        .map(|less| power_of_ten(above - less))
        .find(|unit| unit <= amount)
        .expect("it is positive")
}

/// The greatest multiple of `step` that is at most `amount`.
pub(crate) fn round_down(amount: &Amount, step: &Amount) -> Amount {
    Amount::from((amount / step).to_ratio().expect("the amount is finite").floor()) * step
}

/// The least number of three significant digits that is at least `amount`, which is not negative.
pub(crate) fn round_up(amount: &Amount) -> Amount {
    if amount.is_zero() {
        return Amount::ZERO;
    }
    -round_down(&-amount, &(leading_unit(amount) / Amount::from(100)))
}

/// The unit of the last decimal place of `amount`: 1 for a whole number, and 0 if it has no short decimal.
pub(crate) fn last_unit(amount: &Amount) -> Amount {
    let mut units = (0..=18).map(|places| power_of_ten(-places));
    units.find(|unit| round_down(amount, unit) == *amount).unwrap_or_default()
}
