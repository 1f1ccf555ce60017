//! A table with one node in each row.

use std::collections::HashSet;

use super::header::Keys;
use super::layout::Table;
use super::numbers::Numbers;
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::nodes::Role;
use crate::error::Parsed;
use crate::words::{is_total, quoted};

/// Reads a table of nodes. Where the format does not give the column of their ids, the header tells.
pub(crate) fn read(table: &Table, known_id: Option<usize>, draft: &mut Draft) -> Parsed {
    let options = draft.options;
    let keys = Keys::new(&table.names);
    let id = known_id.or(keys.node_id()).unwrap_or(0);
    draft.holds_nodes();
    if known_id.is_none() && !keys.surely_nodes(options) {
        draft.warn(format_args!(
            "no columns look like an arc's ends, so this was read as nodes named by {}",
            quoted(&table.names[id])
        ));
    }
    let others: Vec<_> =
        (0..table.names.len()).filter(|&it| it != id && !table.names[it].is_empty()).collect();
    let is_exact = |&column: &usize| Role::of(&table.names[column], options).is_exact(options);
    let exact: Vec<_> = others.iter().copied().filter(is_exact).collect();
    let numbers = Numbers::new(table, exact.clone(), options.decimal);
    let mut seen = HashSet::new();
    table.each_row(|row| {
        let name = row.text(Some(id)).ok_or_else(|| row.fault(id, "the node's id is empty"))?;
        if is_total(name) && draft.network().find_node(name).is_none() && is_last(table, seen.len())
        {
            draft.note("a row of totals was skipped");
            return Ok(());
        }
        let node = draft.named_node(name);
        if !seen.insert(node) {
            return Err(row.fault(id, format_args!("two nodes have the id {}", quoted(name))));
        }
        let field = |&column: &usize| {
            let (value, place) =
                match numbers.get(row, Some(column).filter(|it| exact.contains(it)))? {
                    Some(value) => (value.to_string().into(), row.place(column)),
                    None if table.is_gap(row.cell(column)) => ("".into(), row.whole()),
                    None => (row.cell(column).into(), row.whole()),
                };
            Ok(Field { key: table.names[column].as_str().into(), value, place })
        };
        draft.describe_node(node, &others.iter().map(field).collect::<Parsed<Vec<_>>>()?)
    })
}

/// Whether the row at this position is the last.
fn is_last(table: &Table, position: usize) -> bool {
    let mut count = 0;
    let counted = table.each_row(|_| {
        count += 1;
        Ok(())
    });
    counted.is_ok() && count == position + 1
}
