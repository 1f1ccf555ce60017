//! Checking a workbook's zip archive before any of it is parsed, so that a small file cannot take much memory.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::damaged;
use crate::Source;

/// The most that a workbook may unpack to.
const MAX_BYTES: u64 = 512 << 20;
pub(super) const MAX_SHEETS: usize = 256;
/// The parts that are held in memory, where they take many times their size, and the most that each may unpack to.
const HELD_PARTS: [(&str, u64); 4] = [
    ("sharedstrings.xml", 128 << 20),
    ("styles.xml", 8 << 20),
    ("workbook.xml", 8 << 20),
    (".rels", 8 << 20),
];

pub(super) fn check(bytes: &[u8]) -> Result<(), String> {
    let other =
        "this is a zip archive, and no .xlsx workbook: unpack it, or save it as .xlsx or CSV";
    let mut archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|_| "this is a workbook or a zip archive that is cut short or damaged")?;
    let past = |what: &str, limit: u64| {
        format!("{what} past the limit of {} MiB when unpacked: save the sheet as CSV", limit >> 20)
    };
    let limit = (bytes.len() as u64 * Source::MAX_EXPANSION).clamp(64 << 20, MAX_BYTES);
    let (mut total, mut is_workbook) = (0_u64, false);
    for position in 0..archive.len() {
        let part = archive.by_index_raw(position).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        is_workbook |= name.ends_with("workbook.xml");
        total = total.saturating_add(part.size());
        if let Some((end, most)) =
            HELD_PARTS.iter().find(|(end, most)| name.ends_with(end) && part.size() > *most)
        {
            return Err(past(&format!("the workbook's `{end}` is"), *most));
        }
    }
    if !is_workbook {
        return Err(other.to_owned());
    }
    if total > limit {
        return Err(past("the workbook is", limit));
    }
    // The sizes so far are only what the archive claims.
    (0..archive.len()).try_for_each(|position| {
        let part = archive.by_index(position).map_err(damaged)?;
        let size = part.size();
        match io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged)? {
            unpacked if unpacked > size => Err(damaged("a part is larger than it claims")),
            _ => Ok(()),
        }
    })
}
