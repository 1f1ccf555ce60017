//! A table that is copied out of a container as CSV, with a line for each row, and is then read as any other.

use std::fmt;

use crate::DecimalMark;
use crate::words::quoted;

/// The most text that a sheet may hold. One string can fill any number of cells, so the container's size does not bound it.
const MAX_TEXT: usize = 256 << 20;

pub(crate) fn check_size(csv: &str, name: &str) -> Result<(), String> {
    if csv.len() > MAX_TEXT {
        return Err(format!(
            "the sheet {} is past the limit of {} MiB of text",
            quoted(name),
            MAX_TEXT >> 20
        ));
    }
    Ok(())
}

pub(crate) fn push_cell(csv: &mut String, text: &str) {
    if text.contains(['"', ',', '\n', '\r']) {
        let line = text.replace("\r\n", " ").replace(['\n', '\r'], " ");
        csv.extend(["\"", &line.replace('"', "\"\""), "\""]);
    } else {
        csv.push_str(text);
    }
}

/// A number with a decimal point, spelled so that it is read back as the same under `mark`.
pub(crate) fn with_mark(number: String, mark: Option<DecimalMark>) -> String {
    let whole = number.trim_start_matches('-').split_once('.').filter(|(_, rest)| rest.len() == 3);
    match mark {
        Some(DecimalMark::Comma) => number.replace('.', ","),
        // Beside text with decimal commas, `1.234` could be taken for thousands.
        None if whole.is_some_and(|(whole, _)| whole.len() <= 3 && whole != "0") => number + "0",
        _ => number,
    }
}

/// A sheet that is written a cell at a time.
pub(crate) struct Grid<'a> {
    name: &'a str,
    mark: Option<DecimalMark>,
    csv: String,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(name: &'a str, mark: Option<DecimalMark>) -> Self {
        Self { name, mark, csv: String::new() }
    }

    pub(crate) fn text(&mut self, text: &str) -> Result<(), String> {
        push_cell(&mut self.csv, text);
        self.csv.push(',');
        check_size(&self.csv, self.name)
    }

    /// A number that is spelled with a decimal point. `NaN` is an empty cell.
    pub(crate) fn number(&mut self, number: impl fmt::Display) -> Result<(), String> {
        let number = with_mark(number.to_string(), self.mark);
        self.text(if number == "NaN" { "" } else { &number })
    }

    pub(crate) fn end_row(&mut self) {
        self.csv.truncate(self.csv.strip_suffix(',').map_or(self.csv.len(), str::len));
        self.csv.push('\n');
    }

    pub(crate) fn finish(self) -> String {
        self.csv
    }
}

/// The date and the time that are so many seconds after the start of 1970.
#[cfg(any(feature = "netcdf", feature = "parquet"))]
pub(crate) fn timestamp(seconds: i64) -> String {
    let time = chrono::DateTime::from_timestamp(seconds, 0);
    time.map_or_else(|| seconds.to_string(), |time| time.naive_utc().to_string())
}

/// Runs the parser of a container, which was not written for damaged files and may panic on one.
#[cfg(any(feature = "netcdf", feature = "parquet"))]
pub(crate) fn guarded<T>(parse: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse));
    outcome.unwrap_or_else(|_| Err("the file is damaged".to_owned()))
}
