#![doc = include_str!("../README.md")]

pub use portflow_formats::*;
pub use portflow_saved::*;

/// Each answer as JSON and as a table, the same from every front end.
///
/// A result borrows an answer and the network that gives it names. [`write_json`](results::write_json) writes any of them as the command's
/// `--json` does, and those with a `write_csv` method also have the table that `-o FILE.csv` writes.
///
/// ```
/// use portflow::{Network, Solver};
/// use portflow_io::results::{Infeasible, write_json};
///
/// let mut builder = Network::builder();
/// builder.supply("town", -5..=-5);
/// builder.arc("well", "town", 0..=3);
/// let network = builder.build()?;
/// let witness = Solver::new().flow_range(&network)?.into_result().expect_err("the well is dry");
///
/// let mut json = Vec::new();
/// write_json(&mut json, &Infeasible::new(&network, &witness))?;
/// assert!(json.starts_with(br#"{"feasible":false,"witness":{"nodes":["town"]"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod results {
    #[doc(inline)]
    pub use portflow_ask::released::*;
}
