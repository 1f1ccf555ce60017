//! A table with nodes down its side and across its top, and an amount for each pair.

use std::collections::HashSet;

use portflow_number::Amount;

use super::layout::Table;
use super::numbers::Numbers;
use crate::ReadOptions;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, Place};
use crate::number::amount;
use crate::words::{is_total, quoted};

/// The most rows or columns of a matrix that is written out in full: its entries are then as many as a network's arcs.
pub(crate) const MAX_MATRIX_SIDE: usize = 1 << 14;

pub(crate) fn too_wide() -> String {
    format!(
        "a matrix that is written out in full may have at most {MAX_MATRIX_SIDE} rows and columns: list its arcs instead"
    )
}

/// Takes the first row that is wide enough as a header of nodes, whatever the rows start with.
pub(crate) fn assume(text: &str, is_sheet: bool) -> Parsed<Table<'_>> {
    let is_wide =
        |names: &[String]| names.iter().skip(1).filter(|name| !name.is_empty()).count() > 1;
    let mut table = Table::open(text, is_sheet, |names| usize::from(is_wide(names)))?;
    table.hints.is_matrix = true;
    Ok(table)
}

/// Finds a header of nodes, if every row starts with one of them.
pub(super) fn open(text: &str, is_sheet: bool) -> Option<Table<'_>> {
    let table = assume(text, is_sheet).ok()?;
    let (corner, nodes) = table.names.split_first()?;
    let nodes: HashSet<&str> = nodes.iter().map(String::as_str).collect();
    // A first row of data would start with a node or a number.
    if !corner.is_empty() && (nodes.contains(corner.as_str()) || amount(corner).is_ok()) {
        return None;
    }
    let (mut known, mut is_foreign) = (HashSet::<&str>::new(), false);
    // A faulty row is reported when reading reaches it.
    _ = table.each_row(|row| {
        known.extend(nodes.get(row.cell(0)).copied().filter(|node| !node.is_empty()));
        is_foreign = !nodes.contains(row.cell(0)) && !is_total(row.cell(0));
        if is_foreign || known.len() > MAX_MATRIX_SIDE {
            Err(Fault::whole("the look ahead is over"))
        } else {
            Ok(())
        }
    });
    (known.len() > 1 && !is_foreign).then_some(table)
}

/// Reads each entry as an arc from its row's node to its column's.
pub(super) fn read(table: &Table, draft: &mut Draft) -> Parsed {
    draft.begin_matrix();
    for name in table
        .names
        .iter()
        .skip(1)
        .take(MAX_MATRIX_SIDE)
        .filter(|it| !it.is_empty() && !is_total(it))
    {
        draft.named_node(name);
    }
    let has_totals = each_entry(table, draft.options, |Entry { ends, amount, place }| {
        let [from, to] = ends.map(|name| draft.named_node(name));
        let bounds =
            draft.bounds(None, amount, false).map_err(|cause| Fault::at(place(2), cause))?;
        draft.builder.arc(from, to, bounds);
        Ok(())
    })?;
    if has_totals {
        draft.note("the totals were skipped");
    }
    Ok(())
}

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
    if columns.len() > MAX_MATRIX_SIDE {
        return Err(table.fault(None, too_wide()));
    }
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
        if row.len() < columns.last().map_or(0, |last| last + 1) && !table.hints.is_ragged {
            return Err(row.fault(
                row.len(),
                format_args!(
                    "this row has {} cells, and the header has {}",
                    row.len(),
                    names.len()
                ),
            ));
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
