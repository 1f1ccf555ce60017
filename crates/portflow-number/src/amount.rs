//! The exact number and its arithmetic.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Neg;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::{NumberError, ratio};

/// An exact rational number, or an infinity.
///
/// It parses from and displays as a decimal (`2.5`, `1e6`), a fraction (`1/3`), `inf` or `-inf`. Everyday decimals take
/// 16 bytes and no allocation. Arithmetic never overflows. The operators panic where there is no value, as for `inf - inf`
/// or a division by zero, and the `checked_` methods give `None` there.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Amount(pub(crate) Repr);

/// Each value has one spelling, so equality and hashing can be derived.
///
/// The tag and `places` fill a word between them. With padding there, every move is made of odd pieces, and stalls.
#[derive(Clone, PartialEq, Eq, Hash)]
#[repr(u32)]
pub(crate) enum Repr {
    /// `digits / 10^places`, with the fewest places. `digits` is never `i64::MIN`, so it can be negated.
    Decimal {
        places: u32,
        digits: i64,
    },
    /// A value with no `Decimal` spelling.
    Ratio(Box<BigRational>),
    Infinite {
        negative: bool,
    },
}

pub(crate) const MAX_PLACES: u32 = 18;

pub(crate) const POWERS_OF_TEN: [i64; MAX_PLACES as usize + 1] = {
    let mut powers = [1; MAX_PLACES as usize + 1];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// `digits` with `extra` more decimal places.
#[inline]
pub(crate) fn shifted(digits: i64, extra: u32) -> i128 {
    i128::from(digits) * i128::from(POWERS_OF_TEN[extra as usize])
}

impl Amount {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Decimal { digits: 0, places: 0 });
    /// The value above every number.
    pub const INFINITY: Self = Self(Repr::Infinite { negative: false });
    /// The value below every number.
    pub const NEG_INFINITY: Self = Self(Repr::Infinite { negative: true });
    /// The most digits that parsed text may have.
    pub const MAX_DIGITS: usize = 10_000;
    /// The largest exponent, of either sign, that parsed text may have.
    pub const MAX_EXPONENT: u32 = 1_000;

    #[inline(always)]
    pub(crate) fn decimal(digits: i128, places: u32) -> Self {
        match i64::try_from(digits) {
            Ok(digits) if digits != i64::MIN => Self::short_decimal(digits, places),
            _ => Self::long_decimal(digits, places),
        }
    }

    /// `digits` must not be `i64::MIN`.
    #[inline(always)]
    pub(crate) fn short_decimal(mut digits: i64, mut places: u32) -> Self {
        while places > 0 && digits % 10 == 0 {
            digits /= 10;
            places -= 1;
        }
        Self(Repr::Decimal { digits, places })
    }

    #[cold]
    fn long_decimal(digits: i128, places: u32) -> Self {
        ratio::reduced(&digits.into(), &POWERS_OF_TEN[places as usize].into()).into()
    }

    /// Whether this is a number and not an infinity.
    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self.0, Repr::Infinite { .. })
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Decimal { digits: 0, .. })
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Decimal { digits, .. } => *digits < 0,
            Repr::Ratio(ratio) => ratio.is_negative(),
            Repr::Infinite { negative } => *negative,
        }
    }

    /// Whether this is above zero.
    #[inline]
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Repr::Decimal { digits, .. } => *digits > 0,
            _ => !self.is_negative(),
        }
    }

    /// The magnitude.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The sum, or `None` for opposite infinities.
    pub fn checked_add(&self, other: &Self) -> Option<Self> {
        if let Some((left, right, places)) = self.aligned(other) {
            return Some(Self::decimal(left + right, places));
        }
        match (self.as_ratio(), other.as_ratio()) {
            (Some(left), Some(right)) => Some(ratio::sum(&left, &right).into()),
            (Some(_), None) => Some(other.clone()),
            (None, Some(_)) => Some(self.clone()),
            (None, None) => (self == other).then(|| self.clone()),
        }
    }

    /// The difference, or `None` for equal infinities.
    pub fn checked_sub(&self, other: &Self) -> Option<Self> {
        self.checked_add(&-other)
    }

    /// The product, or `None` for zero times an infinity.
    pub fn checked_mul(&self, other: &Self) -> Option<Self> {
        if let (Repr::Decimal { digits, places }, Repr::Decimal { digits: factor, places: extra }) =
            (&self.0, &other.0)
            && places + extra <= MAX_PLACES
        {
            return Some(Self::decimal(i128::from(*digits) * i128::from(*factor), places + extra));
        }
        match (self.as_ratio(), other.as_ratio()) {
            (Some(left), Some(right)) => Some(ratio::product(&left, &right).into()),
            _ if self.is_zero() || other.is_zero() => None,
            _ => Some(Self(Repr::Infinite { negative: self.is_negative() != other.is_negative() })),
        }
    }

    /// The quotient, or `None` unless the divisor is finite and not zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let divisor = divisor.to_ratio().filter(|ratio| !ratio.is_zero())?;
        self.checked_mul(&divisor.recip().into())
    }

    /// The value as a fraction, or `None` for an infinity.
    pub fn to_ratio(&self) -> Option<BigRational> {
        match &self.0 {
            Repr::Decimal { digits, places } => {
                let power = POWERS_OF_TEN[*places as usize];
                let common = digits.gcd(&power);
                Some(BigRational::new_raw((digits / common).into(), (power / common).into()))
            }
            Repr::Ratio(ratio) => Some((**ratio).clone()),
            Repr::Infinite { .. } => None,
        }
    }

    pub(crate) fn as_ratio(&self) -> Option<Cow<'_, BigRational>> {
        match &self.0 {
            Repr::Ratio(ratio) => Some(Cow::Borrowed(ratio)),
            _ => self.to_ratio().map(Cow::Owned),
        }
    }

    /// The nearest float, for drawing and for other programs.
    pub fn to_f64(&self) -> f64 {
        let beyond = if self.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
        match self.0 {
            Repr::Decimal { digits, places: 0 } => digits as f64,
            // Both are floats exactly, as every power of ten up to 10^22 is, so only the division rounds.
            Repr::Decimal { digits, places }
                if digits.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS =>
            {
                digits as f64 / POWERS_OF_TEN[places as usize] as f64
            }
            _ => self.to_ratio().and_then(|ratio| ratio.to_f64()).unwrap_or(beyond),
        }
    }

    /// Two decimals over one power of ten.
    #[inline]
    fn aligned(&self, other: &Self) -> Option<(i128, i128, u32)> {
        let (
            &Repr::Decimal { digits: left, places: a },
            &Repr::Decimal { digits: right, places: b },
        ) = (&self.0, &other.0)
        else {
            return None;
        };
        let places = a.max(b);
        Some((shifted(left, places - a), shifted(right, places - b), places))
    }

    fn cmp_beyond_decimals(&self, other: &Self) -> Ordering {
        let rank = |amount: &Self| match amount.0 {
            Repr::Infinite { negative } => 1 - 2 * i8::from(negative),
            _ => 0,
        };
        if self.is_finite()
            && let Some(right) = other.as_ratio()
            && let Some(left) = self.as_ratio()
        {
            return ratio::compare(&left, &right);
        }
        rank(self).cmp(&rank(other))
    }
}

