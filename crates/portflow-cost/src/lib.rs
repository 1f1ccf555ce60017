#![doc = include_str!("../README.md")]

mod answer;
mod cheapest;
mod convex;
mod curve;
mod decimals;
mod detours;
mod floats;
mod model;
mod openings;
mod program;
mod quadratic;
mod query;
mod ranges;
mod rows;
mod shrink;
mod stated;
mod ties;

pub use answer::{Cheapest, CostCycle};
pub use cheapest::cheapest;
pub use curve::{CostCurve, cost_curve};
pub use floats::{FloatCost, float_cost};
pub use model::cost_warnings;
pub use portflow_engine::CostError;
pub use query::CostQuery;
pub use rows::warm_costs;
pub use shrink::shrink;
