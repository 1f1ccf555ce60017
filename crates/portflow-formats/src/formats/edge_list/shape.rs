//! Working out from its first lines how a list without the usual header is laid out.

use crate::ReadOptions;
use crate::formats::tokens::{unquoted, words};
use crate::number::amount;
use crate::table::{self, Kind, kind_of};

/// How many lines settle the layout. A later line that does not fit is an error that names it.
const SAMPLE: usize = 5;
/// More columns than a list of edges has.
const MAX_WIDTH: usize = 1 + table::MAX_MATRIX_SIDE;
/// What may come between the ends and a dictionary, the surest first.
const SEPARATORS: [Option<char>; 5] = [Some('\t'), Some(';'), Some('|'), Some(','), None];

pub(super) struct Shape<'a> {
    /// `None` for spaces and tabs alike.
    pub(super) separator: Option<char>,
    /// The first line that is not a comment, and all that follows.
    pub(super) body: &'a str,
    pub(super) comments: &'a str,
    /// The cells of the first line.
    pub(super) first: Vec<&'a str>,
    /// Whether the first line names the columns.
    pub(super) has_header: bool,
    pub(super) has_dictionaries: bool,
}

/// A line without its comment, and without the semicolon that some formats close it with.
#[inline]
pub(super) fn content(line: &str) -> &str {
    let line = line.trim();
    if line.starts_with(['#', '%']) || line.starts_with("//") {
        return "";
    }
    let remark = memchr::memchr_iter(b'#', line.as_bytes()).find(|&at| {
        line[..at].ends_with([' ', '\t'])
            && line[at + 1..].starts_with(' ')
            && !line.contains(['"', '{'])
    });
    line[..remark.unwrap_or(line.len())].trim_end().trim_end_matches(';').trim_end()
}

pub(in crate::formats) fn lines(body: &str) -> impl Iterator<Item = &str> + Clone {
    body.lines().map(content).filter(|line| !line.is_empty())
}

pub(in crate::formats) fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    match separator {
        Some(separator) => {
            let mut is_quoted = false;
            let splits = |letter| {
                is_quoted ^= letter == '"';
                letter == separator && !is_quoted
            };
            line.trim_end_matches(separator).split(splits).map(str::trim).take(MAX_WIDTH).collect()
        }
        None => words(line).take(MAX_WIDTH).collect(),
    }
}

pub(in crate::formats) fn is_number(cell: &str) -> bool {
    let cell = unquoted(cell);
    amount(&cell).is_ok()
        || amount(&cell.replace([',', '.', ' ', '\u{a0}', '\u{202f}', '\''], "")).is_ok()
}

pub(in crate::formats) fn names(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|cell| unquoted(cell).into_owned()).collect()
}

/// The two ends of a line, and the dictionary after them.
pub(super) fn split_dictionary(line: &str, separator: Option<char>) -> Option<([&str; 2], &str)> {
    let (ends, dictionary) = line.split_at(line.find('{').filter(|_| line.ends_with('}'))?);
    let ends = ends.trim_end_matches(' ');
    Some((cells(ends, separator).try_into().ok()?, dictionary))
}

impl<'a> Shape<'a> {
    /// `None` if the first lines are not alike under any separator.
    pub(super) fn of(text: &'a str, options: &ReadOptions) -> Option<Self> {
        let start = text
            .split_inclusive('\n')
            .take_while(|line| content(line).is_empty())
            .map(str::len)
            .sum();
        let (comments, body) = text.split_at(start);
        let sample: Vec<_> = lines(body).take(SAMPLE).collect();
        let first = *sample.first()?;
        let shape = |separator| Self {
            separator,
            body,
            comments,
            first: cells(first, separator),
            has_header: false,
            has_dictionaries: false,
        };
        let has_dictionaries = |separator: &Option<char>| {
            sample.iter().all(|line| split_dictionary(line, *separator).is_some())
        };
        if let Some(separator) = SEPARATORS.into_iter().find(has_dictionaries) {
            return Some(Self { has_dictionaries: true, ..shape(separator) });
        }
        let spaced = shape(None);
        let is_spaced = |cells: &[&str]| {
            !cells
                .iter()
                .take(2)
                .any(|cell| !cell.starts_with('"') && cell.contains([',', ';', '|']))
        };
        let has_header = is_spaced(&spaced.first)
            && !spaced.first.iter().any(|cell| is_number(cell))
            && kind_of(&names(&spaced.first), options) != Kind::Unknown
            && sample.get(1).is_some_and(|second| words(second).count() > 1);
        if has_header {
            return Some(Self { has_header, ..spaced });
        }
        // Between tabs a name may hold spaces, but numbers are apart whatever is between them.
        let has_names = sample.iter().any(|line| !words(line).all(is_number));
        let separators = [Some('\t').filter(|_| has_names), None, Some(';'), Some(','), Some('|')];
        let fits = |shape: &Self| {
            let rows: Vec<_> = sample.iter().map(|line| cells(line, shape.separator)).collect();
            let is_alike = |row: &Vec<&str>| {
                row.len() == shape.first.len()
                    && row.len() > 1
                    && !row[0].is_empty()
                    && row.get(2).is_none_or(|it| is_number(it))
            };
            let is_numbered = |row: &Vec<&str>| row.iter().take(2).all(|cell| is_number(cell));
            // Two words above numbers, or with a comma between them, are likelier a header than an arc.
            let may_be_header = || {
                !is_numbered(&rows[0])
                    && shape.first.len() == 2
                    && (rows.len() > 1 && rows[1..].iter().all(is_numbered)
                        || shape.separator.is_some_and(|it| it != '\t'))
            };
            rows.iter().all(|row| is_alike(row) && (shape.separator.is_some() || is_spaced(row)))
                && !may_be_header()
        };
        separators.into_iter().map(shape).find(fits)
    }

    /// Whether a table's reader would find a header of its own in the text.
    pub(super) fn is_table(&self, text: &str, options: &ReadOptions) -> bool {
        !self.has_dictionaries
            && table::open(text, false, options).is_ok_and(|table| {
                let kind = kind_of(&table.names, options);
                // A comment is a table's header only if it names ends, and is separated as the rows are.
                let is_like_rows = || {
                    lines(self.body)
                        .next()
                        .is_some_and(|line| line.contains(char::from(table.separator)))
                };
                table.hints.is_matrix
                    || if content(table.header).is_empty() {
                        kind == Kind::Arcs && is_like_rows()
                    } else {
                        kind != Kind::Unknown && table.names.len() > 1
                    }
            })
    }
}
