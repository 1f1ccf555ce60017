//! A table of demands: one in each row, or a matrix.

use std::collections::BTreeSet;

use super::asides::{aside, may_be_aside};
use super::header::Keys;
use super::layout::{NO_ROWS, Table};
use super::matrix::{Entry, each_entry};
use super::numbers::Numbers;
use crate::ReadOptions;
use crate::error::Parsed;
use crate::words::{listed, quoted};

const AMOUNTS: [&str; 10] = [
    "amount", "demand", "trips", "volume", "traffic", "flow", "quantity", "value", "weight",
    "total",
];
/// Beside the usual ends of arcs. The first four are zones.
const ENDS: [[&str; 2]; 6] = [
    ["ozoneid", "dzoneid"],
    ["origtaz", "desttaz"],
    ["otaz", "dtaz"],
    ["fromzone", "tozone"],
    ["orig", "dest"],
    ["o", "d"],
];
/// The columns that tell one matrix of demands from another.
const SLICES: [&str; 12] = [
    "hour",
    "time",
    "period",
    "timeperiod",
    "timeday",
    "step",
    "snapshot",
    "day",
    "date",
    "month",
    "year",
    "scenario",
];

/// Whether a table's ends are zones, which a node table may place at nodes.
pub(crate) fn has_zones(table: &Table) -> bool {
    let keys = Keys::new(&table.names);
    let from = ends(&keys).filter(|_| !table.hints.is_matrix).map(|[from, _]| &keys.0[from]);
    from.is_some_and(|from| ENDS[..4].iter().any(|[zone, _]| zone == from))
}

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

/// How surely a table is one of demands: not at all, or perhaps one of arcs with their traffic, or surely.
pub(crate) fn likeness_to_demands(table: &Table, options: &ReadOptions) -> usize {
    let keys = Keys::new(&table.names);
    let has = |amounts: &[&str]| ends(&keys).is_some() && keys.find(amounts).is_some();
    match keys.has_capacity(options) {
        _ if table.hints.is_matrix => 3,
        false if has(&AMOUNTS[..4]) => 3,
        false if has(&AMOUNTS) => 2,
        _ => usize::from(has(&AMOUNTS[..4])),
    }
}

/// Visits each demand, and says what was skipped or chosen.
pub(crate) fn each_demand(
    table: &Table,
    options: &ReadOptions,
    visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<Vec<String>> {
    if table.hints.is_matrix {
        let has_totals = each_entry(table, options, visit)?;
        return Ok(Vec::from_iter(has_totals.then(|| "the totals were skipped".to_owned())));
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
) -> Parsed<Vec<String>> {
    let columns = [from, to, amount_column(table, [from, to])?];
    let numbers = Numbers::new(table, vec![columns[2]], options.decimal);
    let (keys, mut remarks) = (Keys::new(&table.names), BTreeSet::new());
    let slices: Vec<_> = SLICES.iter().filter_map(|key| keys.find(&[key])).collect();
    let mut first_slice: Option<Vec<String>> = None;
    table.each_row(|row| {
        if may_be_aside([from, to].map(|end| row.cell(end)), row.cell(columns[2]))
            && let Some(note) = aside(table, row, [from, to], None, Some(columns[2]))
        {
            remarks.insert(note.to_owned());
            return Ok(());
        }
        let first = first_slice
            .get_or_insert_with(|| slices.iter().map(|&it| row.cell(it).to_owned()).collect());
        if let Some((&slice, _)) =
            slices.iter().zip(first).find(|(it, first)| row.cell(**it) != **first)
        {
            let name = quoted(&table.names[slice]);
            remarks.insert(format!(
                "{name} was not used: the demands of all its values were added up"
            ));
        }
        let needed = if row.cell(from) == row.cell(to) { &columns[..2] } else { &columns[..] };
        if let Some(&empty) = needed.iter().find(|&&it| row.cell(it).is_empty()) {
            return Err(row.fault(empty, format_args!("{} is empty", quoted(&table.names[empty]))));
        }
        let amount = numbers.get(row, Some(columns[2]))?.unwrap_or_default();
        visit(Entry {
            ends: [row.cell(from), row.cell(to)],
            amount,
            place: &|at| row.place(columns[at]),
        })
    })?;
    if first_slice.is_none() {
        return Err(table.fault(None, NO_ROWS));
    }
    let is_rival = |&column: &usize| column != columns[2] && AMOUNTS.contains(&&*keys.0[column]);
    let rivals = listed((0..table.names.len()).filter(is_rival).map(|it| &table.names[it]));
    if !rivals.is_empty() {
        let taken = quoted(&table.names[columns[2]]);
        remarks.insert(format!(
            "the amounts are {taken}, and not {rivals}; the name `amount` chooses a column"
        ));
    }
    Ok(remarks.into_iter().collect())
}
