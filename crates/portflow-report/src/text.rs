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

/// The most characters of a name that a picture shows.
pub(crate) const NAME_LIMIT: usize = 28;

/// The short forms of the names that would look alike if their ends were cut off.
#[derive(Debug, Default, serde::Serialize)]
pub(crate) struct ShortNames(Vec<(String, String)>);

impl ShortNames {
    /// Such names keep the word at which they start to differ. Any that still look alike keep more of the rest.
    pub(crate) fn new(names: impl Iterator<Item = String>) -> Self {
        const HEAD: usize = 8;
        let mut long = Vec::from_iter(names.filter(|name| name.chars().nth(NAME_LIMIT).is_some()));
        long.sort_unstable();
        long.dedup();
        let mut short = Vec::new();
        let alike = long.chunk_by(|a, b| shortened(a, NAME_LIMIT) == shortened(b, NAME_LIMIT));
        for names in alike.filter(|names| names.len() > 1) {
            let (first, last) = (names[0].chars(), names[names.len() - 1].chars());
            let shared =
                Vec::from_iter(first.zip(last).take_while(|(a, b)| a == b).map(|(a, _)| a));
            let word = shared.iter().rev().take(HEAD).take_while(|it| it.is_alphanumeric()).count();
            let spelt = |name: &String, limit: usize| {
                let rest = String::from_iter(name.chars().skip(shared.len() - word));
                format!("{}…{}", String::from_iter(&shared[..HEAD]), shortened(&rest, limit))
            };
            let room = NAME_LIMIT - HEAD;
            let are_alike =
                names.windows(2).any(|pair| spelt(&pair[0], room) == spelt(&pair[1], room));
            let limit = if are_alike { 4 * NAME_LIMIT } else { room };
            short.extend(names.iter().map(|name| (name.clone(), spelt(name, limit))));
        }
        Self(short)
    }

    pub(crate) fn of(&self, name: &str) -> String {
        match self.0.binary_search_by(|(long, _)| long.as_str().cmp(name)) {
            Ok(place) => self.0[place].1.clone(),
            Err(_) => shortened(name, NAME_LIMIT),
        }
    }
}

/// The first paragraph of the command's text, as sentences.
pub(crate) fn sentences(text: &str) -> String {
    let sentence = |line: &str| {
        let mut letters = line.trim_end_matches(':').chars();
        let line = String::from_iter(
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters),
        );
        printable(&format!("{line}.")).replace(" ~", " ≈")
    };
    Vec::from_iter(text.lines().take_while(|line| !line.is_empty()).map(sentence)).join(" ")
}

/// Text for an element of HTML or SVG.
pub(crate) fn markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A DOT string. Graphviz reads both entities and backslashes in it.
pub(crate) fn dot_string(text: &str) -> String {
    format!("\"{}\"", markup(text).replace('\\', r"\\").replace('"', "&quot;"))
}
