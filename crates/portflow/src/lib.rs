#![doc = include_str!("../README.md")]

mod assembly;
mod check;
mod compact;
#[cfg(feature = "cost")]
mod cost;
mod cuts;
mod flow;
mod live;
mod outages;
pub mod paper;
mod plan;
mod prepared;
mod reduce;
#[cfg(feature = "route")]
mod route;
mod serve;
mod solver;
mod split;
mod types;
pub mod verify;
mod witness;

pub use assembly::{Assembly, AssemblyConflict, AssemblyError, LiveAssembly, OwnedPart, Part};
pub use compact::CompactTyping;
#[cfg(feature = "cost")]
pub use cost::*;
pub use cuts::*;
pub use flow::*;
pub use live::{Edit, LiveTyping};
pub use outages::*;
pub use portflow_engine::{Cancellation, ComponentPlan, Engine, Error, Plan, Progress};
#[doc(hidden)]
pub use portflow_engine::{Settings, mimic};
pub use portflow_graph::{
    Arc, ArcId, Components, IntoNode, Network, NetworkBuilder, NetworkError, NodeId, Port, Supply,
};
#[cfg(feature = "petgraph")]
pub use portflow_graph::{PetgraphArc, PetgraphMap, PetgraphNode, petgraph};
pub use portflow_number::{Amount, Cost, CostShape, Direction, Interval, NumberError, scaled};
pub use portflow_typing::{
    Assignment, Comparison, Component, Conflict, Constraint, Contract, IngletonViolation,
    Interface, Outcome, PortLabel, PortSet, Typing, TypingError, Verdict, table,
};
pub use prepared::*;
pub use reduce::Realization;
#[cfg(feature = "route")]
pub use route::*;
/// The release of serde whose traits the types here have.
#[cfg(feature = "serde")]
pub use serde;
pub use serve::*;
pub use solver::Solver;
pub use split::{Split, SplitError, Subnetwork};
pub use types::port_labels;
pub use witness::Witness;

/// What a [`Solver`] returns: an answer, the proof that no flow exists, or a refusal.
pub type Solved<T> = Result<Outcome<T, Witness>, Error>;
