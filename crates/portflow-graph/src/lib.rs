#![doc = include_str!("../README.md")]

mod adjacency;
mod components;
mod convert;
mod network;
pub mod planar;

pub use adjacency::{Adjacency, HalfEdge};
pub use components::Components;
pub use convert::{PetgraphArc, PetgraphNode};
pub use network::{
    Arc, ArcId, IntoNode, Network, NetworkBuilder, NetworkError, NodeId, Port, Supply,
};
pub use portflow_number::{Amount, Cost, CostShape, Direction, Interval};
