//! Edges between numbered nodes, with ranked terminals.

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
}

impl Circuit {
    /// The terminals are numbered from `inner`.
    ///
    /// # Panics
    /// Unless there are two or three.
    pub fn new(inner: usize, terminals: usize, ends: Vec<[u32; 2]>) -> Self {
        assert!((2..=3).contains(&terminals), "a circuit has two or three terminals");
        Self { inner, terminals, ends }
    }

    /// The ends of each edge.
    pub fn ends(&self) -> &[[u32; 2]] {
        &self.ends
    }
}
