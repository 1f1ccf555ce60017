#![doc = include_str!("../README.md")]

mod bounds;
mod boykov_kolmogorov;
mod bulk;
mod cycles;
mod diffusion;
mod feasible;
mod guided;
mod landmarks;
mod once;
mod options;
mod pairs;
mod paths;
mod residual;
mod room;
mod search;
mod stop;
mod subsets;
mod worker;

pub use bulk::settle;
pub use cycles::{cancel_cycles, cancel_cycles_until};
#[doc(hidden)]
pub use diffusion::Machine;
pub use feasible::Blocked;
pub use options::CutOptions;
pub use pairs::PairFlows;
pub use portflow_graph::Adjacency;
pub use residual::Residual;
pub use stop::Stop;
