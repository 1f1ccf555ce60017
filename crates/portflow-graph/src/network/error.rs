//! Why a network could not be built.

use portflow_number::NumberError;

use super::{ArcId, Network, NodeId};

/// Why a network could not be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// An arc's bounds are no interval.
    #[error("arc {}: {source}", arc.index())]
    #[non_exhaustive]
    ArcBounds {
        /// The arc.
        arc: ArcId,
        /// What is wrong with them.
        source: NumberError,
    },
    /// A node's supply or capacity is no interval.
    #[error("node `{node}`: {source}")]
    #[non_exhaustive]
    NodeBounds {
        /// The node's name.
        node: String,
        /// What is wrong with it.
        source: NumberError,
    },
    /// Two ports share a name.
    #[error("two ports are named `{name}`")]
    #[non_exhaustive]
    RepeatedPort {
        /// The name.
        name: String,
        /// The later of the two.
        arc: ArcId,
    },
    /// A node id comes from another network.
    #[error("node {} is not in this network", node.index())]
    #[non_exhaustive]
    UnknownNode {
        /// The id.
        node: NodeId,
    },
    /// There are more than [`Network::MAX_SIZE`] nodes or arcs.
    #[error("a network may have at most {} nodes and as many arcs", Network::MAX_SIZE)]
    TooLarge,
    /// An arc id comes from another network.
    #[error("arc {} is not in this network", arc.index())]
    #[non_exhaustive]
    UnknownArc {
        /// The id.
        arc: ArcId,
    },
}
