//! Closed intervals of amounts.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Neg, RangeFrom, RangeFull, RangeInclusive};

use crate::{Amount, NumberError};

/// A closed interval that holds at least one finite number: the bounds of an arc, or a type.
///
/// Rust's ranges convert to it: `0..=15`, `0..` (no upper bound) and `..` (no bounds).
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    lower: Amount,
    upper: Amount,
}

impl Interval {
    /// `[0, 0]`.
    pub const ZERO: Self = Self { lower: Amount::ZERO, upper: Amount::ZERO };
    /// `[0, inf]`.
    pub const NON_NEGATIVE: Self = Self { lower: Amount::ZERO, upper: Amount::INFINITY };
    /// `[-inf, inf]`.
    pub const UNBOUNDED: Self = Self { lower: Amount::NEG_INFINITY, upper: Amount::INFINITY };

    /// The numbers from `lower` to `upper`.
    ///
    /// # Errors
    /// If no finite number lies between them.
    #[inline]
    pub fn new(lower: Amount, upper: Amount) -> Result<Self, NumberError> {
        if lower > upper {
            Err(NumberError::LowerAboveUpper { lower, upper })
        } else if !lower.is_finite() && lower == upper {
            Err(NumberError::NoFiniteValue)
        } else {
            Ok(Self { lower, upper })
        }
    }

    /// The lower end: a number or `-inf`.
    #[inline]
    pub fn lower(&self) -> &Amount {
        &self.lower
    }

    /// The upper end: a number or `inf`.
    #[inline]
    pub fn upper(&self) -> &Amount {
        &self.upper
    }

    /// Whether `value` lies between the ends, or on one.
    pub fn contains(&self, value: &Amount) -> bool {
        &self.lower <= value && value <= &self.upper
    }

    /// The numbers in both intervals, if there are any.
    pub fn intersection(&self, other: &Self) -> Option<Self> {
        let (lower, upper) = ((&self.lower).max(&other.lower), (&self.upper).min(&other.upper));
        Self::new(lower.clone(), upper.clone()).ok()
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        let sum =
            |a: &Amount, b| a.checked_add(b).expect("like ends are never opposite infinities");
        Interval { lower: sum(&self.lower, &other.lower), upper: sum(&self.upper, &other.upper) }
    }
}

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(intervals: I) -> Self {
        intervals.fold(Self::ZERO, |sum, interval| &sum + &interval)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lower: -self.upper, upper: -self.lower }
    }
}

impl Neg for &Interval {
    type Output = Interval;

    #[inline]
    fn neg(self) -> Interval {
        -self.clone()
    }
}

impl<T: TryInto<Amount>> TryFrom<RangeInclusive<T>> for Interval
where
    NumberError: From<T::Error>,
{
    type Error = NumberError;

    fn try_from(range: RangeInclusive<T>) -> Result<Self, NumberError> {
        let (lower, upper) = range.into_inner();
        Self::new(lower.try_into()?, upper.try_into()?)
    }
}

impl<T: TryInto<Amount>> TryFrom<RangeFrom<T>> for Interval
where
    NumberError: From<T::Error>,
{
    type Error = NumberError;

    fn try_from(range: RangeFrom<T>) -> Result<Self, NumberError> {
        Self::new(range.start.try_into()?, Amount::INFINITY)
    }
}

impl From<RangeFull> for Interval {
    fn from(_: RangeFull) -> Self {
        Self::UNBOUNDED
    }
}

/// Writes `[lower, upper]`.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.lower, self.upper)
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
