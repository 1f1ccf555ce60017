//! Connected components.

use portflow_number::DisjointSets;

use crate::{Network, NodeId};

/// Which nodes are joined by arcs, whatever their direction and bounds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Components {
    labels: Vec<u32>,
    count: usize,
}

impl Components {
    /// How many components there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The component of a node. Components are numbered from 0, in the order of their first nodes.
    #[inline]
    pub fn of(&self, node: NodeId) -> usize {
        self.labels[node.index()] as usize
    }
}

impl Network {
    /// Finds the connected components, in nearly linear time.
    pub fn components(&self) -> Components {
        let mut sets = DisjointSets::new(self.node_count());
        for (from, to) in self.arcs().filter_map(|arc| arc.from().zip(arc.to())) {
            sets.union(from.0, to.0);
        }
        let (labels, count) = sets.into_numbers();
        Components { labels, count }
    }
}
