//! Finding a table's separator and header, and going through its rows.

use std::fmt;

use csv::{ReaderBuilder, StringRecord};

use super::breaks::Breaks;
use super::writer::without_guard;
use crate::error::{Fault, Parsed, Place};
use crate::json::check_version;

/// How many rows may come above the header.
const MAX_PREAMBLE: usize = 100;
/// Starts a line that gives the version of portflow's CSV.
const VERSION_LINE: &str = "# portflow version";

/// A table whose header has been found.
pub(super) struct Table<'a> {
    pub(super) names: Vec<String>,
    pub(super) separator: u8,
    header: &'a str,
    /// All that follows the header.
    pub(super) body: &'a str,
}

/// One row. Cells past its end are empty.
pub(super) struct Row<'a> {
    /// The cells, if the table has no quotes.
    plain: Vec<&'a str>,
    /// The cells otherwise.
    record: StringRecord,
    raw: &'a str,
    separator: u8,
}

struct Rows<'a> {
    /// Text without quotes needs no parser, and is split in place.
    reader: Option<csv::Reader<&'a [u8]>>,
    text: &'a str,
    offset: usize,
    has_padded_quotes: bool,
    row: Row<'a>,
}

impl<'a> Table<'a> {
    /// Takes as the header the first row, under any separator, to which `score` gives most.
    pub(super) fn open(text: &'a str, score: impl Fn(&[String]) -> usize) -> Parsed<Self> {
        let (declared, text) = declared_separator(text);
        let head = &text[..text.floor_char_boundary(1 << 20)];
        let mut best = None;
        for separator in declared.map_or(b",;\t|".to_vec(), |separator| vec![separator]) {
            let mut rows = Rows::new(head, separator);
            for position in 0..MAX_PREAMBLE {
                let Ok(Some(row)) = rows.next() else { break };
                let names: Vec<_> = (0..row.len()).map(|at| row.cell(at).to_owned()).collect();
                let (score, filled) = (score(&names), row.filled());
                // Among rows that tell nothing, the widest is likelier than a title.
                let rank =
                    (score, if score == 0 { filled } else { 0 }, MAX_PREAMBLE - position, filled);
                if best.as_ref().is_none_or(|(other, _)| rank > *other) {
                    let header = row.raw;
                    best =
                        Some((rank, Self { names, separator, header, body: &text[rows.offset..] }));
                }
            }
        }
        let (_, table) = best.ok_or_else(|| Fault::whole("the table has no rows"))?;
        check_preamble(&text[..text.len() - table.body.len()])?;
        Ok(table)
    }

    /// A fault in one cell of the header, or in all of it.
    pub(super) fn fault(&self, column: Option<usize>, cause: impl fmt::Display) -> Fault {
        Fault::at(self.place(column), cause)
    }

    pub(super) fn place(&self, column: Option<usize>) -> Place {
        let cell = column.and_then(|column| raw_cells(self.header, self.separator).nth(column));
        cell.unwrap_or(self.header).trim().into()
    }

    /// Visits two cells of each row until `visit` returns false, or some row is faulty. It is a quick look ahead, and
    /// builds no rows while the text is plain.
    #[inline]
    pub(super) fn each_pair(&self, columns: [usize; 2], mut visit: impl FnMut([&str; 2]) -> bool) {
        let body = self.body;
        if memchr::memchr2(b'"', b'#', body.as_bytes()).is_some() {
            let stop = || Fault::whole("the look ahead is over");
            _ = self.each_row(|row| {
                visit(columns.map(|it| row.cell(it))).then_some(()).ok_or_else(stop)
            });
            return;
        }
        let (mut cells, mut column, mut start) = ([""; 2], 0, 0);
        for at in Breaks::new(body, self.separator) {
            if let Some(side) = columns.iter().position(|&wanted| wanted == column) {
                cells[side] = tidy(&body[start..at]);
            }
            (column, start) = (column + 1, at + 1);
            if body.as_bytes().get(at) != Some(&self.separator) {
                column = 0;
                if !visit(std::mem::take(&mut cells)) {
                    return;
                }
            }
        }
    }

