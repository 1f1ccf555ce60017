//! A table of demands: one in each row, or a matrix.

use super::asides::{aside, may_be_aside};
use super::header::Keys;
use super::layout::Table;
use super::matrix::{Entry, each_entry};
use super::numbers::Numbers;
use crate::ReadOptions;
use crate::error::Parsed;
use crate::words::{listed, quoted};

const AMOUNTS: [&str; 9] =
    ["amount", "demand", "trips", "volume", "traffic", "flow", "quantity", "value", "weight"];
/// Beside the usual ends of arcs.
const ENDS: [[&str; 2]; 4] =
    [["ozoneid", "dzoneid"], ["fromzone", "tozone"], ["orig", "dest"], ["o", "d"]];

pub(crate) fn ends(keys: &Keys) -> Option<[usize; 2]> {
    let zones = ENDS.iter().find_map(|[from, to]| Some([keys.find(&[from])?, keys.find(&[to])?]));
    keys.usual_ends().next().or(zones)
}

/// Finds the header of a table of demands. `is_node` tells a matrix's header from a title.
pub(crate) fn open_demands<'a>(
    text: &'a str,
    is_sheet: bool,
    is_node: impl Fn(&str) -> bool,
) -> Parsed<Table<'a>> {
    /// Enough of a row's cells to tell whether they are nodes.
    const SAMPLE: usize = 16;
    let is_matrix = |names: &[String]| {
        let filled = || names.iter().skip(1).filter(|name| !name.is_empty()).take(SAMPLE);
        2 * filled().filter(|name| is_node(name)).count() >= filled().count().max(1)
            && !is_node(&names[0])
    };
    // Nodes may be called `u` and `v`, so such ends need an amount to outrank a matrix.
    let has_ends = |names: &[String]| {
        let keys = Keys::new(names);
        ends(&keys).is_some_and(|ends| {
            keys.find(&AMOUNTS).is_some() || ends.iter().any(|&it| !is_node(&names[it]))
        })
    };
    let score = |names: &[String]| if has_ends(names) { 2 } else { usize::from(is_matrix(names)) };
    let mut table = Table::open(text, is_sheet, score)?;
    table.hints.is_matrix = score(&table.names) == 1;
    Ok(table)
}

/// Whether a table is surely one of demands, and not of arcs.
pub(crate) fn is_about_demands(table: &Table) -> bool {
    let keys = Keys::new(&table.names);
    table.hints.is_matrix || (ends(&keys).is_some() && keys.find(&AMOUNTS[..4]).is_some())
}

/// Visits each demand, and says what was skipped.
pub(crate) fn each_demand(
    table: &Table,
    options: &ReadOptions,
    visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<Option<&'static str>> {
    if table.hints.is_matrix {
        return Ok(each_entry(table, options, visit)?.then_some("the totals were skipped"));
    }
    let cause = "demands need the header `from,to,amount`, or a matrix with the network's nodes across the top and down the side";
    each_row(
        table,
        ends(&Keys::new(&table.names)).ok_or_else(|| table.fault(None, cause))?,
        options,
        visit,
    )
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
) -> Parsed<Option<&'static str>> {
    let columns = [from, to, amount_column(table, [from, to])?];
    let numbers = Numbers::new(table, vec![columns[2]], options.decimal);
    let mut skipped = None;
    table.each_row(|row| {
        if may_be_aside([from, to].map(|end| row.cell(end)), row.cell(columns[2]))
            && let Some(note) = aside(row, [from, to], None, Some(columns[2]))
        {
            skipped = Some(note);
            return Ok(());
        }
        if let Some(empty) = columns.into_iter().find(|&it| row.cell(it).is_empty()) {
            return Err(row.fault(empty, format_args!("{} is empty", quoted(&table.names[empty]))));
        }
        let amount = numbers.get(row, Some(columns[2]))?.unwrap_or_default();
        visit(Entry {
            ends: [row.cell(from), row.cell(to)],
            amount,
            place: &|at| row.place(columns[at]),
        })
    })?;
    Ok(skipped)
}
