//! The kernels that work on tables over boundary nodes.

mod kept;
pub(crate) mod merges;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;

pub use kept::{Changes, KeptTables, edge_leaf};
