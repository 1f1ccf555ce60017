//! A table with one node in each row.

use std::collections::HashSet;

use super::header::Keys;
use super::layout::{NO_ROWS, Table};
use super::numbers::Numbers;
use super::rows::Row;
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::nodes::Role;
use crate::draft::quantities::{Owner, owner, value};
use crate::error::{Parsed, Place};
use crate::spelling::{FROM_COLUMN, TO_COLUMN};
use crate::words::{is_total, quoted};

/// Reads a table of nodes. Where the format does not give the column of their ids, the header tells.
pub(crate) fn read(table: &Table, known_id: Option<usize>, draft: &mut Draft) -> Parsed {
    let keys = Keys::new(&table.names);
    let id = known_id.or(keys.node_id()).unwrap_or(0);
    draft.holds_nodes();
    let is_guess = known_id.is_none() && !keys.surely_nodes(draft.options);
    if is_guess {
        draft.warn(format_args!(
            "no columns look like an arc's ends, so this was read as nodes named by {}",
            quoted(&table.names[id])
        ));
    }
    let (cells, in_service) = (Cells::new(table, id, draft), keys.find(&["inservice"]));
    let totals = totals(table, id, draft)?;
    let is_named =
        |row: &Row| !row.cell(id).trim_matches('-').is_empty() && !totals.contains(row.cell(id));
    let (mut seen, mut has_totals) = (HashSet::new(), false);
    let skipped = table.each_datum(&cells.numeric, is_named, |row| {
        let name = row.text(Some(id)).ok_or_else(|| row.fault(id, "the node's id is empty"))?;
        if totals.contains(name) {
            has_totals = true;
            return Ok(());
        }
        let node = draft.named_node(name);
        if !seen.insert(node) {
            let hint = format!(
                "; if the rows are arcs, name their ends with {FROM_COLUMN} and {TO_COLUMN}"
            );
            let hint = if is_guess { &hint } else { "" };
            return Err(row.fault(id, format_args!("two nodes have the id {}{hint}", quoted(name))));
        }
        let is_dead = table.truth(row, in_service)? == Some(false);
        if is_dead {
            draft.close_node(node);
        }
        let fields = cells.fields(row, is_dead, draft)?;
        draft.describe_node(node, &fields)
    })?;
    let skipped = skipped.into_iter().chain(has_totals.then_some("a row of totals was skipped"));
    skipped.for_each(|what| draft.note(what));
    if seen.is_empty() && keys.has_supplies() {
        return Err(table.fault(None, NO_ROWS));
    } else if seen.is_empty() {
        draft.warn(NO_ROWS);
    }
    Ok(())
}

/// The ids that stand for totals. A node may well be called `Total`, so such a row must be the last, or have come before.
fn totals(table: &Table, id: usize, draft: &Draft) -> Parsed<HashSet<String>> {
    let (mut seen, mut totals, mut last) = (HashSet::new(), HashSet::new(), None);
    table.each_row(|row| {
        let name = row.cell(id);
        last =
            (is_total(name) && draft.network().find_node(name).is_none()).then(|| name.to_owned());
        let is_sure =
            |name: &String| name.eq_ignore_ascii_case("subtotal") || !seen.insert(name.clone());
        totals.extend(last.clone().filter(is_sure));
        Ok(())
    })?;
    Ok(totals.into_iter().chain(last).collect())
}

/// Turns a row's cells into fields whose numbers are spelled plainly.
struct Cells<'t> {
    table: &'t Table<'t>,
    roles: Vec<(usize, Role)>,
    numeric: Vec<usize>,
    /// For the numbers on which every answer depends.
    exact: Numbers<'t>,
    /// Apart from those, so that a cost or a quantity never changes how a supply is read.
    others: Numbers<'t>,
}

impl<'t> Cells<'t> {
    fn new(table: &'t Table, id: usize, draft: &Draft) -> Self {
        let (options, names) = (draft.options, table.names.iter().enumerate());
        let named = names.filter(|&(column, name)| column != id && !name.is_empty());
        let roles: Vec<_> = named.map(|(column, name)| (column, Role::of(name, options))).collect();
        let columns = |is_wanted: &dyn Fn(Role) -> bool| -> Vec<usize> {
            roles.iter().filter(|it| is_wanted(it.1)).map(|it| it.0).collect()
        };
        let numeric = columns(&|role| match role {
            Role::Quantity(it) => owner(it) != Owner::Node,
            Role::Attribute | Role::Hub | Role::Supplies | Role::Position { .. } => false,
            _ => true,
        });
        let exact = Numbers::new(table, columns(&|role| role.is_exact(options)), options.decimal);
        let others = Numbers::new(table, numeric.clone(), options.decimal);
        Self { table, roles, numeric, exact, others }
    }

    /// A node that `is_dead` keeps only what describes it.
    fn fields<'r>(
        &'r self,
        row: &'r Row,
        is_dead: bool,
        draft: &mut Draft,
    ) -> Parsed<Vec<Field<'r>>> {
        let mut fields = Vec::with_capacity(self.roles.len());
        for &(column, role) in &self.roles {
            let (key, cell) = (self.table.names[column].as_str(), row.cell(column));
            if cell.is_empty()
                || self.table.is_gap(cell)
                || (is_dead && self.numeric.contains(&column))
            {
                continue;
            }
            let plain =
                |key, value: String, place: Place| Field { key, value: value.into(), place };
            let (key, number) = match role {
                _ if role.is_exact(draft.options) => (key, self.exact.get(row, Some(column))?),
                Role::SupplyCost if draft.options.costs && !cell.starts_with('{') => {
                    (key, draft.read_cost(|| self.others.get(row, Some(column))))
                }
                Role::Quantity(it) if owner(it) != Owner::Node => {
                    let read = || value(it, [key, cell], |text| self.others.read(text));
                    (
                        it.name(),
                        draft
                            .read_quantity(it, || read().map_err(|cause| row.fault(column, cause))),
                    )
                }
                _ => {
                    fields.push(Field { key: key.into(), value: cell.into(), place: row.whole() });
                    continue;
                }
            };
            fields.extend(number.map(|it| plain(key.into(), it.to_string(), row.place(column))));
        }
        self.warn_of_free_supply(row, draft);
        Ok(fields)
    }

    fn warn_of_free_supply(&self, row: &Row, draft: &mut Draft) {
        let column = |wanted: Role| self.roles.iter().find(|it| it.1 == wanted).map(|it| it.0);
        let Some(cost) = column(Role::SupplyCost).filter(|_| draft.options.costs) else { return };
        let mut sizes = [Role::SupplyEnd(1), Role::Supply].into_iter().map(column);
        let produces =
            |it| matches!(self.others.get(row, it), Ok(Some(size)) if size.is_positive());
        if row.cell(cost).is_empty() && sizes.any(produces) {
            let name = quoted(&self.table.names[cost]);
            draft.warn(format_args!("where {name} is empty, the supply is free"));
        }
    }
}
