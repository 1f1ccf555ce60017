//! Tables. Whatever format one comes from, its rows become arcs, nodes, demands or assignments here.

mod arcs;
mod asides;
mod breaks;
mod columns;
mod demands;
mod details;
mod gmns;
mod header;
mod keyed;
mod layout;
mod matrix;
mod nodes;
mod numbering;
mod numbers;
mod quantities;
mod rows;
pub(crate) mod writer;

pub(crate) use arcs::read as read_arcs;
pub(crate) use asides::{aside, is_unit};
pub(crate) use demands::{
    each_demand, ends as demand_ends, has_zones, likeness_to_demands, open_demands,
};
pub(crate) use header::{Keys, Kind, kind_of};
pub(crate) use keyed::VisitRecord;
pub(crate) use layout::{Capacity, NO_ROWS, Table};
pub(crate) use matrix::{Entry, MAX_MATRIX_SIDE, assume as assume_matrix, too_wide};
pub(crate) use nodes::read as read_nodes;
pub(crate) use numbers::{Numbers, looks_numeric};
pub(crate) use quantities::QuantityColumns;
pub(crate) use rows::Row;
pub use writer::{Cell, TableWriter};

use crate::ReadOptions;
use crate::draft::Draft;
use crate::error::Parsed;

/// Finds the header of a table of arcs or of nodes, or of a matrix.
pub(crate) fn open<'a>(text: &'a str, is_sheet: bool, options: &ReadOptions) -> Parsed<Table<'a>> {
    let table = Table::open(text, is_sheet, |names| kind_of(names, options) as usize)?;
    let is_sure = Keys::new(&table.names).usual_ends().any(|ends| ends.contains(&0));
    Ok(if is_sure { None } else { matrix::open(text, is_sheet) }.unwrap_or(table))
}

/// Reads a table of arcs or of nodes, or a matrix.
pub(crate) fn read(mut table: Table, draft: &mut Draft) -> Parsed {
    // GMNS lists `NaN` as a missing value.
    table.hints.has_nan_gaps |= Keys::new(&table.names).find(&["fromnodeid", "nodeid"]).is_some();
    match kind_of(&table.names, draft.options) {
        _ if table.hints.is_matrix => matrix::read(&table, draft),
        Kind::Nodes => nodes::read(&table, None, draft),
        _ => arcs::read(&table, draft, |_, _, _| Ok(())),
    }
}
