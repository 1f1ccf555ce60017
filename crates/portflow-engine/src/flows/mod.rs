//! The kernels that work on a flow.

mod blocked;
mod kept;
mod optimum;
mod preflow;
mod probe;
mod slack;

pub use blocked::unbalanced_nodes;
pub use kept::KeptFlow;
pub use optimum::OptimalFlow;
pub(crate) use preflow::Preflow;
pub use probe::Stuck;
pub(crate) use probe::{Probe, feasible_flow};
