#![doc = include_str!("../README.md")]

mod bounds;
mod cycles;
mod feasible;
mod forest;
mod guided;
mod paths;
mod push_relabel;
mod residual;
mod search;
mod subsets;
mod worker;

pub use cycles::cancel_cycles;
pub use feasible::Blocked;
pub use portflow_graph::Adjacency;
pub use residual::Residual;
pub use subsets::CutOptions;
