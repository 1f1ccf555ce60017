//! Reading and writing amounts, exactly.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

use crate::amount::{MAX_PLACES, Repr};
use crate::{Amount, NumberError};

/// Reads a decimal with an optional exponent, a fraction of two such, or `inf` or `infinity` in any case. Spaces around
/// the number are ignored.
impl FromStr for Amount {
    type Err = NumberError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, NumberError> {
        short_decimal(text.as_bytes()).map_or_else(|| any_number(text), Ok)
    }
}

/// Nearly every number in a real file: at most 18 digits, with a sign and a point at most.
#[inline]
fn short_decimal(text: &[u8]) -> Option<Amount> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    if unsigned.len() > MAX_PLACES as usize || matches!(unsigned, b"" | b".") {
        return None;
    }
    let (mut digits, mut places) = (0_i64, None);
    for (at, &byte) in unsigned.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' if places.is_none() => places = Some((unsigned.len() - at - 1) as u32),
            _ => return None,
        }
    }
    let digits = if unsigned.len() < text.len() { -digits } else { digits };
    Some(Amount::short_decimal(digits, places.unwrap_or(0)))
}

fn any_number(text: &str) -> Result<Amount, NumberError> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return signed_decimal(text);
    };
    let (numerator, denominator) = (signed_decimal(numerator)?, signed_decimal(denominator)?);
    if !numerator.is_finite() || !denominator.is_finite() {
        return Err(NumberError::Malformed);
    }
    numerator.checked_div(&denominator).ok_or(NumberError::ZeroDenominator)
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn signed_decimal(text: &str) -> Result<Amount, NumberError> {
    let (negative, text) = split_sign(text.trim());
    let magnitude = if text.eq_ignore_ascii_case("inf") || text.eq_ignore_ascii_case("infinity") {
        Amount::INFINITY
    } else if text.eq_ignore_ascii_case("nan") {
        return Err(NumberError::NotANumber);
    } else {
        unsigned_decimal(text)?
    };
    Ok(if negative { -magnitude } else { magnitude })
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned_decimal(text: &str) -> Result<Amount, NumberError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shrinks, exponent) = split_sign(exponent);
    let count = whole.len() + fraction.len();
    if count == 0 || exponent.is_empty() || ![whole, fraction, exponent].into_iter().all(all_digits)
    {
        return Err(NumberError::Malformed);
    }
    if count > Amount::MAX_DIGITS {
        return Err(NumberError::TooManyDigits);
    }
    let exponent = exponent.parse::<u32>().ok().filter(|&size| size <= Amount::MAX_EXPONENT);
    let exponent = i64::from(exponent.ok_or(NumberError::ExponentTooLarge)?);
    let fraction = fraction.trim_end_matches('0');
    let places = fraction.len() as i64 + if shrinks { exponent } else { -exponent };
    let digits = whole.bytes().chain(fraction.bytes()).map(|byte| byte - b'0');

    if count <= 19 && places.abs() <= i64::from(MAX_PLACES) {
        let digits = digits.fold(0_i128, |sum, digit| sum * 10 + i128::from(digit));
        let grown = digits * 10_i128.pow((-places).max(0) as u32);
        return Ok(Amount::decimal(grown, places.max(0) as u32));
    }
    let digits = BigInt::from_radix_be(num_bigint::Sign::Plus, &digits.collect::<Vec<_>>(), 10);
    let digits = digits.ok_or(NumberError::Malformed)?;
    let power: BigInt = BigInt::from(10).pow(places.unsigned_abs());
    Ok(if places > 0 { BigRational::new(digits, power).into() } else { (digits * power).into() })
}

impl Amount {
    /// Whether this displays as a plain decimal, rather than as a fraction or an infinity.
    pub fn is_decimal(&self) -> bool {
        match &self.0 {
            Repr::Decimal { .. } => true,
            Repr::Ratio(ratio) => decimal_places(ratio.denom()).is_some(),
            Repr::Infinite { .. } => false,
        }
    }
}

/// The places that a reduced fraction needs, if its decimal form ends.
fn decimal_places(denominator: &BigInt) -> Option<u64> {
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let (mut rest, mut fives) = (denominator >> twos, 0);
    while (&rest % 5_u32).is_zero() {
        rest /= 5_u32;
        fives += 1;
    }
    rest.is_one().then_some(twos.max(fives))
}

fn with_point(digits: impl fmt::Display, places: usize) -> String {
    let mut text = format!("{digits:0>width$}", width = places + 1);
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text
}

/// Writes the exact decimal where there is one, else a fraction, `inf` or `-inf`. Width and alignment are obeyed; a
/// precision is ignored, because an amount is never rounded.
impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match &self.0 {
            Repr::Decimal { digits, places: 0 } => return fmt::Display::fmt(digits, f),
            Repr::Decimal { digits, places } => with_point(digits.abs(), *places as usize),
            Repr::Infinite { .. } => "inf".to_owned(),
            Repr::Ratio(ratio) => match decimal_places(ratio.denom()) {
                Some(places) => {
                    let digits = ratio.numer().abs() * BigInt::from(10).pow(places) / ratio.denom();
                    with_point(digits.to_string(), places as usize)
                }
                None => ratio.abs().to_string(),
            },
        };
        f.pad_integral(!self.is_negative(), "", &text)
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
