//! A sheet's cells as CSV.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{DataRef, Xlsx, XlsxError};

use super::damaged;
use crate::DecimalMark;
use crate::words::quoted;

/// The most text that a sheet may hold. One string can fill any number of cells, so the archive's size does not bound it.
const MAX_TEXT: usize = 256 << 20;
/// Excel's own limits on rows and columns.
const MAX_SIZE: (u32, u32) = (1 << 20, 1 << 14);

pub(super) fn as_csv(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    mark: Option<DecimalMark>,
) -> Result<String, String> {
    let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut csv, mut at, mut last) = (String::new(), (0, 0), None);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
        let text = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => "a formula with no saved value".into(),
            value => text(value, mark),
        };
        if text.is_empty() {
            continue;
        }
        let (row, column) = cell.pos;
        if row >= MAX_SIZE.0 || column >= MAX_SIZE.1 {
            return Err(too_large());
        }
        if last.replace(cell.pos) >= Some(cell.pos) {
            return Err(damaged("its cells are out of order"));
        }
        let gap = column - if row > at.0 { 0 } else { at.1 };
        csv.push_str(&"\n".repeat((row - at.0) as usize));
        csv.push_str(&",".repeat(gap as usize));
        at = cell.pos;
        if text.contains(['"', ',', '\n', '\r']) {
            csv.extend([
                "\"",
                &text.replace("\r\n", " ").replace(['\n', '\r'], " ").replace('"', "\"\""),
                "\"",
            ]);
        } else {
            csv.push_str(&text);
        }
        if csv.len() > MAX_TEXT {
            return Err(format!(
                "the sheet {} is past the limit of {} MiB of text",
                quoted(sheet),
                MAX_TEXT >> 20
            ));
        }
    }
    Ok(csv)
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
    let text = shown.to_string();
    match mark {
        Some(DecimalMark::Comma) => text.replace('.', ","),
        // Beside text with decimal commas, `1.234` could be taken for thousands.
        None if text.bytes().nth_back(3) == Some(b'.') && (1.0..1000.0).contains(&shown.abs()) => {
            text + "0"
        }
        _ => text,
    }
}
