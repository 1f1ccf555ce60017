//! The kernels that work on a flow.

mod blocked;
mod kept;
mod optimum;
mod room;

pub use blocked::unbalanced_nodes;
pub use kept::KeptFlow;
pub use optimum::OptimalFlow;
pub use room::tight_sets;
