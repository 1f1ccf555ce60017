//! The integers that amounts and costs may be.

use num_traits::{FromPrimitive, ToPrimitive};
use portflow_number::scaled::{BigInt, Weight};

/// `i32`, `i64`, `i128` or [`BigInt`].
pub trait Integer: Weight + ToPrimitive + FromPrimitive + Into<BigInt> {
    /// Two to the power of `exponent`, which must fit.
    #[doc(hidden)]
    fn power_of_two(exponent: u32) -> Self;

    /// The bits in the magnitude.
    #[doc(hidden)]
    fn length(&self) -> u32;
}

macro_rules! fixed_width {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {
            fn power_of_two(exponent: u32) -> Self {
                1 << exponent
            }

            #[inline]
            fn length(&self) -> u32 {
                Self::BITS - self.unsigned_abs().leading_zeros()
            }
        }
    )*};
}
fixed_width!(i32, i64, i128);

impl Integer for BigInt {
    fn power_of_two(exponent: u32) -> Self {
        Self::from(1) << exponent
    }

    fn length(&self) -> u32 {
        self.bits() as u32
    }
}

/// A power of two above the sum of any `terms` of the magnitudes, with `spare` bits free above it, if `W` has one.
pub(crate) fn roof<'a, W: Integer>(
    values: impl Iterator<Item = &'a W>,
    terms: usize,
    spare: u32,
) -> Option<W> {
    let Some(bits) = W::WIDTH.bits() else {
        let longest = values.map(W::length).max().unwrap_or(0);
        return Some(W::power_of_two(longest + (terms as i64).length()));
    };
    let magnitudes = values.map(|value| roughly(value).abs());
    let (sum, largest) = magnitudes.fold((0.0, 0.0), |(sum, largest), next| {
        (sum + next, if next > largest { next } else { largest })
    });
    let roof = W::power_of_two(bits - 1 - spare);
    // The margin is more than the floats can have lost.
    (f64::min(sum, largest * terms as f64) < 0.999 * roughly(&roof)).then_some(roof)
}

#[inline(always)]
pub(crate) fn doubled<W: Weight>(value: &W) -> W {
    value.plus(value)
}

/// The nearest float.
#[inline(always)]
pub(crate) fn roughly<W: Integer>(value: &W) -> f64 {
    value.to_f64().unwrap_or(f64::MAX)
}
