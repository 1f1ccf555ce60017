//! A table of demands: one in each row, or a matrix.

use super::columns::Keys;
use super::matrix::{Entry, each_entry};
use super::numbers::Numbers;
use super::rows::Table;
use crate::ReadOptions;
use crate::error::Parsed;
use crate::words::{is_total, listed, quoted};

const AMOUNTS: [&str; 9] =
    ["amount", "demand", "trips", "volume", "traffic", "flow", "quantity", "value", "weight"];
/// Beside the usual ends of arcs.
const ENDS: [[&str; 2]; 4] =
    [["ozoneid", "dzoneid"], ["fromzone", "tozone"], ["orig", "dest"], ["o", "d"]];

fn ends(keys: &Keys) -> Option<[usize; 2]> {
    let zones = ENDS.iter().find_map(|[from, to]| Some([keys.find(&[from])?, keys.find(&[to])?]));
    keys.usual_ends().next().or(zones)
}

/// Visits each demand, and gives a warning if there is one. `is_node` tells a matrix's header from a title.
pub(crate) fn each_demand(
    text: &str,
    options: &ReadOptions,
    is_node: impl Fn(&str) -> bool,
    visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<Option<String>> {
    let is_matrix = |names: &[String]| {
        let filled = || names.iter().skip(1).filter(|name| !name.is_empty());
        2 * filled().filter(|name| is_node(name)).count() >= filled().count().max(1)
    };
    // Nodes may be called `u` and `v`, so ends without an amount do not outrank a matrix.
    let score = |names: &[String]| match ends(&Keys::new(names)) {
        Some(ends)
            if ends.iter().any(|&it| !is_node(&names[it]))
                || Keys::new(names).find(&AMOUNTS).is_some() =>
        {
            2
        }
        _ => usize::from(is_matrix(names)),
    };
    let table = Table::open(text, score)?;
    let has_totals = match ends(&Keys::new(&table.names)) {
        Some(ends) if score(&table.names) == 2 => each_row(&table, ends, options, visit)?,
        _ if is_matrix(&table.names) && !is_node(&table.names[0]) => {
            each_entry(&table, options, visit)?
        }
        _ => {
            return Err(table.fault(None, "demands need the header `from,to,amount`, or a matrix with the network's nodes across the top and down the side"));
        }
    };
    Ok(has_totals.then(|| "the totals were skipped".to_owned()))
}

fn amount_column(table: &Table, ends: [usize; 2]) -> Parsed<usize> {
    let names = &table.names;
    let others: Vec<_> =
        (0..names.len()).filter(|it| !ends.contains(it) && !names[*it].is_empty()).collect();
    let only = others.first().copied().filter(|_| others.len() == 1);
    Keys::new(names).find(&AMOUNTS).or(only).ok_or_else(|| {
        table.fault(
            None,
            format_args!(
                "no column is called `amount` or `demand`. The columns are {}",
                listed(names)
            ),
        )
    })
}

fn each_row(
    table: &Table,
    [from, to]: [usize; 2],
    options: &ReadOptions,
    mut visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<bool> {
    let columns = [from, to, amount_column(table, [from, to])?];
    let numbers = Numbers::new(table, vec![columns[2]], options.decimal);
    let mut has_totals = false;
    table.each_row(|row| {
        let empty = columns.into_iter().find(|&it| row.cell(it).is_empty());
        if empty.is_some() && (0..row.len()).any(|it| is_total(row.cell(it))) {
            has_totals = true;
            return Ok(());
        }
        if let Some(empty) = empty {
            return Err(row.fault(empty, format_args!("{} is empty", quoted(&table.names[empty]))));
        }
        let amount = numbers.get(row, Some(columns[2]))?.unwrap_or_default();
        visit(Entry {
            ends: [row.cell(from), row.cell(to)],
            amount,
            place: &|at| row.place(columns[at]),
        })
    })?;
    Ok(has_totals)
}
