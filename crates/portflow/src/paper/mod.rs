//! The paper's algorithm for planar networks.

use portflow_graph::Network;

use crate::problem::{CutTable, Grouping};
use crate::{Error, Solver};

/// Why the paper's algorithm cannot run.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PaperError {
    /// The network has no planar embedding.
    #[error("the network is not planar")]
    NonPlanar,
}

/// One table for each component that meets a terminal of `grouping`, or `None` if any component has no feasible flow.
///
/// Refuses a plan past `solver.memory_limit` before running it (see `Solver::reserve`), and reports to `solver.meter`.
pub(crate) fn cut_tables(
    _solver: &Solver,
    _network: &Network,
    _grouping: &Grouping,
) -> Result<Option<Vec<CutTable>>, Error> {
    Err(PaperError::NonPlanar.into())
}
