//! Why demands were not routed.

use portflow_graph::Field;
use portflow_number::Amount;

use crate::Error;

/// Why [`Solver::route`](crate::Solver::route) refused. Demands that do not fit are no error: see
/// [`Unroutable`](crate::Unroutable).
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum RouteError {
    /// An arc must carry something.
    #[error(
        "the arc `{arc}` has the bounds {bounds} and so must carry flow, but routing needs every arc to allow 0"
    )]
    #[non_exhaustive]
    ForcedFlow {
        /// The arc, as it displays.
        arc: String,
        /// Its bounds, as they display.
        bounds: String,
    },
    /// An arc's cost is not one finite price, of zero or more, for each open direction.
    #[error("the arc `{arc}` has {fault}, but routing needs a price of 0 or more for each unit")]
    #[non_exhaustive]
    Cost {
        /// The arc, as it displays.
        arc: String,
        /// What its cost is instead.
        fault: &'static str,
    },
    /// A demand is negative or infinite.
    #[error(
        "the demand from `{from}` to `{to}` is {amount}, but it must be finite and not negative"
    )]
    #[non_exhaustive]
    Demand {
        /// The name of its origin.
        from: String,
        /// The name of its destination.
        to: String,
        /// Its amount.
        amount: Amount,
    },
    /// An equilibrium was asked for, and an open arc has no travel time.
    #[error(
        "the arc `{arc}` has no `time`, but an equilibrium needs the travel time of every open arc"
    )]
    #[non_exhaustive]
    NoTime {
        /// The arc, as it displays.
        arc: String,
    },
    /// A term of an arc's travel time is negative or infinite.
    #[error("the `{field}` of the arc `{arc}` is {value}, but it must be finite and not negative")]
    #[non_exhaustive]
    Field {
        /// The arc, as it displays.
        arc: String,
        /// Which term.
        field: Field,
        /// Its value.
        value: Amount,
    },
    /// The weight of tolls or of lengths is negative or infinite.
    #[error("the weights of tolls and lengths must be finite and not negative")]
    Weight,
    /// An equilibrium was asked for with shared directions.
    #[error(
        "in an equilibrium each direction of an arc has its own load, so the two cannot share it"
    )]
    SharedRoads,
    /// A travel time is too large for a float.
    #[error(
        "under these loads some travel time passes 1e308; check the arcs' capacities, `b` and `power`"
    )]
    Overflow,
    /// The scale is negative or infinite.
    #[error("the scale of the demands must be finite and not negative")]
    Scale,
    /// The gap is negative or infinite, or is zero for delay or an equilibrium.
    #[error(
        "the gap must be finite and not negative, and above 0 for delay or an equilibrium, whose least value may be irrational"
    )]
    Gap,
    /// The time limit passed before there were routes that fit, or the proof that none do.
    #[error("undecided: the time limit passed before it was known whether the demands fit")]
    Undecided,
    /// A node is not in the network, a limit was passed, or the work was cancelled.
    #[error(transparent)]
    Solver(#[from] Error),
}
