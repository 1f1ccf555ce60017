//! A table's rows, and their cells.

use std::fmt;

use csv::{ReaderBuilder, StringRecord};

use super::breaks::Breaks;
use super::writer::without_guard;
use crate::error::{Fault, Parsed, Place};

/// One row. Cells past its end are empty.
#[derive(Default)]
pub(crate) struct Row<'a> {
    /// The cells, if the table has no quotes.
    plain: Vec<&'a str>,
    /// The cells otherwise.
    record: StringRecord,
    /// Where each cell is, if the row is not delimited text.
    places: Vec<Place>,
    pub(super) raw: &'a str,
    separator: u8,
}

pub(super) struct Rows<'a> {
    /// Text without quotes needs no parser, and is split in place.
    reader: Option<csv::Reader<&'a [u8]>>,
    text: &'a str,
    pub(super) offset: usize,
    has_padded_quotes: bool,
    row: Row<'a>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true).buffer_capacity(1 << 16);
        let has_quotes = text.contains('"');
        Self {
            reader: has_quotes.then(|| builder.from_reader(text.as_bytes())),
            text,
            offset: 0,
            has_padded_quotes: has_quotes && text.contains(" \""),
            row: Row { raw: text, separator, ..Row::default() },
        }
    }

    #[inline]
    pub(super) fn next(&mut self) -> Parsed<Option<&Row<'a>>> {
        while self.offset < self.text.len() {
            if self.reader.is_some() {
                self.parse_row()?
            } else {
                self.split_row()
            }
            if self.row.has_text_from(0) && !self.row.is_comment() {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    #[inline]
    fn split_row(&mut self) {
        let (rest, separator) = (&self.text[self.offset..], self.row.separator);
        let mut start = 0;
        self.row.plain.clear();
        let end = Breaks::new(rest, separator).find(|&at| {
            self.row.plain.push(&rest[std::mem::replace(&mut start, at + 1)..at]);
            rest.as_bytes().get(at) != Some(&separator)
        });
        let end = end.unwrap_or(rest.len());
        self.row.raw = &rest[..end];
        self.offset += rest.len().min(end + 1);
    }

    fn parse_row(&mut self) -> Parsed {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        let has_row = reader.read_record(&mut self.row.record).map_err(Fault::whole)?;
        let end = if has_row { reader.position().byte() as usize } else { self.text.len() };
        self.row.raw = &self.text[std::mem::replace(&mut self.offset, end)..end];
        let is_padded = self.has_padded_quotes && self.row.record.iter().any(is_padded_quote);
        if is_padded || end == self.text.len() {
            self.row.check_closed()?;
        }
        if is_padded {
            self.row.record = self.row.raw_cells().map(unquoted).collect();
        }
        Ok(())
    }
}

/// The `csv` crate takes a quote after a space for ordinary text.
fn is_padded_quote(cell: &str) -> bool {
    cell.starts_with(' ') && cell.trim_start().starts_with('"')
}

#[inline(always)]
pub(super) fn tidy(cell: &str) -> &str {
    let is_bare = |byte: &u8| (b'('..=b'~').contains(byte);
    let bytes = cell.as_bytes();
    if bytes.first().is_none_or(is_bare) && bytes.last().is_none_or(is_bare) {
        cell
    } else {
        tidied(cell)
    }
}

#[inline(never)]
fn tidied(cell: &str) -> &str {
    without_guard(cell.trim())
}

fn unquoted(cell: &str) -> String {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.map_or_else(|| cell.to_owned(), |inner| inner.replace("\"\"", "\""))
}

/// The cells of a row as they are in the file, quotes included.
pub(super) fn raw_cells(row: &str, separator: u8) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut may_open) = (false, true);
    row.trim_matches(['\r', '\n']).split(move |letter| {
        let ends = letter == char::from(separator) && !is_quoted;
        is_quoted ^= letter == '"' && (is_quoted || may_open);
        may_open = ends || (may_open && (letter == ' ' || letter == '"' || is_quoted));
        ends
    })
}

impl<'a> Row<'a> {
    /// Empties the row, to be filled with the cells of this piece of the file.
    pub(crate) fn restart(&mut self, raw: &'a str) {
        self.record.clear();
        self.places.clear();
        self.raw = raw;
    }

    pub(crate) fn push(&mut self, cell: &str, place: Place) {
        self.record.push_field(cell);
        self.places.push(place);
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.plain.len().max(self.record.len())
    }

    /// A cell's text, without the spaces round it.
    #[inline(always)]
    pub(crate) fn cell(&self, column: usize) -> &str {
        tidy(self.plain.get(column).copied().or_else(|| self.record.get(column)).unwrap_or(""))
    }

    /// The text in a column that the table may lack, if there is any.
    #[inline(always)]
    pub(crate) fn text(&self, column: Option<usize>) -> Option<&str> {
        Some(self.cell(column?)).filter(|cell| !cell.is_empty())
    }

    #[inline]
    pub(super) fn has_text_from(&self, column: usize) -> bool {
        (column..self.len()).any(|column| !self.cell(column).is_empty())
    }

    pub(super) fn filled(&self) -> usize {
        (0..self.len()).filter(|&column| !self.cell(column).is_empty()).count()
    }

    /// A name may start with `#` too, but then the row has more than one cell.
    #[inline]
    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#') && !self.has_text_from(1)
    }

    #[inline(always)]
    pub(crate) fn starts_with_hash(&self) -> bool {
        self.raw.starts_with('#')
    }

    fn raw_cells(&self) -> impl Iterator<Item = &str> {
        raw_cells(self.raw, self.separator)
    }

    /// An open quote would swallow the rest of the file without a word.
    fn check_closed(&self) -> Parsed {
        let last = self.raw_cells().last().unwrap_or("").trim();
        if last.starts_with('"') && last.matches('"').count() % 2 == 1 {
            return Err(Fault::at(last, "this quote is never closed"));
        }
        Ok(())
    }

    pub(crate) fn place(&self, column: usize) -> Place {
        if !self.places.is_empty() {
            return self.places.get(column).copied().unwrap_or(self.whole());
        }
        let row = self.raw.trim_end();
        self.raw_cells().nth(column).map_or(&row[row.len()..], str::trim).into()
    }

    pub(crate) fn fault(&self, column: usize, cause: impl fmt::Display) -> Fault {
        Fault::at(self.place(column), cause)
    }

    /// The whole row.
    pub(crate) fn whole(&self) -> Place {
        self.raw.trim().into()
    }
}
