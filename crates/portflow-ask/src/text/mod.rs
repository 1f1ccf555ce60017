//! Numbers, names and lists as a person reads them. The project's own front ends share these, and they may change.

mod figures;
pub(crate) mod ledger;
mod names;
mod page;

use std::fmt::Display;

pub(crate) use figures::near;
pub use figures::{brief, estimate, exact_if_short, figure, grouped, in_full, number, percent};
pub use ledger::Ledger;
pub use names::{
    arc_along, arc_name, exact_arc_name, is_real, node_listing, node_name, own_nodes, short_name,
};
pub(crate) use page::Page;

pub use crate::questions::risk::text::spread;
pub use crate::questions::route::text::routing_summary;

/// `1 node`, or `12,500 nodes`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Whether a character would drive a terminal, or reverse the text round it.
pub fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line, with its [unprintable](is_unprintable) characters spelt as JSON spells them.
pub fn printable(text: impl Display) -> String {
    let text = text.to_string();
    if !text.contains(is_unprintable) {
        return text;
    }
    let spelt = |letter: char| match letter {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if is_unprintable(letter) => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.to_string(),
    };
    text.chars().map(spelt).collect()
}

/// The first `most` items, joined by commas.
pub fn listing(items: impl IntoIterator<Item: Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(printable).collect();
    match (shown.is_empty(), items.next()) {
        (true, _) => "none".to_owned(),
        (false, None) => shown.join(", "),
        (false, Some(_)) => format!("{}, ...", shown.join(", ")),
    }
}
