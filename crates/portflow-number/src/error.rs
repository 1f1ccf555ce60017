//! Why a number or an interval was refused.

use std::convert::Infallible;

use crate::Amount;
use crate::scaled::Scale;

/// Why a number or an interval was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is no decimal, fraction or infinity.
    #[error("not a number: write a decimal such as 2.5, a fraction such as 1/3, or inf")]
    Malformed,
    /// The value is NaN.
    #[error("NaN is not a number")]
    NotANumber,
    /// A fraction divides by zero.
    #[error("the fraction divides by zero")]
    ZeroDenominator,
    /// The text has more than [`Amount::MAX_DIGITS`] digits.
    #[error("a number may have at most {} digits", Amount::MAX_DIGITS)]
    TooManyDigits,
    /// The exponent is beyond [`Amount::MAX_EXPONENT`].
    #[error("an exponent must lie between -{0} and {0}", Amount::MAX_EXPONENT)]
    ExponentTooLarge,
    /// The common denominator has more than [`Scale::MAX_DENOMINATOR_BITS`] bits.
    #[error(
        "the numbers' common denominator has more than {} bits: round the finest of them",
        Scale::MAX_DENOMINATOR_BITS
    )]
    DenominatorTooLarge,
    /// The lower end of an interval is above its upper end.
    #[error("the lower bound {lower} is above the upper bound {upper}")]
    #[non_exhaustive]
    LowerAboveUpper {
        /// The lower end as given.
        lower: Amount,
        /// The upper end as given.
        upper: Amount,
    },
    /// Both ends of an interval are the same infinity.
    #[error("no finite flow lies between the bounds: lower cannot be inf, nor upper -inf")]
    NoFiniteValue,
}

impl From<Infallible> for NumberError {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}
