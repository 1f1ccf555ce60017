//! Keeps users' text as text.

/// Replaces what cannot be seen, would reorder the text round it, or is illegal in XML, by a visible sign.
pub(crate) fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |letter: char| match letter {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(letter)),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        '\u{fffe}' | '\u{ffff}' => None,
        _ => Some(letter),
    };
    text.chars().map(|letter| visible(letter).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// At most `limit` characters, the last an ellipsis if any were dropped.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    match text.chars().nth(limit) {
        Some(_) => text.chars().take(limit - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// Text for an element of HTML or SVG.
pub(crate) fn markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A DOT string. Graphviz reads both entities and backslashes in it.
pub(crate) fn dot_string(text: &str) -> String {
    format!("\"{}\"", markup(text).replace('\\', r"\\").replace('"', "&quot;"))
}
