#![doc = include_str!("../README.md")]

mod assembly;
#[cfg(feature = "build")]
mod build;
mod check;
mod compact;
#[cfg(feature = "cost")]
mod cost;
mod cuts;
mod deprecated;
mod flow;
mod guarantee;
mod laws;
mod live;
mod outages;
pub mod paper;
#[cfg(feature = "physics")]
pub mod physics;
mod plan;
mod prepared;
mod reduce;
#[cfg(feature = "time")]
mod risk;
#[cfg(feature = "route")]
mod route;
mod serve;
mod solver;
mod split;
#[cfg(feature = "time")]
mod time;
mod types;
pub mod verify;
mod witness;

pub use assembly::{Assembly, AssemblyConflict, AssemblyError, LiveAssembly, OwnedPart, Part};
#[cfg(feature = "build")]
pub use build::{BuildError, BuildQuery, Expansion, Obstacle, Unbuildable, Widening};
pub use compact::{CompactQuestions, CompactTyping};
#[cfg(feature = "cost")]
pub use cost::{Cheapest, CostCurve, CostCycle, CostError, CostQuery, cost_warnings};
pub use cuts::{CutTreeError, TreeEdge, WeakestCut};
#[expect(deprecated, reason = "released programs use them")]
pub use deprecated::{Loss, Outage, Outages};
pub use flow::{Cut, Flow, FlowPath, FlowQuery, Measures, Paths, pinned};
pub use guarantee::{
    Breakdown, Excess, GradedTyping, Guarantee, GuaranteeComparison, GuaranteeVerdict, LostArc,
    Survivor,
};
#[doc(hidden)]
pub use guarantee::{GradedComponent, GradedRecord, PortTerms};
pub use live::{Edit, LiveTyping};
pub use outages::{Contingency, Effect, Island, Islands, Share, Study, Upgrade};
pub use portflow_engine::{Cancellation, ComponentPlan, Engine, Error, Plan, Progress};
pub use portflow_graph::{
    Arc, ArcId, Components, Field, IntoNode, Network, NetworkBuilder, NetworkError, NodeId, Port,
    Supply,
};
pub use portflow_graph::{Element, Series, SeriesError, Store, StoreTerm, Target};
#[cfg(feature = "petgraph")]
pub use portflow_graph::{PetgraphArc, PetgraphMap, PetgraphNode, petgraph};
pub use portflow_number::{Amount, Cost, CostShape, Direction, Interval, NumberError, scaled};
pub use portflow_typing::{
    Assignment, Comparison, Component, Conflict, Constraint, Contract, IngletonViolation,
    Interface, Outcome, PortLabel, PortSet, Typing, TypingError, Verdict, table,
};
pub use prepared::PreparedNetwork;
pub use reduce::Realization;
#[cfg(feature = "time")]
#[doc(hidden)]
pub use risk::RiskShare;
#[cfg(feature = "time")]
pub use risk::{Estimate, Exposure, Risk, RiskQuery};
#[cfg(feature = "route")]
pub use route::{
    Bottleneck, Delivery, Equilibrium, Loading, Objective, RoadUse, Route, RouteChoice, RouteError,
    RouteLoss, RouteLosses, RouteOutage, RouteOutages, RouteQuery, Routing, ShortestPaths,
    Unroutable, Usage, WithoutArc,
};
/// The release of serde whose traits the types here have.
#[cfg(feature = "serde")]
pub use serde;
pub use serve::{Growth, Scenario, Service, Shortfall, Unmet, has_demand};
pub use solver::Solver;
pub use split::{Split, SplitError, Subnetwork};
#[cfg(feature = "time")]
pub use time::{Step, StoreState, TimeError, TimeQuery, Timeline};
pub use types::port_labels;
pub use witness::Witness;

/// What a [`Solver`] returns: an answer, the proof that no flow exists, or a refusal.
pub type Solved<T> = Result<Outcome<T, Witness>, Error>;

/// What a [`Solver`] returns for many rows: an answer or a proof for each, in order, or one refusal.
pub type Batch<T> = Result<Vec<Outcome<T, Witness>>, Error>;
