//! A table of any kind: finding its separator and header, and going through its rows.

use std::fmt;

use super::breaks::Breaks;
use super::rows::{Row, Rows, raw_cells, tidy};
use crate::error::{Fault, Parsed, Place};
use crate::json::check_version;
use crate::words::{quoted, truth};

/// How many rows may come above the header.
const MAX_PREAMBLE: usize = 100;
/// The header starts within this many bytes, and is cut after sixteen times as many.
const HEAD_BYTES: usize = 1 << 20;
/// Starts a line that gives the version of portflow's CSV.
const VERSION_LINE: &str = "# portflow version";

pub(crate) const NO_ROWS: &str = "there are no rows below the header";

pub(crate) type Visit<'v> = &'v mut dyn FnMut(&Row) -> Parsed;
type Listing<'a> = Box<dyn Fn(Visit) -> Parsed + 'a>;

/// A table whose header has been found.
pub(crate) struct Table<'a> {
    pub(crate) names: Vec<String>,
    pub(crate) separator: u8,
    pub(crate) hints: Hints,
    pub(crate) header: &'a str,
    /// All that follows the header.
    pub(super) body: &'a str,
    /// Makes the rows, where the body is not delimited text.
    listing: Option<Listing<'a>>,
}

/// What a table's format says of it, beyond its header.
#[derive(Default)]
pub(crate) struct Hints {
    pub(crate) capacity: Capacity,
    /// Whether arcs are two-way, unless a column says.
    pub(crate) two_way: Option<bool>,
    /// The columns that the format reads by itself.
    pub(crate) claimed: Vec<usize>,
    /// Rows may be of any length, as a sheet's are.
    pub(crate) is_ragged: bool,
    /// Numbers have a decimal point, whatever the options say.
    pub(crate) has_plain_numbers: bool,
    /// `NaN` stands for an empty cell.
    pub(crate) has_nan_gaps: bool,
    pub(crate) is_matrix: bool,
}

/// Where the capacity is, unless `--capacity` says.
#[derive(Clone, Copy, Default)]
pub(crate) enum Capacity {
    #[default]
    Named,
    Column(usize),
    /// The format works it out.
    Elsewhere,
}

impl<'a> Table<'a> {
    /// Delimited text under a header that is given.
    pub(crate) fn delimited(
        names: Vec<String>,
        header: &'a str,
        body: &'a str,
        separator: u8,
    ) -> Self {
        Self { names, separator, hints: Hints::default(), header, body, listing: None }
    }

    /// A table whose rows `listing` makes from `body`, as often as it is asked.
    pub(crate) fn listed(
        names: Vec<String>,
        header: &'a str,
        body: &'a str,
        listing: impl Fn(Visit) -> Parsed + 'a,
    ) -> Self {
        Self { listing: Some(Box::new(listing)), ..Self::delimited(names, header, body, b' ') }
    }

    /// Takes as the header the first row, under any separator, to which `score` gives most. A workbook's sheet has commas.
    pub(crate) fn open(
        text: &'a str,
        is_sheet: bool,
        score: impl Fn(&[String]) -> usize,
    ) -> Parsed<Self> {
        let (declared, text) = if is_sheet { (Some(b','), text) } else { declared_separator(text) };
        let head = &text[..text.floor_char_boundary(16 * HEAD_BYTES)];
        let start = head.floor_char_boundary(HEAD_BYTES);
        let head = &head[..head[start..].find('\n').map_or(head.len(), |end| start + end + 1)];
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
                    best = Some((
                        rank,
                        Self::delimited(names, header, &text[rows.offset..], separator),
                    ));
                }
            }
        }
        let (_, mut table) = best.ok_or_else(|| Fault::whole("the table has no rows"))?;
        table.hints.is_ragged = is_sheet;
        check_preamble(&text[..text.len() - table.body.len()])?;
        Ok(table)
    }

    /// Whether a cell's text only says that it is empty.
    #[inline]
    pub(crate) fn is_gap(&self, cell: &str) -> bool {
        self.hints.has_nan_gaps && cell.eq_ignore_ascii_case("nan")
    }

    /// The yes or no in a column that the table may lack.
    #[inline]
    pub(crate) fn truth(&self, row: &Row, column: Option<usize>) -> Parsed<Option<bool>> {
        let word = row.text(column).filter(|word| !self.is_gap(word));
        let Some((column, word)) = column.zip(word) else { return Ok(None) };
        truth(word).map(Some).ok_or_else(|| {
            row.fault(
                column,
                format_args!(
                    "{} must be true or false, not {}",
                    quoted(&self.names[column]),
                    quoted(word)
                ),
            )
        })
    }

    /// A fault in one cell of the header, or in all of it.
    pub(crate) fn fault(&self, column: Option<usize>, cause: impl fmt::Display) -> Fault {
        Fault::at(self.place(column), cause)
    }

    pub(super) fn place(&self, column: Option<usize>) -> Place {
        let cell = column
            .filter(|_| self.listing.is_none())
            .and_then(|column| raw_cells(self.header, self.separator).nth(column));
        cell.unwrap_or(self.header).trim().into()
    }

    /// Visits two cells of each row until `visit` returns false, or some row is faulty. It is a quick look ahead, and
    /// builds no rows while the text is plain.
    #[inline]
    pub(super) fn each_pair(&self, columns: [usize; 2], mut visit: impl FnMut([&str; 2]) -> bool) {
        let body = self.body;
        if self.listing.is_some() || memchr::memchr2(b'"', b'#', body.as_bytes()).is_some() {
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
    pub(crate) fn each_row(&self, mut visit: impl FnMut(&Row) -> Parsed) -> Parsed {
        if let Some(listing) = &self.listing {
            return listing(&mut visit);
        }
        let mut rows = Rows::new(self.body, self.separator);
        let mut first_width = None;
        while let Some(row) = rows.next()? {
            let width = *first_width.get_or_insert(row.len());
            if row.len() > self.names.len()
                && !self.hints.is_ragged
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
