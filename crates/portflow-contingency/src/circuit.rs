//! Edges between numbered nodes, with ranked terminals.

use std::sync::Arc;

use portflow_number::Amount;
use smallvec::SmallVec;

/// Distinct edges that are lost together.
pub type Edges = SmallVec<[usize; 3]>;

/// What the first terminal sends, and what the last takes.
pub type Totals = [Amount; 2];

/// Edges between numbered nodes, of which the last two or three are terminals.
///
/// A flow is optimal if the first terminal sends as much as it can, and the last takes as much as it can. One flow does both.
#[derive(Debug, Clone)]
pub struct Circuit {
    pub(crate) inner: usize,
    pub(crate) terminals: usize,
    pub(crate) ends: Vec<[u32; 2]>,
    pub(crate) tables: Vec<(Vec<u32>, Arc<[Amount]>)>,
}

impl Circuit {
    /// The terminals are numbered from `inner`.
    ///
    /// # Panics
    /// Unless there are two or three.
    pub fn new(inner: usize, terminals: usize, ends: Vec<[u32; 2]>) -> Self {
        assert!((2..=3).contains(&terminals), "a circuit has two or three terminals");
        Self { inner, terminals, ends, tables: Vec::new() }
    }

    /// With tables of cuts too: some inner nodes, and the most that the table can take out of each set of them. Each must
    /// be submodular and allow a flow. Its optimum is then found by a slower method.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tables(self, tables: Vec<(Vec<u32>, Arc<[Amount]>)>) -> Self {
        Self { tables, ..self }
    }

    /// The ends of each edge.
    pub fn ends(&self) -> &[[u32; 2]] {
        &self.ends
    }
}
