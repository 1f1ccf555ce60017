//! The arithmetic operators on amounts.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

use crate::Amount;

macro_rules! operator {
    ($operator:ident::$method:ident, $assign:ident::$assign_method:ident, $checked:ident, $fault:literal) => {
        #[doc = concat!("# Panics\nFor ", $fault, ": see [`Amount::", stringify!($checked), "`].")]
        impl $operator<&Amount> for &Amount {
            type Output = Amount;

            #[inline]
            #[track_caller]
            fn $method(self, other: &Amount) -> Amount {
                self.$checked(other).expect(concat!($fault, " has no value"))
            }
        }

        operator!(@by_value $operator::$method, Amount, Amount);
        operator!(@by_value $operator::$method, Amount, &Amount);
        operator!(@by_value $operator::$method, &Amount, Amount);
        operator!(@in_place $assign::$assign_method, $operator::$method, Amount);
        operator!(@in_place $assign::$assign_method, $operator::$method, &Amount);
    };
    (@by_value $operator:ident::$method:ident, $left:ty, $right:ty) => {
        impl $operator<$right> for $left {
            type Output = Amount;

            #[inline]
            #[track_caller]
            fn $method(self, other: $right) -> Amount {
                <&Amount as $operator<&Amount>>::$method(&self, &other)
            }
        }
    };
    (@in_place $assign:ident::$assign_method:ident, $operator:ident::$method:ident, $right:ty) => {
        impl $assign<$right> for Amount {
            #[inline]
            #[track_caller]
            fn $assign_method(&mut self, other: $right) {
                *self = <&Amount as $operator<&Amount>>::$method(self, &other);
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign, checked_add, "the sum of opposite infinities");
operator!(Sub::sub, SubAssign::sub_assign, checked_sub, "the difference of equal infinities");
operator!(Mul::mul, MulAssign::mul_assign, checked_mul, "zero times an infinity");
operator!(Div::div, DivAssign::div_assign, checked_div, "division by zero or by an infinity");

/// # Panics
/// If the terms include both infinities.
impl Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

/// # Panics
/// If the terms include both infinities.
impl<'a> Sum<&'a Self> for Amount {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
