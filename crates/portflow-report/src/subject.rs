//! The questions that a report answers.

use serde::Serialize;

/// What a picture shows. The page has a tab for each that the network allows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Subject {
    /// The greatest flow and its bottleneck, or the proof that there is no feasible flow.
    Flow,
    /// The demand that goes unserved, and the arcs to blame.
    Demand,
    /// The cheapest flow, the price at each node, and the congested arcs.
    Prices,
    /// How full each arc is with traffic between origins and destinations.
    Traffic,
}
