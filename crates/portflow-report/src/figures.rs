//! Amounts as a person reads them. `assets/figures.js` does the same in the page.

use portflow::Amount;

/// The most characters of an exact amount that a caption or a label spells out.
const LONGEST: usize = 8;

/// Every digit, with thousands set off from 10,000 up.
fn grouped(text: &str) -> String {
    let start = usize::from(text.starts_with('-'));
    let end = start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let mut text = text.to_owned();
    if end - start > 4 {
        (start + 1..end).rev().skip(2).step_by(3).for_each(|place| text.insert(place, ','));
    }
    text
}

/// Exact if it is whole or short, and else marked as rounded: `12,500`, `56G`, `1/3` or `≈93,026.7`.
pub(crate) fn figure(amount: &Amount) -> String {
    let (text, short) = (amount.to_string(), brief(amount));
    if text.len() > LONGEST && !short.starts_with('≈') {
        return short;
    }
    if text.len() <= LONGEST + 2 || !text.contains(['.', '/']) {
        return grouped(&text);
    }
    rounded(amount, 6).map_or_else(|| grouped(&text), |near| format!("≈{}", grouped(&near)))
}

/// Short enough for a label in the picture: `42.5`, `2.5G` or `≈0.1429`.
pub(crate) fn brief(amount: &Amount) -> String {
    let size = amount.to_f64().abs();
    let prefixes = [(1_000_000_000_000_i64, "T"), (1_000_000_000, "G"), (1_000_000, "M")];
    let (unit, prefix) =
        prefixes.into_iter().find(|&(unit, _)| size >= unit as f64).unwrap_or((1, ""));
    let scaled = amount.checked_div(&unit.into()).filter(|_| size < 1e15);
    let Some(scaled) = scaled else { return grouped(&amount.to_string()) };
    let text = scaled.to_string();
    match rounded(&scaled, 4) {
        Some(near) if text.len() + 2 * prefix.len() >= LONGEST => {
            format!("≈{}{prefix}", grouped(&near))
        }
        _ => grouped(&text) + prefix,
    }
}

/// A share as `87.5%` or `≈33.33%`.
pub(crate) fn percent(share: &Amount) -> String {
    let hundredths = share * &Amount::from(100);
    let text = hundredths.to_string();
    let is_short =
        !text.contains('/') && text.split_once('.').is_none_or(|(_, rest)| rest.len() == 1);
    match rounded(&hundredths, 4) {
        Some(near) if !is_short => format!("≈{}%", grouped(&near)),
        _ => grouped(&text) + "%",
    }
}

/// With about this many digits, and all of its whole part. `None` if a float cannot hold it.
fn rounded(amount: &Amount, digits: i32) -> Option<String> {
    let value = Some(amount.to_f64()).filter(|value| value.is_normal())?;
    let places = (digits - 1 - value.abs().log10().floor() as i32).max(0) as usize;
    let text = format!("{value:.places$}");
    Some(if places > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text })
}

#[cfg(test)]
mod tests {
    use super::*;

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
}
