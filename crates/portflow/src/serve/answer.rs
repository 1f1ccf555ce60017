//! Who is served, as a caller reads it.

use portflow_graph::{ArcId, NodeId};
use portflow_number::Amount;

use crate::Cut;

/// How much demand there is, and how much of the demand and of the forced production falls short at the least.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shortfall {
    pub(crate) demand: Amount,
    pub(crate) unserved: Amount,
    pub(crate) stranded: Amount,
}

impl Shortfall {
    /// All that the demands must take.
    pub fn demand(&self) -> &Amount {
        &self.demand
    }

    /// The least total shortfall of the demands.
    pub fn unserved(&self) -> &Amount {
        &self.unserved
    }

    /// The least total shortfall of forced production.
    pub fn stranded(&self) -> &Amount {
        &self.stranded
    }
}

/// A demand or a forced producer that falls short.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unmet {
    pub(crate) node: NodeId,
    pub(crate) port: Option<ArcId>,
    pub(crate) supply: Option<usize>,
    pub(crate) asked: Amount,
    pub(crate) missing: Amount,
}

impl Unmet {
    /// The declared node where it is.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Its arc, if it is a port.
    pub fn port(&self) -> Option<ArcId> {
        self.port
    }

    /// Its position in [`separate_supplies`](crate::Network::separate_supplies), if it is a supply.
    pub fn supply(&self) -> Option<usize> {
        self.supply
    }

    /// The least that it should take or produce.
    pub fn asked(&self) -> &Amount {
        &self.asked
    }

    /// How much of that it does not.
    pub fn missing(&self) -> &Amount {
        &self.missing
    }
}

/// A flow that leaves the least demand unserved and the least production stranded, with the cut that proves the first.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Service {
    pub(super) shortfall: Shortfall,
    pub(super) short: Vec<Unmet>,
    pub(super) stranded: Vec<Unmet>,
    pub(super) arcs: Vec<Amount>,
    pub(super) supplies: Vec<(NodeId, Amount)>,
    pub(super) cut: Cut,
    pub(super) demand_behind_cut: Amount,
}

impl Service {
    /// The totals.
    pub fn shortfall(&self) -> &Shortfall {
        &self.shortfall
    }

    /// The demands that go short in this flow. Where several are behind one bottleneck, other flows share the total otherwise.
    pub fn short(&self) -> &[Unmet] {
        &self.short
    }

    /// The forced producers that fall short in this flow.
    pub fn stranded(&self) -> &[Unmet] {
        &self.stranded
    }

    /// The flow on every arc, ports included, by [`ArcId::index`].
    pub fn arcs(&self) -> &[Amount] {
        &self.arcs
    }

    /// What each supply puts in, in the order of [`separate_supplies`](crate::Network::separate_supplies).
    pub fn supplies(&self) -> &[(NodeId, Amount)] {
        &self.supplies
    }

    /// The nodes where any more supply would serve more demand, and the arcs round them, which bring in all that they can. It
    /// is empty if the network serves everything.
    pub fn cut(&self) -> &Cut {
        &self.cut
    }

    /// All the demand at the [cut](Self::cut)'s nodes.
    pub fn demand_behind_cut(&self) -> &Amount {
        &self.demand_behind_cut
    }
}

/// How far all demands can grow together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Growth {
    pub(super) factor: Amount,
    pub(super) cut: Option<Cut>,
}

impl Growth {
    /// The greatest factor by which every demand can be multiplied and still be served. It may be below 1, or infinite.
    pub fn factor(&self) -> &Amount {
        &self.factor
    }

    /// Nodes whose demands then take all that can reach them, and the arcs round them. There are none if the factor is
    /// infinite, or if a port's own bound sets it.
    pub fn cut(&self) -> Option<&Cut> {
        self.cut.as_ref()
    }
}
