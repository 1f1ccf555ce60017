#![doc = include_str!("../README.md")]

mod draft;
mod error;
mod format;
mod formats;
mod json;
mod naming;
mod number;
mod options;
mod read;
pub mod results;
mod saved;
mod source;
mod table;
mod words;
mod write;

pub use draft::{Domain, Snapshot};
pub use error::{ReadError, WriteError};
pub use format::Format;
pub use naming::*;
pub use number::json_amount;
pub use options::{DecimalMark, ReadOptions};
pub use read::{
    Assignments, Demands, Pairs, Reading, read_assignments, read_demands, read_network, read_pairs,
};
pub use saved::*;
pub use source::Source;
pub use table::{Cell, TableWriter};
pub use write::*;
