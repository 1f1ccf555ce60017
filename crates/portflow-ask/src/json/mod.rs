//! What the results for programs share.

pub(crate) mod flows;
pub(crate) mod geojson;
mod infeasible;
pub(crate) mod open_object;
pub(crate) mod pieces;
pub(crate) mod tree;

use std::io::{self, BufWriter, Write};

pub use infeasible::Infeasible;
use serde::Serialize;

/// Writes a result as one line of JSON. The output is buffered.
///
/// # Errors
/// If the output fails.
pub fn write_json(output: impl Write, result: &impl Serialize) -> io::Result<()> {
    let mut buffered = BufWriter::new(output);
    serde_json::to_writer(&mut buffered, result)?;
    writeln!(buffered)?;
    buffered.flush()
}
