//! A flow and its proof, as a caller reads them.

use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::{Amount, Interval};

/// An optimal flow with the cut that proves it, or an infinite value with the path that proves that.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Flow {
    range: Interval,
    pub(super) is_maximum: bool,
    pub(super) arcs: Vec<Amount>,
    pub(super) supplies: Vec<(NodeId, Amount)>,
    pub(super) cut: Option<Cut>,
    pub(super) unbounded_path: Vec<ArcId>,
}

impl Flow {
    pub(super) fn of_range(range: Interval, is_maximum: bool) -> Self {
        let (arcs, supplies, cut, unbounded_path) = Default::default();
        Self { range, is_maximum, arcs, supplies, cut, unbounded_path }
    }

    /// The least and the greatest value that the query's ports can have.
    pub fn range(&self) -> &Interval {
        &self.range
    }

    /// Whether the greatest value was asked for, and not the least.
    pub fn is_maximum(&self) -> bool {
        self.is_maximum
    }

    /// The end of the range that was asked for.
    pub fn value(&self) -> &Amount {
        if self.is_maximum { self.range.upper() } else { self.range.lower() }
    }

    /// The flow on every arc, ports included, by [`ArcId::index`]. It is empty if the value is infinite.
    pub fn arcs(&self) -> &[Amount] {
        &self.arcs
    }

    /// What each node with a supply puts in. It is empty if the value is infinite.
    pub fn supplies(&self) -> &[(NodeId, Amount)] {
        &self.supplies
    }

    /// The cut that allows no better value, unless the value is infinite.
    pub fn cut(&self) -> Option<&Cut> {
        self.cut.as_ref()
    }

    /// For an infinite value, arcs along which flow can grow without bound, in the order in which it passes them. The
    /// path runs between one of the query's ports and another port or an unbounded supply.
    pub fn unbounded_path(&self) -> Option<&[ArcId]> {
        (!self.value().is_finite()).then_some(&self.unbounded_path)
    }
}

/// A bottleneck: every arc between these nodes and the others is at one of its bounds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cut {
    nodes: Vec<NodeId>,
    arcs: Vec<ArcId>,
}

impl Cut {
    pub(crate) fn new(nodes: Vec<NodeId>, arcs: Vec<ArcId>) -> Self {
        Self { nodes, arcs }
    }

    /// The cut round one side of a graph whose first nodes and edges are the network's.
    pub(crate) fn round(network: &Network, ends: &[[u32; 2]], side: &[bool]) -> Self {
        let crosses = |&arc: &usize| side[ends[arc][0] as usize] != side[ends[arc][1] as usize];
        let mut cut = Self {
            nodes: network.nodes().filter(|node| side[node.index()]).collect(),
            arcs: (0..network.arc_count()).filter(crosses).map(ArcId::new).collect(),
        };
        // A list of cuts is counted against the memory limit by their lengths.
        cut.nodes.shrink_to_fit();
        cut.arcs.shrink_to_fit();
        cut
    }

    /// The nodes on one side, in order. For a flow that is the source side, where the query's ports are.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// The arcs and ports that cross the cut, in order. Supplies on the source side are at a bound too.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }
}
