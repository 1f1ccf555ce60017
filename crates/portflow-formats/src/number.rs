//! Numbers as files spell them.

use std::fmt;

use portflow_number::{Amount, NumberError};
use serde::ser::{Error, Serialize, Serializer};
use serde_json::value::RawValue;

use crate::error::{Fault, Parsed};
use crate::rounding::rounded;
use crate::words::quoted;

/// An amount as it appears in JSON results: an exact number if it has a finite decimal form, or else a string such as
/// `"1/3"` or `"inf"`. It is meant for `serde_json`'s writers; `serde_json::Value` would round it.
///
/// ```
/// let amounts = ["0.1", "1/3"].map(|text| text.parse().unwrap());
/// let json = serde_json::to_string(&amounts.each_ref().map(portflow_formats::json_amount))?;
/// assert_eq!(json, r#"[0.1,"1/3"]"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
pub fn json_amount(amount: &Amount) -> impl Serialize + Copy {
    JsonAmount(amount)
}

/// An amount that displays as JSON.
#[derive(Debug, Clone, Copy)]
#[expect(clippy::exhaustive_structs, reason = "only the project's own crates see it")]
pub struct JsonAmount<'a>(pub &'a Amount);

impl fmt::Display for JsonAmount<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = rounded(self.0);
        if amount.is_decimal() { amount.fmt(f) } else { write!(f, "\"{amount}\"") }
    }
}

impl Serialize for JsonAmount<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(Error::custom)?.serialize(serializer)
    }
}

/// Reads an amount, allowing the usual spellings of infinity and a typographic minus.
pub(crate) fn amount(text: &str) -> Result<Amount, String> {
    text.parse().or_else(|error| unusual_amount(text, &error))
}

/// The value of up to 18 plain digits, which is what most numbers in a large file are.
#[inline(always)]
pub(crate) fn digits(text: &str) -> Option<u64> {
    let add = |sum: u64, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + u64::from(byte - b'0'));
    (1..=18).contains(&text.len()).then(|| text.bytes().try_fold(0, add))?
}

/// Reads a piece of the file as an amount.
#[inline(always)]
pub(crate) fn amount_at(piece: &str) -> Parsed<Amount> {
    match digits(piece) {
        Some(value) => Ok(value.into()),
        None => amount(piece).map_err(|cause| Fault::at(piece, cause)),
    }
}

#[cold]
fn unusual_amount(text: &str, error: &NumberError) -> Result<Amount, String> {
    const INFINITE: [&str; 7] =
        ["∞", "infinite", "infty", "unlimited", "unbounded", ".inf", "1.#inf"];
    let plain = text.trim().replace(['−', '–'], "-").to_lowercase();
    if INFINITE.contains(&plain.strip_prefix(['+', '-']).unwrap_or(&plain)) {
        return Ok(if plain.starts_with('-') { Amount::NEG_INFINITY } else { Amount::INFINITY });
    }
    plain.parse().map_err(|_| match error {
        NumberError::NotANumber => error.to_string(),
        NumberError::Malformed => format!("{} is {error}", quoted(text)),
        _ => format!("{}: {error}", quoted(text)),
    })
}

/// Reads a piece of the file as a count or a node's number.
#[inline]
pub(crate) fn whole_number(piece: &str, what: &str) -> Parsed<u64> {
    digits(piece).map_or_else(|| piece.parse(), Ok).map_err(|_| match piece {
        "" => Fault::at(piece, format_args!("{what} is missing")),
        _ => Fault::at(piece, format_args!("{what} must be a whole number, not {}", quoted(piece))),
    })
}
