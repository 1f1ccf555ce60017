//! What to build, or why nothing will do.

use portflow_graph::{ArcId, Element, Network, NodeId};
use portflow_number::Amount;

use crate::{Timeline, Unroutable};

/// The cheapest widening that was found, and a bound on every other.
#[derive(Debug, Clone)]
pub struct Expansion {
    pub(super) widenings: Vec<Widening>,
    pub(super) operating_cost: Option<Amount>,
    pub(super) operation: Option<Timeline>,
    pub(super) bound: Amount,
    pub(super) is_within_gap: bool,
    pub(super) is_exact: bool,
    pub(super) network: Network,
}

impl Expansion {
    /// The cost of building, and of running if that was asked for.
    pub fn cost(&self) -> Amount {
        self.widenings.iter().map(Widening::cost).chain(&self.operating_cost).sum()
    }

    /// The part of the cost that is for running, if that was asked for.
    pub fn operating_cost(&self) -> Option<&Amount> {
        self.operating_cost.as_ref()
    }

    /// For demands at nodes, the cost of running at each step, and whether a surplus is burnt to reach it. It has no flows.
    pub fn operation(&self) -> Option<&Timeline> {
        self.operation.as_ref()
    }

    /// No widening that will do costs less.
    pub fn bound(&self) -> &Amount {
        &self.bound
    }

    /// Whether the bound is within the gap of the cost. If not, floats could get no closer.
    pub fn is_within_gap(&self) -> bool {
        self.is_within_gap
    }

    /// Whether the cost and the bound were proven in exact numbers. Otherwise they were checked in floats.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// What is widened: arcs in their order, and then supplies.
    pub fn widenings(&self) -> &[Widening] {
        &self.widenings
    }

    /// The widened network. Its ids are the same, and each limit on building is lower by what was built.
    pub fn network(&self) -> &Network {
        &self.network
    }
}

/// One arc or producer, and by how much it is widened.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Widening {
    pub(super) element: Element,
    pub(super) amount: Amount,
    pub(super) cost: Amount,
}

impl Widening {
    /// What is widened.
    pub fn element(&self) -> Element {
        self.element
    }

    /// By how much, which is above zero.
    pub fn amount(&self) -> &Amount {
        &self.amount
    }

    /// What that costs.
    pub fn cost(&self) -> &Amount {
        &self.cost
    }
}

/// A case in which the demands are not met, even with everything widened to its limit.
#[derive(Debug, Clone)]
pub struct Unbuildable {
    pub(super) step: Option<usize>,
    pub(super) lost: Option<ArcId>,
    pub(super) obstacle: Obstacle,
}

impl Unbuildable {
    /// The step, from 0, unless the steps fail only together.
    pub fn step(&self) -> Option<usize> {
        self.step
    }

    /// The arc whose loss is to blame, unless the demands fail with nothing lost.
    pub fn lost(&self) -> Option<ArcId> {
        self.lost
    }

    /// What is in the way.
    pub fn obstacle(&self) -> &Obstacle {
        &self.obstacle
    }
}

/// What no widening can get past.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Obstacle {
    /// A set of nodes that cannot be balanced.
    #[non_exhaustive]
    Cut {
        /// The declared nodes, in order.
        nodes: Vec<NodeId>,
        /// The declared arcs and ports between them and the rest, without the one that is lost.
        arcs: Vec<ArcId>,
        /// By how much they fall short.
        shortfall: Amount,
        /// Whether they cannot let out all that is forced in. Otherwise they cannot take in enough.
        is_overfull: bool,
    },
    /// The demands have no routes that fit.
    Routes(Unroutable),
    /// Under physics, some demand goes unserved.
    #[non_exhaustive]
    Limits {
        /// The arcs and supplies whose bounds hold it back, the weightiest first.
        elements: Vec<Element>,
        /// How much.
        shortfall: Amount,
    },
    /// Over steps that are tied together, this much energy goes unserved.
    Energy(Amount),
    /// No flow meets the bounds, for this reason.
    Conflict(String),
}
