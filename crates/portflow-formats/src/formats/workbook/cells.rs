//! A sheet's cells as CSV.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{DataRef, Xlsx, XlsxError};

use super::damaged;
use crate::DecimalMark;
use crate::formats::sheet::{check_size, push_cell, with_mark};

/// Excel's own limits on rows and columns.
const MAX_SIZE: (u32, u32) = (1 << 20, 1 << 14);

pub(super) fn as_csv(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    mark: Option<DecimalMark>,
) -> Result<String, String> {
    // The last row of each merged cell that spans several, by its first cell.
    let merged = book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?;
    let spans = merged.iter().filter(|it| it.end.0 > it.start.0).map(|it| (it.start, it.end.0));
    let spans: HashMap<_, _> = spans.collect();
    let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut copy, mut last) =
        (Transcript { sheet, csv: String::new(), at: (0, 0), repeats: BTreeMap::new() }, None);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
        let text = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => "a formula with no saved value".into(),
            value => text(value, mark),
        };
        if text.is_empty() {
            continue;
        }
        if last.replace(cell.pos) >= Some(cell.pos) {
            return Err(damaged("its cells are out of order"));
        }
        copy.repeat_up_to(cell.pos)?;
        if copy.repeats.contains_key(&cell.pos) {
            // What a merged cell hides is not shown to its reader either.
            continue;
        }
        copy.put(cell.pos, &text)?;
        if let Some(&last_row) = spans.get(&cell.pos) {
            copy.repeats.insert((cell.pos.0 + 1, cell.pos.1), (text.into_owned(), last_row));
        }
    }
    copy.repeat_up_to((u32::MAX, 0))?;
    Ok(copy.csv)
}

/// A sheet so far. Cells are a row and a column.
struct Transcript<'a> {
    sheet: &'a str,
    csv: String,
    at: (u32, u32),
    /// The next cell that each merged one spans, with its text and its last row.
    repeats: BTreeMap<(u32, u32), (String, u32)>,
}

impl Transcript<'_> {
    fn repeat_up_to(&mut self, end: (u32, u32)) -> Result<(), String> {
        while let Some(next) = self.repeats.first_entry().filter(|next| *next.key() < end) {
            let ((row, column), (text, last_row)) = next.remove_entry();
            self.put((row, column), &text)?;
            if row < last_row {
                self.repeats.insert((row + 1, column), (text, last_row));
            }
        }
        Ok(())
    }

    fn put(&mut self, (row, column): (u32, u32), text: &str) -> Result<(), String> {
        if row >= MAX_SIZE.0 || column >= MAX_SIZE.1 {
            return Err(too_large());
        }
        let gap = column - if row > self.at.0 { 0 } else { self.at.1 };
        self.csv.extend(std::iter::repeat_n('\n', (row - self.at.0) as usize));
        self.csv.extend(std::iter::repeat_n(',', gap as usize));
        self.at = (row, column);
        push_cell(&mut self.csv, text);
        check_size(&self.csv, self.sheet)
    }
}

fn too_large() -> String {
    format!("a sheet may have at most {} rows and {} columns", MAX_SIZE.0, MAX_SIZE.1)
}

fn unreadable(error: XlsxError) -> String {
    match error {
        XlsxError::RowNumberOverflow | XlsxError::ColumnNumberOverflow => too_large(),
        other => damaged(other),
    }
}

fn text<'a>(value: &'a DataRef, mark: Option<DecimalMark>) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => Cow::Borrowed(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => decimal(*number, mark).into(),
        DataRef::Bool(truth) => truth.to_string().into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::DateTime(time)
            if time.is_datetime() && (0.0..LAST_DAY).contains(&time.as_f64()) =>
        {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}").into()
        }
        DataRef::DateTime(time) => format!("{} days", time.as_f64()).into(),
    }
}

/// The number of the day after 31 December 9999.
const LAST_DAY: f64 = 2_958_466.0;

/// A number as Excel shows it and saves it to CSV: with 15 digits, so that `=0.1+0.2` is 0.3.
fn decimal(number: f64, mark: Option<DecimalMark>) -> String {
    let shown = if number.fract() == 0.0 {
        number
    } else {
        format!("{number:.14e}").parse().unwrap_or(number)
    };
    with_mark(shown.to_string(), mark)
}
