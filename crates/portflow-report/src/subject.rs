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
    /// How full each line is in the cheapest flow under physics.
    Loadings,
}

impl Subject {
    /// Why a report would not cover it.
    pub(crate) fn lack(self) -> &'static str {
        match self {
            Self::Flow => "the report of this answer has no flow between ports",
            Self::Demand => "no supply or output has a demand that must be met",
            Self::Prices => "no arc, port or supply has a cost",
            Self::Traffic => "there are no demands between origins and destinations",
            Self::Loadings => {
                "loadings are those of the cheapest flow under physics, so they need lines and costs"
            }
        }
    }

    /// The id of its tab.
    pub(crate) fn id(self) -> &'static str {
        match self {
            Self::Flow => "flow",
            Self::Demand => "demand",
            Self::Prices => "prices",
            Self::Traffic => "traffic",
            Self::Loadings => "loadings",
        }
    }
}
