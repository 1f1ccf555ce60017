//! Converting between amounts and scaled integers.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Weight, Width};
use crate::amount::{POWERS_OF_TEN, Repr, shifted};
use crate::{Amount, ratio};

/// Converts the amounts of one [`Scale`](super::Scale) to integers of type `W`, and sums of those back.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Units<W> {
    denominator: BigInt,
    /// Set when the denominator is a small power of ten, as it nearly always is.
    places: Option<u32>,
    limit: W,
    ceiling: W,
    /// The ceiling, or the largest `i64` if that is less.
    small_ceiling: i64,
}

impl<W: Weight> Units<W> {
    pub(super) fn new(denominator: BigInt, limit: &BigInt) -> Self {
        let ceiling: BigInt = limit * 2 + 1;
        let small = denominator.to_i64();
        let places = POWERS_OF_TEN.iter().position(|&power| Some(power) == small);
        Self {
            denominator,
            places: places.map(|places| places as u32),
            limit: W::from_big(limit),
            ceiling: W::from_big(&ceiling),
            small_ceiling: ceiling.to_i64().unwrap_or(i64::MAX),
        }
    }

    /// The largest magnitude that reads back as finite.
    #[inline]
    pub fn limit(&self) -> &W {
        &self.limit
    }

    /// The integer that stands for infinity: one more than twice the limit.
    #[inline]
    pub fn ceiling(&self) -> &W {
        &self.ceiling
    }

    /// Whether these units are exact for `amount`: it is infinite, or a whole number of units within the limit.
    pub fn represents(&self, amount: &Amount) -> bool {
        self.amount(&self.weight(amount)) == *amount
    }

    /// `amount` as an integer, clamped to the ceiling on either side. An amount that the scale did not survey may be
    /// rounded towards zero.
    #[inline(always)]
    pub fn weight(&self, amount: &Amount) -> W {
        let digits = match amount.0 {
            Repr::Decimal { digits, places: 0 } if self.places == Some(0) => Some(digits),
            // Scaling by one costs less than guessing which numbers need no scaling.
            Repr::Decimal { digits, places } => {
                let extra = self.places.and_then(|common| common.checked_sub(places));
                extra.and_then(|extra| digits.checked_mul(POWERS_OF_TEN[extra as usize]))
            }
            _ => None,
        };
        match digits {
            Some(digits) => {
                W::from_small(digits.min(self.small_ceiling).max(-self.small_ceiling).into())
            }
            None => self.rescaled_weight(amount),
        }
    }

    #[cold]
    fn rescaled_weight(&self, amount: &Amount) -> W {
        if let (&Repr::Decimal { digits, places }, Some(common)) = (&amount.0, self.places)
            && let Some(extra) = common.checked_sub(places)
            && let Some(ceiling) = self.ceiling.to_small()
        {
            return W::from_small(shifted(digits, extra).min(ceiling).max(-ceiling));
        }
        match amount.as_ratio() {
            Some(ratio) => {
                let ceiling = self.ceiling.to_big();
                let scaled = ratio.numer() * &self.denominator / ratio.denom();
                W::from_big(&scaled.clamp(-&ceiling, ceiling))
            }
            None if amount.is_negative() => self.ceiling.negated(),
            None => self.ceiling.clone(),
        }
    }

    /// The amount that `weight` stands for: an infinity if it is past the limit.
    #[inline]
    pub fn amount(&self, weight: &W) -> Amount {
        self.infinite_or(weight, || self.finite_amount(weight))
    }

    /// The [`amount`](Self::amount) of each of `weights`, several times faster than one by one.
    pub fn amounts(&self, weights: &[W]) -> Vec<Amount> {
        let mut amounts = Vec::with_capacity(weights.len());
        self.extend_amounts(weights, &mut amounts);
        amounts
    }

    /// Adds the [`amounts`](Self::amounts) of `weights` to a list.
    pub fn extend_amounts(&self, weights: &[W], amounts: &mut Vec<Amount>) {
        // Within the limit of a narrow width everything is a short decimal, so this loop makes no call.
        let Some(places) = self.short_places() else {
            return amounts.extend(weights.iter().map(|weight| self.amount(weight)));
        };
        let short =
            |weight: &W| Amount::short_decimal(weight.to_small().unwrap_or(0) as i64, places);
        amounts.extend(weights.iter().map(|weight| self.infinite_or(weight, || short(weight))));
    }

    fn short_places(&self) -> Option<u32> {
        self.places.filter(|_| W::WIDTH <= Width::I64)
    }

    /// The most bytes that one weight takes, on the heap too.
    pub fn weight_bytes(&self) -> u64 {
        let digits = || digit_bytes(&self.ceiling.to_big());
        size_of::<W>() as u64 + if W::WIDTH == Width::Big { digits() } else { 0 }
    }

    /// The most bytes that the amount of one weight takes, on the heap too.
    pub fn amount_bytes(&self) -> u64 {
        let ratio = || {
            let digits = digit_bytes(&self.limit.to_big()) + digit_bytes(&self.denominator);
            allocated(size_of::<BigRational>() as u64) + digits
        };
        size_of::<Amount>() as u64 + if self.short_places().is_some() { 0 } else { ratio() }
    }

    #[inline(always)]
    fn infinite_or(&self, weight: &W, finite: impl FnOnce() -> Amount) -> Amount {
        if weight > &self.limit {
            Amount::INFINITY
        } else if weight < &self.limit.negated() {
            Amount::NEG_INFINITY
        } else {
            finite()
        }
    }

    /// The amount that `weight` stands for when it is known to be finite, whatever its size.
    #[inline]
    pub fn finite_amount(&self, weight: &W) -> Amount {
        match (weight.to_small(), self.places) {
            (Some(digits), Some(places)) => Amount::decimal(digits, places),
            _ => ratio::reduced(&weight.to_big(), &self.denominator).into(),
        }
    }
}

/// What an allocator takes for `bytes`: a header, and rounding up.
fn allocated(bytes: u64) -> u64 {
    (bytes + 8).next_multiple_of(16).max(32)
}

/// The heap that an integer of this size may take. One word needs none, and arithmetic may leave room for twice the rest.
fn digit_bytes(integer: &BigInt) -> u64 {
    match integer.bits().div_ceil(64) {
        ..=1 => 0,
        words => allocated(16 * words),
    }
}

impl Units<i64> {
    /// What converts amounts that the scale may not have surveyed, and gives `None` for one that would be rounded. Unlike
    /// [`weight`](Self::weight), it may leave an amount past the ceiling.
    #[inline(always)]
    pub fn unrounded(&self) -> impl Fn(&Amount) -> Option<i64> + Copy {
        let common = self.places.unwrap_or(u32::MAX);
        #[inline(always)]
        move |amount| {
            if let Repr::Decimal { digits, places } = amount.0
                && let Some(&power) = POWERS_OF_TEN.get(common.wrapping_sub(places) as usize)
                && let Some(weight) = digits.checked_mul(power)
            {
                return Some(weight);
            }
            self.unusual_weight(amount)
        }
    }

    #[cold]
    fn unusual_weight(&self, amount: &Amount) -> Option<i64> {
        if let Repr::Infinite { negative } = amount.0 {
            return Some(if negative { -self.ceiling } else { self.ceiling });
        }
        let is_whole = &self.denominator % amount.to_ratio()?.denom() == BigInt::ZERO;
        is_whole.then(|| self.weight(amount))
    }
}
