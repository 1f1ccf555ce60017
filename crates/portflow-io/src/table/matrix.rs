//! A table with nodes down its side and across its top, and an amount for each pair.

use std::collections::HashSet;

use portflow_number::Amount;

use super::numbers::Numbers;
use super::rows::Table;
use crate::ReadOptions;
use crate::error::{Parsed, Place};
use crate::words::{is_total, quoted};

/// An amount from one node to another.
pub(crate) struct Entry<'a> {
    pub(crate) ends: [&'a str; 2],
    pub(crate) amount: Amount,
    /// Where the first end, the second end or the amount is: 0, 1 or 2.
    pub(crate) place: &'a dyn Fn(usize) -> Place,
}

/// Visits each entry that is not empty or zero, and says whether a last row or column of totals was skipped.
pub(super) fn each_entry(
    table: &Table,
    options: &ReadOptions,
    mut visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<bool> {
    let names = &table.names;
    let mut columns: Vec<_> = (1..names.len()).filter(|&it| !names[it].is_empty()).collect();
    let mut has_totals = columns.pop_if(|&mut last| is_total(&names[last])).is_some();
    let mut seen = HashSet::new();
    if let Some(&twin) = columns.iter().find(|&&it| !seen.insert(&names[it])) {
        return Err(
            table.fault(Some(twin), format_args!("two columns are named {}", quoted(&names[twin])))
        );
    }
    let numbers = Numbers::new(table, columns.clone(), options.decimal);
    let mut rows = HashSet::new();
    table.each_row(|row| {
        let from = row.text(Some(0)).ok_or_else(|| row.fault(0, "the row's node is missing"))?;
        if is_total(from) && !seen.contains(&from.to_owned()) {
            has_totals = true;
            return Ok(());
        }
        if !rows.insert(from.to_owned()) {
            return Err(row.fault(0, format_args!("two rows are named {}", quoted(from))));
        }
        // People put a dash where a node meets itself.
        let filled = columns.iter().take_while(|&&it| it < row.len());
        for &column in filled.filter(|&&it| !matches!(row.cell(it), "-" | "–" | "—")) {
            let Some(amount) = numbers.get(row, Some(column))?.filter(|it| !it.is_zero()) else {
                continue;
            };
            let place = |at| match at {
                0 => row.place(0),
                1 => table.place(Some(column)),
                _ => row.place(column),
            };
            visit(Entry { ends: [from, &names[column]], amount, place: &place })?;
        }
        Ok(())
    })?;
    Ok(has_totals)
}
