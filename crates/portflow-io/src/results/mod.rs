//! Each answer as JSON and as a table, the same from every front end.
//!
//! A result borrows an answer and the network that gives it names. [`write_json`] writes any of them as the command's
//! `--json` does, and those with a `write_csv` method also have the table that `-o FILE.csv` writes.
//!
//! ```
//! use portflow::{Network, Solver};
//! use portflow_io::results::{Infeasible, write_json};
//!
//! let mut builder = Network::builder();
//! builder.supply("town", -5..=-5);
//! builder.arc("well", "town", 0..=3);
//! let network = builder.build()?;
//! let witness = Solver::new().flow_range(&network)?.into_result().expect_err("the well is dry");
//!
//! let mut json = Vec::new();
//! write_json(&mut json, &Infeasible::new(&network, &witness))?;
//! assert!(json.starts_with(br#"{"feasible":false,"witness":{"nodes":["town"]"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod compare;
mod cost;
mod cuts;
mod flow;
mod geojson;
mod infeasible;
mod outages;
mod pieces;
mod plan;
mod prepared;
mod route;
mod serve;

use std::io::{self, BufWriter, Write};

pub use serde::Serialize;

pub use check::CheckResult;
pub use compare::CompareResult;
pub use cost::{CostResult, CostRowsResult, CurveResult};
pub use cuts::{CutTreeResult, WeakestCutResult};
pub use flow::FlowResult;
pub use infeasible::Infeasible;
pub use outages::{LossKind, OutagesResult, UpgradesResult};
pub use plan::PlanResult;
pub use prepared::PairFlowsResult;
pub use route::{RouteResult, UnroutableResult};
pub use serve::{RowName, ServeResult, ServeRowsResult};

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
