//! What is to be routed, and how well.

use std::time::Duration;

use portflow_graph::NodeId;
use portflow_number::Amount;

use super::Objective;

/// Demands for [`Solver::route`](crate::Solver::route), and what to make best.
#[derive(Debug, Clone)]
pub struct RouteQuery {
    pub(super) objective: Objective,
    pub(super) demands: Vec<(NodeId, NodeId, Amount)>,
    pub(super) zones: Vec<NodeId>,
    pub(super) scale: Amount,
    pub(super) gap: Amount,
    pub(super) is_shared: bool,
    pub(super) prefers_short: bool,
    pub(super) time_limit: Option<Duration>,
}

impl Default for RouteQuery {
    fn default() -> Self {
        Self::new(Objective::default())
    }
}

impl RouteQuery {
    /// A query with no demands yet.
    pub fn new(objective: Objective) -> Self {
        Self {
            objective,
            demands: Vec::new(),
            zones: Vec::new(),
            scale: 1.into(),
            gap: objective.default_gap(),
            is_shared: false,
            prefers_short: true,
            time_limit: None,
        }
    }

    /// The same query with another objective. The gap stays as it is.
    #[must_use]
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Adds a demand. Repeated pairs add up; a zero, or a demand from a node to itself, is skipped.
    #[must_use]
    pub fn demand(self, from: NodeId, to: NodeId, amount: impl Into<Amount>) -> Self {
        self.demands([(from, to, amount.into())])
    }

    /// Adds many demands, each as its origin, its destination and its amount.
    #[must_use]
    pub fn demands(mut self, demands: impl IntoIterator<Item = (NodeId, NodeId, Amount)>) -> Self {
        self.demands.extend(demands);
        self
    }

    /// Adds nodes at which routes may start and end, but through which none may pass.
    #[must_use]
    pub fn zones(mut self, zones: impl IntoIterator<Item = NodeId>) -> Self {
        self.zones.extend(zones);
        self
    }

    /// Multiplies every demand.
    #[must_use]
    pub fn scale(self, factor: impl Into<Amount>) -> Self {
        Self { scale: factor.into(), ..self }
    }

    /// The share of the value by which the bound may differ from it: by default 1e-6, and 1e-4 for delay. Zero asks for the
    /// exact optimum, which delay does not have.
    #[must_use]
    pub fn gap(self, gap: impl Into<Amount>) -> Self {
        Self { gap: gap.into(), ..self }
    }

    /// Whether an arc's two directions share it, so that their shares of their bounds add up to at most 1.
    #[must_use]
    pub fn shared(self, is_shared: bool) -> Self {
        Self { is_shared, ..self }
    }

    /// Whether to go on, once the value is settled, to routes that are as good and have fewer hops. That is the default, and
    /// can double the time.
    #[must_use]
    pub fn prefer_short(self, prefers_short: bool) -> Self {
        Self { prefers_short, ..self }
    }

    /// Answers within about this long, with the best routes and bound so far. If there is no time to prove any other, the bound
    /// is 0, or for throughput the sum of the demands.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }
}
