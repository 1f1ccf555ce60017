#![doc = include_str!("../README.md")]

mod draft;
mod error;
mod format;
mod formats;
#[doc(hidden)]
pub mod internal;
#[doc(hidden)]
mod json;
mod naming;
mod number;
mod options;
mod read;
mod rounding;
mod source;
mod spelling;
mod table;
mod words;
mod write;

pub use draft::{Domain, Snapshot};
pub use error::{ReadError, WriteError};
pub use format::Format;
pub use naming::{
    edit_arcs, edit_elements, find_arc, find_arc_and_way, find_arcs, find_node, find_nodes,
    mark_reliable, node_label,
};
pub use number::json_amount;
pub use options::{DecimalMark, ReadOptions};
pub use read::{
    Assignments, Demands, Pairs, Reading, read_assignments, read_demands, read_network, read_pairs,
};
pub use read::{read_dispatch, read_keys};
pub use read::{read_outage_rates, read_series};
pub use source::Source;
pub use spelling::{ReadOption, Spelling};
pub use table::{Cell, TableWriter};
pub use write::{write_atomically, write_network};
