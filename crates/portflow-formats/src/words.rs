//! Comparing names, and putting them in messages.

use std::fmt::{self, Write};

/// A user's text in backticks, cut short and with control characters escaped.
pub fn quoted(text: &str) -> impl fmt::Display {
    const SHOWN: usize = 60;
    fmt::from_fn(move |f| {
        f.write_char('`')?;
        for character in text.chars().take(SHOWN) {
            if character.is_control() || reverses_text(character) {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        f.write_str(if text.chars().nth(SHOWN).is_some() { "...`" } else { "`" })
    })
}

pub(crate) fn reverses_text(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The first few of some names, quoted.
pub fn listed(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const SHOWN: usize = 16;
    let mut names = names.into_iter();
    let shown: Vec<_> =
        names.by_ref().take(SHOWN).map(|name| quoted(name.as_ref()).to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `1 arc` or `2 arcs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A field's name as it is compared: lower case, letters and digits only, and without a unit in brackets.
pub(crate) fn field_key(name: &str) -> String {
    let bare = name.split(['(', '[']).next().filter(|bare| !bare.is_empty()).unwrap_or(name);
    bare.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The candidate that `name` is most likely a misspelling of.
fn nearest<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    const LONGEST: usize = 100;
    let name = name.to_lowercase();
    let reach = 1 + name.chars().count() / 4;
    let is_close =
        |other: &T| name.len() <= LONGEST && other.as_ref().len().abs_diff(name.len()) <= 2 * reach;
    let distance = |other: &T| strsim::osa_distance(&name, &other.as_ref().to_lowercase());
    let scored = candidates.into_iter().filter(is_close).map(|other| (distance(&other), other));
    let (distance, best) = scored.min_by_key(|&(distance, _)| distance)?;
    (distance <= reach && !name.is_empty()).then_some(best)
}

/// The end of a message about an unknown name: a question if a candidate is near, or else nothing.
pub fn suggestion(name: &str, candidates: impl IntoIterator<Item: AsRef<str>>) -> String {
    nearest(name, candidates)
        .map(|near| format!("; did you mean {}?", quoted(near.as_ref())))
        .unwrap_or_default()
}

/// The message for a node that is not among `names`.
pub(crate) fn unknown_node(name: &str, names: impl IntoIterator<Item: AsRef<str>>) -> String {
    format!("there is no node {}{}", quoted(name), suggestion(name, names))
}

/// The usual spellings of yes and no.
pub(crate) fn truth(word: &str) -> Option<bool> {
    let is_among = |words: [&str; 7]| words.iter().any(|other| word.eq_ignore_ascii_case(other));
    if is_among(["1", "1.0", "true", "t", "yes", "y", "wahr"]) {
        Some(true)
    } else {
        is_among(["0", "0.0", "false", "f", "no", "n", "falsch"]).then_some(false)
    }
}

/// Whether a cell heads a row or a column of totals.
pub(crate) fn is_total(cell: &str) -> bool {
    const WORDS: [&str; 9] = [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "summe",
        "gesamt",
        "totaal",
        "totale",
    ];
    let word = cell.trim_end_matches([':', ' ']);
    WORDS.iter().any(|total| word.eq_ignore_ascii_case(total))
}