impl Default for Amount {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Amount {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (
            Repr::Decimal { digits: left, places: a },
            Repr::Decimal { digits: right, places: b },
        ) = (&self.0, &other.0)
            && a == b
        {
            return left.cmp(right);
        }
        match self.aligned(other) {
            Some((left, right, _)) => left.cmp(&right),
            None => self.cmp_beyond_decimals(other),
        }
    }
}

impl PartialOrd for Amount {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for Amount {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(match self.0 {
            Repr::Decimal { digits, places } => Repr::Decimal { digits: -digits, places },
            Repr::Ratio(ratio) => Repr::Ratio(Box::new(-*ratio)),
            Repr::Infinite { negative } => Repr::Infinite { negative: !negative },
        })
    }
}

impl Neg for &Amount {
    type Output = Amount;

    #[inline]
    fn neg(self) -> Amount {
        -self.clone()
    }
}

impl From<BigRational> for Amount {
    fn from(ratio: BigRational) -> Self {
        let small = ratio.numer().to_i64().zip(ratio.denom().to_i64());
        let decimal = small.and_then(|(numerator, denominator)| {
            let places = POWERS_OF_TEN.iter().position(|power| power % denominator == 0)?;
            let digits = numerator.checked_mul(POWERS_OF_TEN[places] / denominator)?;
            (digits != i64::MIN).then_some(Repr::Decimal { digits, places: places as u32 })
        });
        Self(decimal.unwrap_or_else(|| Repr::Ratio(Box::new(ratio))))
    }
}

impl From<BigInt> for Amount {
    fn from(integer: BigInt) -> Self {
        BigRational::from_integer(integer).into()
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Amount {
            #[inline]
            fn from(integer: $integer) -> Self {
                Self::decimal(integer as i128, 0)
            }
        }
    )*};
}
from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

macro_rules! from_floats {
    ($($float:ty),*) => {$(
        /// A float means its shortest decimal spelling, so `0.1` is one tenth. NaN is an error.
        impl TryFrom<$float> for Amount {
            type Error = NumberError;

            fn try_from(float: $float) -> Result<Self, NumberError> {
                format!("{float:e}").parse()
            }
        }
    )*};
}
from_floats!(f32, f64);
