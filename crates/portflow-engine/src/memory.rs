//! What tables take in memory.

use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::with_weight;

/// A merge holds its two parts, a copy of one in another layout, and its result.
const TABLES_IN_A_MERGE: u64 = 4;

/// The bytes that merging tables of `width` variables takes.
pub(crate) fn merging_bytes(width: u32, entry_bytes: u64) -> u64 {
    (TABLES_IN_A_MERGE * entry_bytes).saturating_mul(entries(width))
}

/// The most variables that tables may have for their merge to fit in `bytes`.
pub fn widest_table(bytes: u64, entry_bytes: u64) -> u32 {
    (bytes / (TABLES_IN_A_MERGE * entry_bytes)).max(1).ilog2()
}

/// The bytes of a finished table over `terminals`, as exact amounts.
pub(crate) fn result_bytes<W: Weight>(terminals: usize, units: &Units<W>) -> u64 {
    units.amount_bytes().saturating_mul(entries(terminals as u32))
}

/// The bytes that finishing that table takes: the integers that it is read from may be held in two orders.
pub(crate) fn finishing_bytes<W: Weight>(terminals: usize, units: &Units<W>) -> u64 {
    (units.amount_bytes() + 2 * units.weight_bytes()).saturating_mul(entries(terminals as u32))
}

/// The bytes of a finished table over `terminals`, and the most that finishing it takes.
pub(crate) fn table_bytes(terminals: usize, scale: &Scale) -> [u64; 2] {
    with_weight!(scale.width(), W => {
        let units = scale.saturating_units::<W>();
        [result_bytes(terminals, &units), finishing_bytes(terminals, &units)]
    })
}

fn entries(width: u32) -> u64 {
    1_u64.checked_shl(width).unwrap_or(u64::MAX)
}

/// A number of bytes as a person reads it.
pub fn size(bytes: u64) -> String {
    let step = bytes.max(1).ilog2() / 10;
    let unit = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][step as usize];
    let amount = format!("{:.1}", bytes as f64 / (1_u64 << (10 * step)) as f64);
    format!("{} {unit}", amount.trim_end_matches(".0"))
}
