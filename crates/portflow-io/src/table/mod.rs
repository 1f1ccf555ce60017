//! Tables, as spreadsheets and other programs save them.

mod arcs;
mod assignments;
mod breaks;
mod columns;
mod demands;
mod details;
mod matrix;
mod nodes;
mod numbers;
mod rows;
pub(crate) mod writer;

pub use assignments::{Assignments, read_assignments};
use columns::{Kind, kind_of};
pub(crate) use demands::each_demand;
pub(crate) use matrix::Entry;
use rows::Table;
pub use writer::{Cell, TableWriter};

use crate::draft::Draft;
use crate::error::Parsed;

/// Reads a table of arcs or of nodes.
pub(crate) fn read(text: &str, draft: &mut Draft) -> Parsed {
    let options = draft.options;
    let table = Table::open(text, |names| kind_of(names, options) as usize)?;
    match kind_of(&table.names, options) {
        Kind::Nodes => nodes::read(&table, draft),
        _ => arcs::read(&table, draft),
    }
}