    /// Visits each row below the header, but for empty ones and comments.
    pub(super) fn each_row(&self, mut visit: impl FnMut(&Row<'a>) -> Parsed) -> Parsed {
        let mut rows = Rows::new(self.body, self.separator);
        let mut first_width = None;
        while let Some(row) = rows.next()? {
            let width = *first_width.get_or_insert(row.len());
            if row.len() > self.names.len()
                && (row.len() > width || row.has_text_from(self.names.len()))
            {
                let cause = format!(
                    "this row has {} cells, and the header has {}; put a cell that holds `{}` in quotes",
                    row.len(),
                    self.names.len(),
                    self.separator.escape_ascii()
                );
                return Err(row.fault(self.names.len(), cause));
            }
            visit(row)?;
        }
        Ok(())
    }
}

/// Takes off Excel's `sep=;` line.
fn declared_separator(text: &str) -> (Option<u8>, &str) {
    let (first, rest) = text.trim_start().split_once('\n').unwrap_or_default();
    match first.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator @ (b'\t' | b' '..=b'~'), ..] => {
            (Some(*separator), rest)
        }
        _ => (None, text),
    }
}

fn check_preamble(preamble: &str) -> Parsed {
    let mut versions = preamble.lines().filter_map(|line| line.trim().strip_prefix(VERSION_LINE));
    versions.try_for_each(|version| {
        let version = version.trim_matches([' ', '\t', ',', ';']);
        check_version(version).map_err(|cause| Fault::at(version, cause))
    })
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true).buffer_capacity(1 << 16);
        let has_quotes = text.contains('"');
        Self {
            reader: has_quotes.then(|| builder.from_reader(text.as_bytes())),
            text,
            offset: 0,
            has_padded_quotes: has_quotes && text.contains(" \""),
            row: Row { plain: Vec::new(), record: StringRecord::new(), raw: text, separator },
        }
    }

    #[inline]
    fn next(&mut self) -> Parsed<Option<&Row<'a>>> {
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
fn tidy(cell: &str) -> &str {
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
fn raw_cells(row: &str, separator: u8) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut may_open) = (false, true);
    row.trim_matches(['\r', '\n']).split(move |letter| {
        let ends = letter == char::from(separator) && !is_quoted;
        is_quoted ^= letter == '"' && (is_quoted || may_open);
        may_open = ends || (may_open && (letter == ' ' || letter == '"' || is_quoted));
        ends
    })
}

impl Row<'_> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.plain.len().max(self.record.len())
    }

    /// A cell's text, without the spaces round it.
    #[inline(always)]
    pub(super) fn cell(&self, column: usize) -> &str {
        tidy(self.plain.get(column).copied().or_else(|| self.record.get(column)).unwrap_or(""))
    }

    /// The text in a column that the table may lack, if there is any.
    #[inline(always)]
    pub(super) fn text(&self, column: Option<usize>) -> Option<&str> {
        Some(self.cell(column?)).filter(|cell| !cell.is_empty())
    }

    #[inline]
    fn has_text_from(&self, column: usize) -> bool {
        (column..self.len()).any(|column| !self.cell(column).is_empty())
    }

    fn filled(&self) -> usize {
        (0..self.len()).filter(|&column| !self.cell(column).is_empty()).count()
    }

    /// A name may start with `#` too, but then the row has more than one cell.
    #[inline]
    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#') && !self.has_text_from(1)
    }

    #[inline(always)]
    pub(super) fn starts_with_hash(&self) -> bool {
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

    pub(super) fn place(&self, column: usize) -> Place {
        let row = self.raw.trim_end();
        self.raw_cells().nth(column).map_or(&row[row.len()..], str::trim).into()
    }

    pub(super) fn fault(&self, column: usize, cause: impl fmt::Display) -> Fault {
        Fault::at(self.place(column), cause)
    }

    /// The whole row.
    pub(super) fn whole(&self) -> Place {
        self.raw.trim().into()
    }
}
