//! Connected components.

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
        let mut parents: Vec<u32> = (0..self.node_count() as u32).collect();
        for (from, to) in self.arcs().filter_map(|arc| arc.from().zip(arc.to())) {
            unite(&mut parents, from.index(), to.index());
        }
        // A parent comes before its children, so it has its label by the time that they ask.
        let (mut labels, mut count) = (parents, 0);
        for node in 0..labels.len() {
            let parent = std::mem::replace(&mut labels[node], count) as usize;
            labels[node] = labels[parent];
            count += u32::from(parent == node);
        }
        Components { labels, count: count as usize }
    }
}

/// Rem's union with splicing. It needs no ranks and seldom climbs to a root, so it misses the cache less often than
/// petgraph's `UnionFind`.
#[inline]
fn unite(parents: &mut [u32], mut first: usize, mut second: usize) {
    while parents[first] != parents[second] {
        if parents[first] < parents[second] {
            (first, second) = (second, first);
        }
        let lower = parents[second];
        first = std::mem::replace(&mut parents[first], lower) as usize;
    }
}
