//! Amounts as a person reads them. One that is rounded is always marked.
//!
//! The report's `assets/figures.js` follows [`figure`], [`brief`] and [`percent`].

use std::cmp::Ordering;
use std::fmt::Display;

use portflow::Amount;
use portflow_formats::internal::{decimals, rounded};

/// A number or a range with its thousands set off, as in `[-9999, 12,500.25]`. Nothing is rounded, unless decimals are asked for.
pub fn grouped(number: impl Display) -> String {
    /// Four digits read well as they are.
    const FEWEST_DIGITS: usize = 5;
    let text = to_decimals(number.to_string());
    let mut result = String::with_capacity(text.len());
    for run in text.split_inclusive(|letter: char| !letter.is_ascii_digit()) {
        let digits = run.bytes().take_while(u8::is_ascii_digit).count();
        let is_grouped = digits >= FEWEST_DIGITS && !result.ends_with('.');
        for (at, letter) in run.char_indices() {
            if is_grouped && (1..digits).contains(&at) && (digits - at) % 3 == 0 {
                result.push(',');
            }
            result.push(letter);
        }
    }
    result
}

/// Rounds each number in a text, if decimals are asked for, and marks those that change.
fn to_decimals(text: String) -> String {
    if decimals().is_none() {
        return text;
    }
    let round = |piece: &str| {
        let number = piece.trim_end_matches(is_apart);
        let Ok(exact) = number.parse::<Amount>() else { return piece.to_owned() };
        let near = rounded(&exact);
        format!("{}{near}{}", if *near == exact { "" } else { "~" }, &piece[number.len()..])
    };
    text.split_inclusive(is_apart).map(round).collect()
}

fn is_apart(letter: char) -> bool {
    !letter.is_ascii_digit() && !"-./".contains(letter)
}

/// To so many significant digits, with no mark.
pub(crate) fn near(float: f64, digits: usize) -> String {
    let near: f64 = format!("{float:.*e}", digits - 1).parse().unwrap_or(float);
    let is_plain = near == 0.0 || (1e-6..1e15).contains(&near.abs());
    if is_plain { grouped(near) } else { format!("{near:e}") }
}

/// Exactly if `is_short` holds of its text, or if no float can hold it. Otherwise it is rounded, after `mark`.
fn spelt(amount: &Amount, is_short: impl Fn(&str) -> bool, mark: char, digits: usize) -> String {
    let (exact, float) = (amount.to_string(), amount.to_f64());
    if is_short(&exact) || decimals().is_some() || !float.is_normal() {
        return grouped(exact);
    }
    format!("{mark}{}", near(float, digits))
}

/// For a terminal, which may have only ASCII.
fn in_text(amount: &Amount, is_short: impl Fn(&str) -> bool) -> String {
    spelt(amount, is_short, '~', 7)
}

/// For a picture. The whole part is never rounded.
fn in_picture(amount: &Amount, is_short: impl Fn(&str) -> bool, digits: usize) -> String {
    let whole_digits = amount.to_f64().abs().log10() + 1.0;
    spelt(amount, is_short, '≈', digits.max(whole_digits.min(17.0) as usize))
}

fn is_whole(text: &str) -> bool {
    !text.contains(['.', '/'])
}

/// A short decimal as it is, and any other number rounded.
pub fn number(amount: &Amount) -> String {
    in_text(amount, |text| !text.contains('/') && text.len() <= 13)
}

/// Exactly, unless it has so long a fraction as files of floating-point numbers give.
pub fn exact_if_short(amount: &Amount) -> String {
    in_text(amount, |text| is_whole(text) || text.len() <= 16)
}

/// Exactly, unless its fraction is too long to read: a total that a person may want to the cent.
pub fn in_full(amount: &Amount) -> String {
    let is_short = |text: &str| match text.split_once('.') {
        Some((_, decimals)) => decimals.len() <= 12,
        None => is_whole(text) || text.len() <= 13,
    };
    in_text(amount, is_short)
}

/// A number that is only an estimate, to three significant digits.
pub fn estimate(float: f64) -> String {
    near(float, 3)
}

/// The most characters of an exact amount that a caption or a label spells out.
const LONGEST_IN_PICTURE: usize = 8;

/// For a caption: `12,500`, `56G`, `1/3` or `≈93,026.7`.
pub fn figure(amount: &Amount) -> String {
    let short = brief(amount);
    if amount.to_string().len() > LONGEST_IN_PICTURE && !short.starts_with('≈') {
        return short;
    }
    in_picture(amount, |text| is_whole(text) || text.len() <= LONGEST_IN_PICTURE + 2, 6)
}

/// Short enough for a label: `42.5`, `2.5G` or `≈0.1429`.
pub fn brief(amount: &Amount) -> String {
    let size = amount.to_f64().abs();
    let prefixes = [(1_000_000_000_000_i64, "T"), (1_000_000_000, "G"), (1_000_000, "M")];
    let (unit, prefix) =
        prefixes.into_iter().find(|&(unit, _)| size >= unit as f64).unwrap_or((1, ""));
    let scaled = amount.checked_div(&unit.into()).filter(|_| size < 1e15);
    let Some(scaled) = scaled else { return grouped(amount) };
    in_picture(&scaled, |text| text.len() + 2 * prefix.len() < LONGEST_IN_PICTURE, 4) + prefix
}

/// To a tenth. Only what is exactly nothing or exactly all shows as 0% or 100%.
pub fn percent(share: &Amount) -> String {
    let tenths = (share.to_f64() * 1000.0).round();
    let tenths = match share.cmp(&1.into()) {
        Ordering::Less if tenths == 0.0 && share.is_positive() => return "under 0.1%".to_owned(),
        Ordering::Less => tenths.min(999.0),
        Ordering::Equal => tenths,
        Ordering::Greater => tenths.max(1001.0),
    };
    format!("{}%", tenths / 10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_whole_parts_are_grouped() {
        let numbers = ["9999", "-10000", "123456.7890123", "[0.00001, 1234567]", "100000/3", "inf"];
        assert_eq!(
            numbers.map(grouped),
            ["9999", "-10,000", "123,456.7890123", "[0.00001, 1,234,567]", "100,000/3", "inf"]
        );
    }

    #[test]
    fn only_a_rounded_amount_is_marked() {
        let cases = [
            ("9999", "9999", "9999"),
            ("-123456", "-123,456", "-123,456"),
            ("2500000000", "2.5G", "2.5G"),
            ("1234567", "1,234,567", "≈1.235M"),
            ("93026.729546", "≈93,026.7", "≈93,027"),
            ("1/3", "1/3", "1/3"),
            ("1000000/7000001", "≈0.142857", "≈0.1429"),
            ("inf", "inf", "inf"),
        ];
        for (text, long, short) in cases {
            let amount = text.parse().unwrap();
            assert_eq!([figure(&amount), brief(&amount)], [long, short]);
        }
    }

    #[test]
    fn a_total_keeps_its_cents_and_loses_the_noise_of_floats() {
        let totals = ["1234567890.25", "1234.56789012345678901234567891"];
        let totals = totals.map(|text| in_full(&text.parse().unwrap()));
        assert_eq!(totals, ["1,234,567,890.25", "~1234.568"]);
    }
}
