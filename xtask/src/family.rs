//! The families of generated networks.

use portflow_testkit::Shape;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
pub enum Family {
    /// A grid `width` nodes across. Width 1 is a path.
    Strip,
    /// `width` concentric cycles joined by random rungs.
    Rings,
    /// A polygon cut into triangles.
    Outerplanar,
    /// A random tree.
    Tree,
    /// A square grid with random diagonals, thinned at random.
    Planar,
    /// Four random edges for each node.
    Sparse,
    /// An edge between every two nodes.
    Dense,
}

impl Family {
    /// A graph of about `nodes` nodes, or the smallest of the family. `width` is at least 1.
    pub fn shape(self, nodes: usize, width: usize, seed: u64) -> Shape {
        let nodes = nodes.max(3);
        match self {
            Self::Strip => Shape::strip(width, (nodes / width).max(2)),
            Self::Rings => Shape::rings(seed, width, (nodes / (2 * width - 2).max(1)).max(3)),
            Self::Outerplanar => Shape::outerplanar(seed, nodes),
            Self::Tree => Shape::tree(seed, nodes),
            Self::Planar => Shape::planar(seed, nodes.isqrt().max(2), 0.7),
            Self::Sparse => Shape::sparse(seed, nodes, 4 * nodes),
            Self::Dense => Shape::dense(nodes),
        }
    }
}
