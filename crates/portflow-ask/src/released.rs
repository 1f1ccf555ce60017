//! The results by themselves, as `portflow_io::results` was released. An [`Answer`](crate::Answer) also has `model`.

use std::io::{self, Write};

use portflow_formats::WriteError;
pub use serde::Serialize;

use crate::form::Forms;
pub use crate::json::{Infeasible, write_json};
pub use crate::questions::between::PairFlowsResult;
pub use crate::questions::check::CheckResult;
pub use crate::questions::compare::CompareResult;
pub use crate::questions::cost::{CostResult, CostRowsResult, CurveResult};
pub use crate::questions::cuts::{CutTreeResult, WeakestCutResult};
pub use crate::questions::flow::FlowResult;
pub use crate::questions::outages::{LossKind, OutagesResult};
pub use crate::questions::plan::PlanResult;
pub use crate::questions::route::{RouteResult, UnroutableResult};
pub use crate::questions::serve::{RowName, ServeResult, ServeRowsResult};
pub use crate::questions::upgrades::UpgradesResult;

/// Gives results the methods that they were released with, since [`Forms`] is private.
macro_rules! methods {
    (tables: $($table:ident),*; tables and maps: $($map:ident),*) => {
        $(methods!(@table $table);)*
        $(
            methods!(@table $map);
            impl $map<'_> {
                /// Writes the result on a map, as GeoJSON.
                ///
                /// # Errors
                /// If no node has a position, the result has only a value, or the output fails.
                pub fn write_geojson(&self, mut output: impl Write) -> Result<(), WriteError> {
                    self.map(&mut output)
                }
            }
        )*
    };
    (@table $result:ident) => {
        impl $result<'_> {
            /// Writes the result's main list as a table.
            ///
            /// # Errors
            /// If the output fails.
            pub fn write_csv(&self, mut output: impl Write) -> io::Result<()> {
                self.table(&mut output)
            }
        }
    };
}

methods! {
    tables: CheckResult, CostRowsResult, CurveResult, CutTreeResult, PairFlowsResult, ServeRowsResult, WeakestCutResult;
    tables and maps: CostResult, FlowResult, OutagesResult, RouteResult, ServeResult, UpgradesResult
}
