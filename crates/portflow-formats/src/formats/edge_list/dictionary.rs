//! The Python dictionaries that NetworkX writes after an edge's ends.

use crate::draft::fields::Field;
use crate::error::{Fault, Parsed};
use crate::formats::tokens::unquoted;

/// Adds the entries of `{'capacity': 6, 'weight': 1}` to `fields`.
pub(super) fn read<'a>(text: &'a str, fields: &mut Vec<Field<'a>>) -> Parsed {
    let malformed = || Fault::at(text, "expected a dictionary such as {'capacity': 6}");
    let mut rest =
        text.strip_prefix('{').and_then(|it| it.strip_suffix('}')).ok_or_else(malformed)?;
    while !rest.trim().is_empty() {
        let (key, after) = split_outside(rest, ':').ok_or_else(malformed)?;
        let value;
        (value, rest) = split_outside(after, ',').unwrap_or((after.trim(), ""));
        // NumPy's numbers are written as calls.
        let number =
            value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
        let value = number.unwrap_or(value);
        if value != "None" {
            fields.push(Field { key: unquoted(key), value: unquoted(value), place: value.into() });
        }
    }
    Ok(())
}

/// Splits at the first `mark` that is in no string and no brackets.
fn split_outside(text: &str, mark: char) -> Option<(&str, &str)> {
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0_usize);
    let at = text.find(|letter: char| {
        match (quote, letter) {
            (Some(open), _) if letter == open && !is_escaped => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return letter == mark && depth == 0,
        }
        is_escaped = letter == '\\' && !is_escaped;
        false
    })?;
    Some((text[..at].trim(), &text[at + 1..]))
}
