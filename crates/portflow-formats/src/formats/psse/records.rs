//! The lines of a RAW file, and the values on each.

use portflow_number::Amount;

use crate::error::{Fault, Parsed};
use crate::number::amount_at;

/// The values on one line. One that is empty or past the end has its default.
pub(super) struct Record<'a> {
    pub(super) line: &'a str,
    values: Vec<&'a str>,
}

impl<'a> Record<'a> {
    /// Values are parted by a comma or by spaces, and a slash starts a comment.
    pub(super) fn new(line: &'a str) -> Self {
        let (mut rest, mut values) = (line.trim(), Vec::with_capacity(16));
        while !rest.is_empty() && !rest.starts_with('/') {
            let (value, after) = match rest.chars().next().filter(|it| ['\'', '"'].contains(it)) {
                Some(quote) => rest[1..].split_once(quote).unwrap_or((&rest[1..], "")),
                None => rest.split_at(rest.find([',', ' ', '\t', '/']).unwrap_or(rest.len())),
            };
            values.push(value.trim());
            let after = after.trim_start();
            rest = after.strip_prefix(',').unwrap_or(after).trim_start();
        }
        Self { line: line.trim(), values }
    }

    pub(super) fn text(&self, at: usize) -> Option<&'a str> {
        self.values.get(at).copied().filter(|value| !value.is_empty())
    }

    pub(super) fn fault(&self, at: usize, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.text(at).unwrap_or(self.line), cause)
    }

    pub(super) fn amount(&self, at: usize, default: i32) -> Parsed<Amount> {
        let amount = self.text(at).map_or(Ok(default.into()), amount_at)?;
        if amount.is_finite() {
            Ok(amount)
        } else {
            Err(self.fault(at, "this number must be finite"))
        }
    }

    pub(super) fn float(&self, at: usize, default: f64) -> Parsed<f64> {
        self.text(at).map_or(Ok(default), |_| Ok(self.amount(at, 0)?.to_f64()))
    }

    pub(super) fn code(&self, at: usize, default: i64) -> Parsed<i64> {
        let code = self.text(at).map_or(Ok(default), str::parse);
        code.map_err(|_| self.fault(at, "this must be a whole number"))
    }

    pub(super) fn ends_section(&self) -> bool {
        self.values == ["0"]
    }

    fn ends_file(&self) -> bool {
        matches!(self.values[..], ["Q" | "q"])
    }
}

/// The lines that are yet to be read.
#[derive(Clone)]
pub(super) struct Records<'a> {
    lines: std::str::Lines<'a>,
    /// Whether a `Q` has said that all further sections are empty.
    is_over: bool,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), is_over: false }
    }

    /// Skips a line of free text, which may be blank.
    pub(super) fn skip_title(&mut self) {
        self.lines.find(|line| !line.trim_start().starts_with("@!"));
    }

    pub(super) fn next(&mut self) -> Option<Record<'a>> {
        let lines = self.lines.by_ref().filter(|line| !line.trim_start().starts_with("@!"));
        lines.map(Record::new).find(|record| !record.values.is_empty())
    }

    /// A further line of the record that `first` starts.
    pub(super) fn rest_of(&mut self, first: &Record) -> Parsed<Record<'a>> {
        let record = self.next().filter(|record| !record.ends_file() && !record.ends_section());
        record.ok_or_else(|| Fault::at(first.line, "this record lacks some of its lines"))
    }

    /// The next record of the section that has this name.
    pub(super) fn in_section(&mut self, name: &str) -> Parsed<Option<Record<'a>>> {
        if self.is_over {
            return Ok(None);
        }
        let cut =
            || Fault::whole(format_args!("the file is cut short: its {name} data has no end"));
        let record = self.next().ok_or_else(cut)?;
        self.is_over = record.ends_file();
        Ok((!self.is_over && !record.ends_section()).then_some(record))
    }

    /// Lets the file end here without a `Q`.
    pub(super) fn may_end(&mut self) {
        self.is_over |= self.clone().next().is_none();
    }
}
