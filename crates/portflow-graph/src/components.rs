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
        let mut sets = DisjointSets::new(self.node_count());
        for (from, to) in self.arcs().filter_map(|arc| arc.from().zip(arc.to())) {
            sets.union(from.0, to.0);
        }
        // A parent comes before its children, so it has its label by the time that they ask.
        let (mut labels, mut count) = (sets.parents, 0);
        for node in 0..labels.len() {
            let parent = std::mem::replace(&mut labels[node], count) as usize;
            labels[node] = labels[parent];
            count += u32::from(parent == node);
        }
        Components { labels, count: count as usize }
    }
}

/// Sets of the numbers below some count, which can be united. Each is known by its least member.
#[derive(Debug, Clone)]
pub struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Each number below `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The least member of the set that holds `member`.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Unites the sets of two members, and tells whether they were apart.
    // Rem's union with splicing. It needs no ranks and seldom climbs to a root, so it misses the cache less often than
    // petgraph's `UnionFind`.
    #[inline]
    pub fn union(&mut self, first: u32, second: u32) -> bool {
        let (parents, mut first, mut second) = (&mut self.parents, first as usize, second as usize);
        while parents[first] != parents[second] {
            if parents[first] < parents[second] {
                (first, second) = (second, first);
            }
            let lower = parents[second];
            let above = std::mem::replace(&mut parents[first], lower) as usize;
            if above == first {
                return true;
            }
            first = above;
        }
        false
    }
}
