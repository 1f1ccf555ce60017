//! `@FILE`: a list with one item on each line.

use std::borrow::Cow;
use std::path::Path;

use crate::{ReadError, ReadOptions, Source};

pub(super) struct ListFile {
    path: String,
    content: String,
}

/// One line of a list that is not blank.
pub(super) struct Line<'a> {
    file: &'a str,
    number: usize,
    pub(super) text: Cow<'a, str>,
}

impl ListFile {
    /// Whether `text` is `@` and the path of something that exists.
    pub(super) fn exists(text: &str) -> bool {
        text.trim().strip_prefix('@').is_some_and(|path| Path::new(path).exists())
    }

    /// Reads the file that `@FILE` names, in any encoding that a network may have.
    pub(super) fn read(text: &str) -> Result<Self, String> {
        let path = text.trim().strip_prefix('@').unwrap_or(text);
        let read = || Source::path(path).load()?.into_text(&ReadOptions::new());
        let text = read().map_err(|error: ReadError| error.to_string())?;
        Ok(Self { path: path.to_owned(), content: text.content })
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let lines = self.content.lines().map(str::trim).zip(1..);
        lines.filter(|(text, _)| !text.is_empty()).map(|(text, number)| Line {
            file: &self.path,
            number,
            text: unquoted(text),
        })
    }
}

impl Line<'_> {
    /// Whether the line may be skipped if it names nothing. `#7` is an arc's index.
    pub(super) fn may_be_comment(&self) -> bool {
        let rest = self.text.strip_prefix('#');
        rest.is_some_and(|rest| !rest.starts_with(|letter: char| letter.is_ascii_digit()))
    }

    pub(super) fn blame(&self, cause: &str) -> String {
        format!("{}:{}: {cause}", self.file, self.number)
    }
}

/// A spreadsheet that saves one column quotes the cells that have commas or quotes.
fn unquoted(text: &str) -> Cow<'_, str> {
    match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(cell) if !cell.replace("\"\"", "").contains('"') => cell.replace("\"\"", "\"").into(),
        _ => text.into(),
    }
}
