//! What the results for programs share.

pub(crate) mod cost_rows;
pub(crate) mod flows;
pub(crate) mod geojson;
mod infeasible;
pub(crate) mod open_object;
pub(crate) mod pieces;
pub(crate) mod tree;

use std::io::{self, BufWriter, Write};

pub use infeasible::Infeasible;
pub(crate) use infeasible::WitnessJson;
use portflow::Amount;
use portflow_formats::internal::{decimals, rounded};
use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter};

/// Writes a result as one line of JSON. The output is buffered.
///
/// # Errors
/// If the output fails.
pub fn write_json(output: impl Write, result: &impl Serialize) -> io::Result<()> {
    let mut buffered = BufWriter::new(output);
    result.serialize(&mut serde_json::Serializer::with_formatter(&mut buffered, Rounding))?;
    writeln!(buffered)?;
    buffered.flush()
}

/// Rounds floats as exact amounts are.
struct Rounding;

impl Formatter for Rounding {
    fn write_f64<W: ?Sized + Write>(&mut self, output: &mut W, float: f64) -> io::Result<()> {
        match decimals().and_then(|_| Amount::try_from(float).ok()) {
            Some(amount) => write!(output, "{}", rounded(&amount)),
            None => CompactFormatter.write_f64(output, float),
        }
    }
}
