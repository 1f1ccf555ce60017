//! Routes and their proof, or the proof that there are none.

use portflow_graph::{ArcId, NodeId};
use portflow_number::Amount;

use super::{Loading, Objective, Usage};
use crate::Measures;

/// Exact routes that attain a value, and lengths that prove how close to the best it is.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Routing {
    pub(super) objective: Objective,
    pub(super) value: Amount,
    pub(super) bound: Amount,
    pub(super) is_within_gap: bool,
    pub(super) routes: Vec<Route>,
    pub(super) demands: Vec<Delivery>,
    pub(super) loading: Loading,
}

impl Routing {
    /// What was made best.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// What the routes attain. A delay whose fraction would run past 1,000 digits is rounded up, to 15.
    pub fn value(&self) -> &Amount {
        &self.value
    }

    /// No routes do better than this.
    pub fn bound(&self) -> &Amount {
        &self.bound
    }

    /// Whether the bound is within the gap of the value. It may not be after a time limit.
    pub fn is_within_gap(&self) -> bool {
        self.is_within_gap
    }

    /// Whether all the demands can be carried at once. `None` if a time limit left that open.
    pub fn fits(&self) -> Option<bool> {
        let (is_shown, is_ruled_out) = match self.objective {
            Objective::Utilisation => (self.value <= 1.into(), self.bound > 1.into()),
            Objective::Throughput => {
                let total = self.demands.iter().map(Delivery::amount).sum();
                (self.value == total, self.bound < total)
            }
            _ => (true, false),
        };
        (is_shown || is_ruled_out).then_some(is_shown)
    }

    /// The routes, by demand and then largest first.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The demands after scaling, each pair once, in the order in which they first came.
    pub fn demands(&self) -> &[Delivery] {
        &self.demands
    }

    /// The load and the length of each arc, and of each node that has a capacity.
    pub fn loading(&self) -> &Loading {
        &self.loading
    }

    /// The arcs in use, the utilisation and the delay of these routes.
    pub fn measures(&self) -> Measures {
        self.loading.measures()
    }

    /// The capacities that hold the value back, each with an estimate of what one more unit of it would gain, greatest
    /// first. Each is an arc or else a node. Where several bind at once, raising one alone may gain less, or nothing.
    pub fn upgrades(&self) -> Vec<(Bottleneck, f64)> {
        // Lengths that bound the utilisation have no scale of their own.
        let unit = match self.objective {
            Objective::Utilisation => self.loading.rooms().iter().map(Amount::to_f64).sum(),
            _ => 1.0,
        };
        let gain = |usage: &Usage| match usage.length().is_zero() {
            true => 0.0,
            false => usage.length().to_f64() / unit * usage.share().to_f64(),
        };
        let arcs = self
            .loading
            .arcs()
            .map(|(arc, ways)| (Bottleneck::Arc(arc), ways.iter().map(gain).sum()));
        let nodes = self.loading.nodes().map(|(node, usage)| (Bottleneck::Node(node), gain(usage)));
        let mut upgrades: Vec<(_, f64)> =
            arcs.chain(nodes).filter(|&(_, gain)| gain > 0.0).collect();
        upgrades.sort_by(|a, b| b.1.total_cmp(&a.1));
        upgrades
    }
}

/// Something that has a capacity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Bottleneck {
    /// An arc, in either direction.
    Arc(ArcId),
    /// A node.
    Node(NodeId),
}

/// A part of a demand, on one path.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Route {
    /// Its position among the demands.
    pub(super) demand: usize,
    pub(super) ends: [NodeId; 2],
    pub(super) amount: Amount,
    pub(super) steps: Box<[(ArcId, bool)]>,
}

impl Route {
    /// The origin.
    pub fn from(&self) -> NodeId {
        self.ends[0]
    }

    /// The destination.
    pub fn to(&self) -> NodeId {
        self.ends[1]
    }

    /// How much takes this path.
    pub fn amount(&self) -> &Amount {
        &self.amount
    }

    /// Each arc from the origin on, and whether the route runs against it.
    pub fn steps(&self) -> &[(ArcId, bool)] {
        &self.steps
    }
}

/// A demand, and how much of it arrives.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delivery {
    pub(super) ends: [NodeId; 2],
    pub(super) amount: Amount,
    pub(super) delivered: Amount,
}

impl Delivery {
    pub(super) fn in_full(self) -> Self {
        Self { delivered: self.amount.clone(), ..self }
    }

    /// The origin.
    pub fn from(&self) -> NodeId {
        self.ends[0]
    }

    /// The destination.
    pub fn to(&self) -> NodeId {
        self.ends[1]
    }

    /// What was asked for.
    pub fn amount(&self) -> &Amount {
        &self.amount
    }

    /// What does not arrive. In a [`Routing`], only throughput leaves any.
    pub fn unserved(&self) -> Amount {
        &self.amount - &self.delivered
    }
}

/// The proof that the demands cannot all be delivered.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Unroutable {
    /// This demand has no path.
    NoPath(Delivery),
    /// The demands do not fit, and the objective needs them to.
    #[non_exhaustive]
    Overloaded {
        /// All routes have at least this utilisation, which is above 1.
        utilisation: Amount,
        /// The lengths that prove it. Every load is zero.
        lengths: Loading,
    },
}
