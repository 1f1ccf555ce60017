//! Why a file was refused, and where.

use std::ops::Range;
use std::{fmt, io};

use crate::spelling::{Spelling, plain, spelled};
use crate::words::reverses_text;

/// Why a file could not be read. It displays as `file:line: cause`, without the parts that do not apply.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{}", self.prefix(), self.0.cause)]
pub struct ReadError(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    file: Option<String>,
    excerpt: Option<Excerpt>,
    cause: String,
    /// The cause before its options were spelled.
    marked: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Excerpt {
    line: usize,
    text: String,
    span: Range<usize>,
}

impl ReadError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        let marked = cause.into();
        let cause = spelled(&marked, plain);
        Self(Box::new(Details { file: None, excerpt: None, cause, marked }))
    }

    /// The same error with its options spelled another way. The functions that take [`ReadOptions`](crate::ReadOptions)
    /// have already applied the spelling given there.
    #[must_use]
    pub fn spelled(mut self, spelling: Spelling) -> Self {
        self.0.cause = spelled(&self.0.marked, spelling);
        self
    }

    pub(crate) fn in_file(file: &str, cause: impl Into<String>) -> Self {
        let mut error = Self::new(cause);
        error.0.file = Some(file.to_owned());
        error
    }

    /// The name of the source at fault. A fault in the options has none.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.0.excerpt.as_ref()?.line)
    }

    /// The text of that line, without control characters. A very long line is cut to the part round the fault.
    pub fn line_text(&self) -> Option<&str> {
        Some(&self.0.excerpt.as_ref()?.text)
    }

    /// The bytes of [`line_text`](Self::line_text) that are at fault. It is empty where something is missing.
    pub fn span(&self) -> Option<Range<usize>> {
        Some(self.0.excerpt.as_ref()?.span.clone())
    }

    /// What is wrong, and often what to do about it.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    fn prefix(&self) -> String {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => format!("{file}:{line}: "),
            (Some(file), None) => format!("{file}: "),
            (None, _) => String::new(),
        }
    }
}

/// Why something could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format cannot hold what was to be written. Nothing was written.
    #[error("{reason}")]
    #[non_exhaustive]
    Refused {
        /// What would be lost.
        reason: String,
    },
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl WriteError {
    /// The error of a format that cannot hold something.
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::Refused { reason: reason.into() }
    }
}

/// A piece of the text being read, kept as addresses so that no reader has to track offsets.
#[derive(Debug, Clone, Copy, Default)]
pub struct Place {
    address: usize,
    len: usize,
}

impl From<&str> for Place {
    #[inline]
    fn from(piece: &str) -> Self {
        Self { address: piece.as_ptr().addr(), len: piece.len() }
    }
}

impl Place {
    /// The place's bytes in `text`, if it is part of it.
    pub(crate) fn within(self, text: &str) -> Option<Range<usize>> {
        let start = self.address.checked_sub(text.as_ptr().addr())?;
        text.get(start..start + self.len).map(|_| start..start + self.len)
    }
}

/// A [`ReadError`] that does not yet know its file.
#[derive(Debug)]
pub struct Fault(Box<(Place, String)>);

/// What a parser gives.
pub type Parsed<T = ()> = Result<T, Fault>;

impl Fault {
    /// A fault in a piece of the text.
    #[cold]
    pub fn at(place: impl Into<Place>, cause: impl fmt::Display) -> Self {
        Self(Box::new((place.into(), cause.to_string())))
    }

    /// A fault of the file as a whole.
    pub fn whole(cause: impl fmt::Display) -> Self {
        Self::at(Place::default(), cause)
    }

    /// The same fault at another place, for one that was found in a copy of the text.
    pub(crate) fn moved(mut self, place: Place) -> Self {
        self.0.0 = place;
        self
    }

    pub(crate) fn locate(self, file: &str, text: &str) -> ReadError {
        let (place, cause) = *self.0;
        let mut error = ReadError::in_file(file, cause);
        error.0.excerpt = place.within(text).map(|span| Excerpt::new(text, span));
        error
    }
}

impl Excerpt {
    fn new(text: &str, span: Range<usize>) -> Self {
        const CONTEXT: usize = 200;
        let before = &text[..span.start];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[span.start..].find('\n').map_or(text.len(), |at| span.start + at);
        let start = text.ceil_char_boundary(span.start.saturating_sub(CONTEXT)).max(line_start);
        let end = text.floor_char_boundary(span.start + CONTEXT).min(line_end);
        let visible = |character: char| match character {
            '\t' => "\t".to_owned(),
            _ if character.is_control() || reverses_text(character) => {
                " ".repeat(character.len_utf8())
            }
            _ => character.to_string(),
        };
        Self {
            line: memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1,
            text: text[start..end].chars().map(visible).collect(),
            span: span.start - start..span.end.min(end) - start,
        }
    }
}
