//! TNTP trips: a line `Origin 1`, and then entries `2 : 100.0;`.

use portflow_number::Amount;

use crate::error::{Fault, Parsed};
use crate::number::{amount_at, whole_number};
use crate::table::Entry;
use crate::words::{field_key, quoted};

/// What follows the word `Origin` on a line that starts with it.
pub(crate) fn origin(line: &str) -> Option<&str> {
    let (word, rest) = line.trim().split_at_checked("origin".len())?;
    let rest = rest.trim_start();
    (word.eq_ignore_ascii_case("origin") && rest.starts_with(|it: char| it.is_ascii_digit()))
        .then_some(rest)
}

/// Visits each entry that is not zero. It gives a warning if they do not add up to the total that the file states.
pub(crate) fn each_trip(
    text: &str,
    mut visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<Option<String>> {
    /// Published totals are rounded sums of floats, and differ from the exact ones by less than this share.
    const ROUNDING: f64 = 1e-4;
    let (mut from, mut stated, mut total) = (None, None, 0.0);
    for line in text.lines() {
        let mut line = line.split(['~', '#']).next().unwrap_or(line).trim();
        if let Some((key, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            match field_key(key).as_str() {
                "totalodflow" => stated = value.trim().parse::<f64>().ok(),
                "numberoflinks" => {
                    return Err(Fault::at(line, "these are TNTP links; give the `_trips` file"));
                }
                _ => {}
            }
            continue;
        }
        if let Some(rest) = origin(line) {
            let (word, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            (from, line) = (Some(zone(word)?), rest);
        }
        for entry in line.split(';').map(str::trim).filter(|entry| !entry.is_empty()) {
            let (Some(from), Some((to, word))) = (from, entry.split_once(':')) else {
                let cause = format!(
                    "expected `Origin NODE` and then `NODE : TRIPS;`, not {}",
                    quoted(entry)
                );
                return Err(Fault::at(entry, cause));
            };
            let (to, word) = (zone(to.trim())?, word.trim());
            let amount: Amount = amount_at(word)?;
            total += amount.to_f64();
            if !amount.is_zero() {
                visit(Entry {
                    ends: [from, to],
                    amount,
                    place: &|at| [from, to, word][at].into(),
                })?;
            }
        }
    }
    let stated = stated.filter(|stated| (stated - total).abs() > ROUNDING * stated.abs());
    Ok(stated.map(|stated| {
        format!("the header says {stated} trips in all, and the file has {total:.2}")
    }))
}

/// A zone's number as the links name it.
fn zone(word: &str) -> Parsed<&str> {
    whole_number(word, "a node")?;
    Ok(&word[word.bytes().take(word.len() - 1).take_while(|&digit| digit == b'0').count()..])
}

/// Whether a text is trips without the metadata that would mark it as TNTP.
pub(crate) fn is_trips(text: &str) -> bool {
    text.lines().find(|line| !line.trim().is_empty()).and_then(origin).is_some()
}
