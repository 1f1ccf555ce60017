//! CSV in which text never becomes a formula.

use std::io::{self, Write};

use portflow_number::Amount;

use crate::rounding::for_table;

/// One cell of a row for [`TableWriter`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Text, which may be empty. If a spreadsheet would run it as a formula, it is written after an apostrophe.
    Text(&'a str),
    /// An exact number.
    Amount(&'a Amount),
    /// A count or an index.
    Count(usize),
}

/// Writes CSV that is safe to open in a spreadsheet. portflow's readers take the added apostrophes off again.
///
/// ```
/// use portflow_formats::{Cell, TableWriter};
///
/// let mut bytes = Vec::new();
/// let mut table = TableWriter::new(&mut bytes, &["name", "flow"])?;
/// table.row([Cell::Text("=1+1"), Cell::Amount(&(-4).into())])?;
/// table.finish()?;
/// assert_eq!(bytes, b"name,flow\n'=1+1,-4\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct TableWriter<W: Write> {
    writer: csv::Writer<W>,
    scratch: Vec<u8>,
}

impl<W: Write> TableWriter<W> {
    /// Starts a table with this header. The output is buffered.
    ///
    /// # Errors
    /// If the output fails.
    pub fn new(output: W, header: &[&str]) -> io::Result<Self> {
        let mut table = Self { writer: csv::Writer::from_writer(output), scratch: Vec::new() };
        table.row(header.iter().map(|name| Cell::Text(name)))?;
        Ok(table)
    }

    /// Writes one row.
    ///
    /// # Errors
    /// If the output fails, or the row is not as long as the header.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        for cell in cells {
            self.scratch.clear();
            match cell {
                Cell::Text(text) if needs_guard(text) => write!(self.scratch, "'{text}")?,
                Cell::Text(text) => self.scratch.extend(text.as_bytes()),
                Cell::Amount(amount) => write!(self.scratch, "{}", for_table(amount))?,
                Cell::Count(count) => write!(self.scratch, "{count}")?,
            }
            self.writer.write_field(&self.scratch).map_err(into_io)?;
        }
        self.writer.write_record(None::<&[u8]>).map_err(into_io)
    }

    /// Flushes the output.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Keeps the kind of an I/O error, so that callers can tell a closed pipe.
fn into_io(error: csv::Error) -> io::Error {
    let message = error.to_string();
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::Error::other(message),
    }
}

fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Undoes the apostrophe that [`TableWriter`] adds.
pub(super) fn without_guard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}
