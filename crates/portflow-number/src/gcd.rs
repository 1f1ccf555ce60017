//! The greatest common divisor of big integers, by Lehmer's method.
//!
//! The binary method of `num-bigint` makes a pass over the longer number for each of its bits, even if the other is short.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// So many leading bits leave room in an `i64` to add a cofactor.
const LEADING_BITS: u32 = 62;

/// It is never negative.
pub(crate) fn gcd(one: &BigInt, other: &BigInt) -> BigInt {
    let [mut small, mut large] = [one, other].map(|it| it.magnitude().clone());
    if small > large {
        std::mem::swap(&mut small, &mut large);
    }
    loop {
        match small.to_u64() {
            Some(0) => return large.into(),
            Some(word) => {
                let rest = (large % word).to_u64().expect("a remainder is below its divisor");
                return word.gcd(&rest).into();
            }
            None => {
                let rest = large % &small;
                [large, small] = by_leading_bits([small, rest]);
            }
        }
    }
}

/// Takes as many of Euclid's steps as leading bits can decide. The larger number comes first.
fn by_leading_bits(pair: [BigUint; 2]) -> [BigUint; 2] {
    let [mut large, mut small] = pair.map(|it| it.to_u64_digits());
    small.resize(large.len(), 0);
    while let [.., below, top] = large[..] {
        let shift = 2 * u64::BITS - LEADING_BITS - top.leading_zeros();
        let leading = |top: u64, below: u64| (u128::from(top) << 64 | u128::from(below)) >> shift;
        let other = leading(small[large.len() - 1], small[large.len() - 2]);
        let Some(rows) = cofactors(leading(top, below) as i64, other as i64) else { break };
        let mut carries = [0_i128; 2];
        for (x, y) in large.iter_mut().zip(&mut small) {
            for (carry, [a, b]) in carries.iter_mut().zip(rows) {
                *carry += i128::from(a) * i128::from(*x) + i128::from(b) * i128::from(*y);
            }
            [*x, *y] = carries.map(|sum| sum as u64);
            carries = carries.map(|sum| sum >> 64);
        }
        while large.last() == Some(&0) {
            large.pop();
            small.pop();
        }
    }
    let halves = |word: u64| [word as u32, (word >> 32) as u32];
    [large, small].map(|words| BigUint::new(words.into_iter().flat_map(halves).collect()))
}

/// The matrix of the steps that all numbers with these leading bits share, if there is a step.
fn cofactors(mut x: i64, mut y: i64) -> Option<[[i64; 2]; 2]> {
    let [[mut a, mut b], [mut c, mut d]] = [[1, 0], [0, 1]];
    while y + c != 0 && y + d != 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([[a, b], [c, d]])
}
