//! Why an embedding or a transformation was refused.

use crate::Network;

/// Why a caller's rotation is no planar embedding of the network.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RotationError {
    /// There is not one list of arcs for each node.
    #[error("the rotation must list the arcs of exactly {nodes} nodes")]
    #[non_exhaustive]
    NodeCount {
        /// How many nodes the network has.
        nodes: usize,
    },
    /// A node's list has an arc that does not meet the node, or has it too often.
    #[error("node `{node}` lists arc {arc} more often than that arc meets it")]
    #[non_exhaustive]
    StrayArc {
        /// The node's name.
        node: String,
        /// The arc's index.
        arc: usize,
    },
    /// A node's list lacks an arc that meets the node.
    #[error("node `{node}` does not list arc {arc} as often as that arc meets it")]
    #[non_exhaustive]
    MissingArc {
        /// The node's name.
        node: String,
        /// The arc's index.
        arc: usize,
    },
    /// The rotation breaks Euler's formula.
    #[error("the rotation is not planar: it needs a surface of genus {genus}")]
    #[non_exhaustive]
    NotPlanar {
        /// The number of handles that the surface needs.
        genus: usize,
    },
}

/// Why the nodes' positions, with straight arcs, are no planar drawing. Nodes and arcs are given as they display.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawingError {
    /// A node has no position.
    #[error("node `{node}` has no position")]
    #[non_exhaustive]
    NoPosition {
        /// The node.
        node: String,
    },
    /// A coordinate is too large or too small for exact geometry.
    #[error("node `{node}` has a coordinate that is neither 0 nor from 1e-100 to 1e100 in size")]
    #[non_exhaustive]
    OutOfRange {
        /// The node.
        node: String,
    },
    /// Two nodes have one position.
    #[error("nodes `{}` and `{}` have the same position", nodes[0], nodes[1])]
    #[non_exhaustive]
    SamePosition {
        /// The nodes.
        nodes: [String; 2],
    },
    /// An arc runs through a node, as it does where two arcs overlap.
    #[error("arc `{arc}` runs through node `{node}`")]
    #[non_exhaustive]
    NodeOnArc {
        /// The node.
        node: String,
        /// The arc.
        arc: String,
    },
    /// Two arcs cross.
    #[error("arcs `{}` and `{}` cross", arcs[0], arcs[1])]
    #[non_exhaustive]
    Crossing {
        /// The arcs.
        arcs: [String; 2],
    },
}

/// Why a network was not made 3-regular, or its embedding not made good.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegularError {
    /// The embedding was made from a network with other nodes or arcs.
    #[error("the embedding is of another network")]
    OtherNetwork,
    /// The result would be past [`Network::MAX_SIZE`].
    #[error("the 3-regular network would have more than {} nodes or arcs", Network::MAX_SIZE)]
    TooLarge,
    /// The network was made 3-regular without an embedding.
    #[error("the network has no embedding to make good")]
    NoEmbedding,
    /// Two cycles of one peeling share no face, so no dummy arc can join them.
    #[error("arcs of an outer peeling separate two cycles of peeling {level}")]
    #[non_exhaustive]
    SeparatedCycles {
        /// The peeling, from 1.
        level: usize,
    },
    /// The dummy arcs would more than double the nodes or the arcs.
    #[error("a good embedding would more than double the network")]
    TooManyDummies,
}
