//! Surveying a problem's amounts: their common denominator and their total size.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Units, Weight, Width};
use crate::amount::{MAX_PLACES, POWERS_OF_TEN, Repr};
use crate::gcd::gcd;
use crate::{Amount, NumberError};

/// The common denominator of some amounts, and the sum of their finite magnitudes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scale {
    denominator: BigInt,
    /// In units of `1 / denominator`.
    total: BigInt,
}

impl Scale {
    /// The most bits that a common denominator may have, about 2,400 digits.
    pub const MAX_DENOMINATOR_BITS: u64 = 8_192;

    /// Surveys `amounts`, in one pass.
    ///
    /// # Errors
    /// If their common denominator is past the limit.
    pub fn of<'a>(amounts: impl IntoIterator<Item = &'a Amount>) -> Result<Self, NumberError> {
        let mut scale = Self { denominator: BigInt::one(), total: BigInt::ZERO };
        let mut by_places = [0_u128; MAX_PLACES as usize + 1];
        let mut ratios = Vec::new();
        let whole = amounts.into_iter().fold(
            0_u128,
            #[inline(always)]
            |whole, amount| {
                match &amount.0 {
                    // Whole numbers have a sum of their own, which stays in a register.
                    Repr::Decimal { digits, places: 0 } => {
                        return whole + u128::from(digits.unsigned_abs());
                    }
                    Repr::Decimal { digits, places } => {
                        by_places[*places as usize] += u128::from(digits.unsigned_abs())
                    }
                    Repr::Ratio(ratio) => ratios.push(ratio),
                    Repr::Infinite { .. } => {}
                }
                whole
            },
        );
        for ratio in ratios {
            scale.include(&ratio.numer().abs(), ratio.denom())?;
        }
        by_places[0] = whole;
        for (sum, power) in by_places.into_iter().zip(POWERS_OF_TEN).filter(|&(sum, _)| sum > 0) {
            scale.include(&sum.into(), &power.into())?;
        }
        Ok(scale)
    }

    /// The scale of some amounts of which any one sum uses only one, such as the entries of a table: their common
    /// denominator, and the largest magnitude as the total.
    ///
    /// # Errors
    /// If their common denominator is past the limit.
    pub fn of_alternatives(amounts: &[Amount]) -> Result<Self, NumberError> {
        let largest_whole = amounts.iter().try_fold(0, |largest, amount| match &amount.0 {
            Repr::Decimal { digits, places: 0 } => Some(digits.unsigned_abs().max(largest)),
            Repr::Infinite { .. } => Some(largest),
            _ => None,
        });
        if let Some(largest) = largest_whole {
            return Ok(Self { denominator: BigInt::one(), total: largest.into() });
        }
        let scale = Self::of(amounts)?;
        let finite = amounts.iter().filter(|amount| amount.is_finite());
        let largest = finite.clone().max().cloned().max(finite.min().map(Amount::abs));
        Ok(scale.with_total(&largest.unwrap_or_default()))
    }

    /// The same denominator, for a problem in which every magnitude above `total` may count as infinite.
    #[must_use]
    pub fn with_total(mut self, total: &Amount) -> Self {
        if let Some(total) = total.abs().to_ratio() {
            self.total = (total.numer() * &self.denominator).div_ceil(total.denom());
        }
        self
    }

    /// The scale of both groups of amounts together.
    ///
    /// # Errors
    /// If their common denominator is past the limit.
    pub fn join(mut self, other: &Self) -> Result<Self, NumberError> {
        self.include(&other.total, &other.denominator)?;
        Ok(self)
    }

    fn include(&mut self, magnitude: &BigInt, denominator: &BigInt) -> Result<(), NumberError> {
        if *denominator == self.denominator {
            self.total += magnitude;
            return Ok(());
        }
        let remainder = &self.denominator % denominator;
        if !remainder.is_zero() {
            let growth = denominator / gcd(denominator, &remainder);
            self.denominator *= &growth;
            self.total *= growth;
            if self.denominator.bits() > Self::MAX_DENOMINATOR_BITS {
                return Err(NumberError::DenominatorTooLarge);
            }
        }
        self.total += magnitude * (&self.denominator / denominator);
        Ok(())
    }

    /// The narrowest integer that holds every sum of the amounts, with room to add 64 [ceilings](Units::ceiling).
    pub fn width(&self) -> Width {
        [Width::I32, Width::I64, Width::I128]
            .into_iter()
            .find(|width| width.limit().is_some_and(|limit| self.total <= limit.into()))
            .unwrap_or(Width::Big)
    }

    /// Exact conversions to and from `W`, or `None` if it is narrower than [`width`](Self::width).
    pub fn units<W: Weight>(&self) -> Option<Units<W>> {
        (W::WIDTH >= self.width()).then(|| self.saturating_units())
    }

    /// Conversions to and from `W` even if it is too narrow: magnitudes past [`Units::limit`] then count as infinite.
    ///
    /// A minimum of clamped sums is still exact if it reads back as finite and the negative terms total no more than the
    /// limit. That lets a long network with a small bottleneck run on narrow integers.
    pub fn saturating_units<W: Weight>(&self) -> Units<W> {
        let limit = W::WIDTH.limit().map_or_else(|| self.total.clone(), BigInt::from);
        Units::new(self.denominator.clone(), &limit)
    }
}
