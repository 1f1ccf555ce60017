#![doc = include_str!("../README.md")]

mod adjacency;
mod components;
#[cfg(feature = "petgraph")]
mod convert;
mod network;
mod partition;
pub mod planar;
#[cfg(feature = "serde")]
mod serial;
mod series;

pub use adjacency::{Adjacency, HalfEdge};
pub use components::Components;
#[cfg(feature = "petgraph")]
pub use convert::{PetgraphArc, PetgraphMap, PetgraphNode};
#[doc(hidden)]
pub use network::Inside;
pub use network::{
    Arc, ArcId, Field, IntoNode, Network, NetworkBuilder, NetworkError, NodeId, Port, Supply,
};
pub use network::{Store, StoreTerm};
pub use partition::NodePartition;
/// The release of petgraph whose traits the conversions take.
#[cfg(feature = "petgraph")]
pub use petgraph;
pub use portflow_number::{
    Amount, Cost, CostShape, Direction, DisjointSets, Interval, NumberError,
};
pub use series::{Element, Series, SeriesError, Target};
