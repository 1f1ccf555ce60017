#![doc = include_str!("../README.md")]

mod assembly;
mod check;
mod engine;
mod error;
mod flow;
mod live;
mod outages;
pub mod paper;
mod plan;
mod problem;
mod progress;
mod reduce;
mod solver;
mod split;
mod survey;
mod types;
pub mod verify;
mod witness;

pub use assembly::{Assembly, AssemblyConflict, AssemblyError, LiveAssembly, Part};
pub use error::Error;
pub use flow::{Cut, Flow, FlowQuery, pinned};
pub use live::{Edit, LiveTyping};
pub use outages::{Loss, Outage, Outages, Upgrade};
pub use plan::{ComponentPlan, Plan};
pub use portflow_graph::{Arc, ArcId, Network, NetworkBuilder, NetworkError, NodeId, Port};
pub use portflow_number::{Amount, Direction, Interval, NumberError};
pub use portflow_typing::{
    Assignment, Comparison, Component, Conflict, Constraint, Contract, IngletonViolation,
    Interface, Outcome, PortLabel, PortSet, Typing, TypingError, Verdict,
};
pub use progress::Progress;
pub use reduce::Realization;
pub use solver::{Engine, Solver};
pub use split::{Split, SplitError, Subnetwork};
pub use types::port_labels;
pub use witness::Witness;

/// What a [`Solver`] returns: an answer, the proof that no flow exists, or a refusal.
pub type Solved<T> = Result<Outcome<T, Witness>, Error>;
