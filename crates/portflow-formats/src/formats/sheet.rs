//! A table that is copied out of a container as CSV, with a line for each row, and is then read as any other.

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
