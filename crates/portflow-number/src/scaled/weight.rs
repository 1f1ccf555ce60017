//! The integer types that kernels run on.

use std::fmt::{self, Debug};

use fearless_simd::{Level, dispatch};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The integer types that kernels run on, narrowest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Width {
    /// `i32`.
    I32,
    /// `i64`.
    I64,
    /// `i128`.
    I128,
    /// [`BigInt`].
    Big,
}

impl Width {
    /// The bits in a fixed width.
    pub fn bits(self) -> Option<u32> {
        match self {
            Self::I32 => Some(32),
            Self::I64 => Some(64),
            Self::I128 => Some(128),
            Self::Big => None,
        }
    }

    /// The largest total that leaves room to add 64 ceilings.
    pub(super) fn limit(self) -> Option<i128> {
        self.bits().map(|bits| (1 << (bits - 8)) - 1)
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bits() {
            Some(bits) => write!(f, "{bits}-bit integers"),
            None => f.write_str("big integers"),
        }
    }
}

/// Evaluates an expression with a type name standing for the [`Weight`] of a run-time [`Width`].
#[macro_export]
macro_rules! with_weight {
    ($width:expr, $weight:ident => $body:expr) => {
        match $width {
            $crate::scaled::Width::I32 => {
                type $weight = i32;
                $body
            }
            $crate::scaled::Width::I64 => {
                type $weight = i64;
                $body
            }
            $crate::scaled::Width::I128 => {
                type $weight = i128;
                $body
            }
            _ => {
                type $weight = $crate::scaled::BigInt;
                $body
            }
        }
    };
}

pub(super) mod sealed {
    use num_bigint::BigInt;

    /// Conversions that only [`Units`](crate::scaled::Units) needs. The narrowing ones need a value that fits.
    pub trait Convert: Sized {
        fn from_small(value: i128) -> Self;
        fn from_big(value: &BigInt) -> Self;
        fn to_small(&self) -> Option<i128>;
        fn to_big(&self) -> BigInt;
    }
}

/// An integer that a kernel can run on. Operations take references so that one kernel also serves big integers.
pub trait Weight: sealed::Convert + Clone + Ord + Debug + Send + Sync + 'static {
    /// Which of the types this is.
    const WIDTH: Width;
    /// Zero.
    const ZERO: Self;

    /// `self + other`.
    #[must_use]
    fn plus(&self, other: &Self) -> Self;

    /// `self - other`.
    #[must_use]
    fn minus(&self, other: &Self) -> Self;

    /// Half, rounded down.
    #[must_use]
    fn halved(&self) -> Self;

    /// `self` if `condition` holds and zero otherwise, with no branch.
    #[must_use]
    fn when(&self, condition: bool) -> Self;

    /// The smaller of the two.
    #[must_use]
    #[inline(always)]
    fn least(&self, other: &Self) -> Self {
        if other < self { other.clone() } else { self.clone() }
    }

    /// The larger of the two.
    #[must_use]
    #[inline(always)]
    fn greatest(&self, other: &Self) -> Self {
        if other > self { other.clone() } else { self.clone() }
    }

    /// `-self`.
    #[must_use]
    #[inline(always)]
    fn negated(&self) -> Self {
        Self::ZERO.minus(self)
    }

    /// Runs `kernel` compiled for the best vector instructions that this processor has, if they help this type.
    ///
    /// Only inlined code is affected: mark the closure, and what it calls, `#[inline(always)]`.
    #[inline(always)]
    fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
        if const { matches!(Self::WIDTH, Width::I32 | Width::I64) } {
            dispatch!(Level::new(), _ => kernel())
        } else {
            kernel()
        }
    }
}

macro_rules! fixed_width {
    ($($integer:ty => $width:ident),*) => {$(
        impl sealed::Convert for $integer {
            #[inline(always)]
            fn from_small(value: i128) -> Self {
                value as Self
            }

            fn from_big(value: &BigInt) -> Self {
                Self::try_from(value).expect("the value was clamped to the ceiling")
            }

            #[inline(always)]
            fn to_small(&self) -> Option<i128> {
                Some((*self).into())
            }

            fn to_big(&self) -> BigInt {
                (*self).into()
            }
        }

        impl Weight for $integer {
            const WIDTH: Width = Width::$width;
            const ZERO: Self = 0;

            #[inline(always)]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline(always)]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline(always)]
            fn halved(&self) -> Self {
                self >> 1
            }

            #[inline(always)]
            fn when(&self, condition: bool) -> Self {
                self & -Self::from(condition)
            }

            #[inline(always)]
            fn least(&self, other: &Self) -> Self {
                (*self).min(*other)
            }

            #[inline(always)]
            fn greatest(&self, other: &Self) -> Self {
                (*self).max(*other)
            }
        }
    )*};
}
fixed_width!(i32 => I32, i64 => I64, i128 => I128);

impl sealed::Convert for BigInt {
    fn from_small(value: i128) -> Self {
        value.into()
    }

    fn from_big(value: &BigInt) -> Self {
        value.clone()
    }

    fn to_small(&self) -> Option<i128> {
        self.to_i128()
    }

    fn to_big(&self) -> BigInt {
        self.clone()
    }
}

impl Weight for BigInt {
    const WIDTH: Width = Width::Big;
    const ZERO: Self = BigInt::ZERO;

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn halved(&self) -> Self {
        self >> 1
    }

    fn when(&self, condition: bool) -> Self {
        if condition { self.clone() } else { Self::ZERO }
    }
}
