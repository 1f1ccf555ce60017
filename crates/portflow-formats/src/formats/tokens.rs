//! Words with spaces between them, as edge lists and LGF have.

use std::borrow::Cow;

/// Takes the next word off a line, with its quotes if it has any.
#[inline]
fn next_word<'a>(line: &mut &'a str) -> Option<&'a str> {
    let rest = line.trim_start();
    let mut is_escaped = false;
    let mut closes = |letter: char| {
        let closes = letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        closes
    };
    let quoted = rest.strip_prefix('"').and_then(|inner| inner.find(&mut closes));
    let length =
        quoted.map_or_else(|| rest.find(char::is_whitespace).unwrap_or(rest.len()), |end| end + 2);
    let word;
    (word, *line) = rest.split_at(length);
    Some(word).filter(|word| !word.is_empty())
}

pub(super) fn words(mut line: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || next_word(&mut line))
}

/// A word without its quotes, and without the backslashes before quotes and backslashes in it.
#[inline]
pub(super) fn unquoted(word: &str) -> Cow<'_, str> {
    let inner =
        ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote));
    match inner {
        Some(inner) if inner.contains('\\') => {
            let pieces =
                inner.split("\\\\").map(|piece| piece.replace("\\\"", "\"").replace("\\'", "'"));
            pieces.collect::<Vec<_>>().join("\\").into()
        }
        _ => inner.unwrap_or(word).into(),
    }
}
