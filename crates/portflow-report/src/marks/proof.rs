//! The nodes and arcs that prove an answer.

use portflow::{Amount, Arc, ArcId, Flow, NodeId, Witness};
use serde::Serialize;

use crate::declared::Declared;

/// What the marked arcs of a picture mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reason {
    #[default]
    Bottleneck,
    /// There is no limit: the arcs are a path without bounds.
    Unbounded,
    Witness,
    /// They keep the nodes of the side short.
    Shortage,
    /// A wider bound on one would lower the cost.
    Congestion,
    /// They set the greatest utilisation.
    Traffic,
    /// Under physics, their bounds hold the answer back.
    Limits,
    /// They are the most overloaded after some loss.
    Overload,
    /// They are full or out while demand goes short.
    Risk,
    Built,
    /// The nodes of the side are cut off by a loss.
    Island,
    /// They bound what the ports can carry together.
    Domain,
}

/// Each list is ascending.
#[derive(Debug, Clone, Default)]
pub(crate) struct Proof {
    pub(crate) reason: Reason,
    /// The source side of a cut, the nodes of a witness, or those that cannot get enough.
    pub(crate) side: Vec<usize>,
    pub(crate) arcs: Vec<usize>,
    /// The nodes whose own capacity is part of the limit.
    pub(crate) full_nodes: Vec<usize>,
}

impl Proof {
    pub(super) fn of_flow(network: Declared<'_>, flow: &Flow) -> Self {
        let Some(cut) = flow.cut() else {
            let path = flow.unbounded_path().unwrap_or_default();
            return Self::new(network, Reason::Unbounded, [], path, |_| false);
        };
        Self::of_cut(network, Reason::Bottleneck, cut.nodes(), cut.arcs(), flow.arcs())
    }

    pub(super) fn of_cut(
        network: Declared<'_>,
        reason: Reason,
        side: &[NodeId],
        arcs: &[ArcId],
        flows: &[Amount],
    ) -> Self {
        let side = side.iter().map(|node| node.index()).filter(|&node| node < network.node_count());
        let is_full = |arc: Arc<'_>| &flows[arc.id().index()] == arc.bounds().upper();
        Self::new(network, reason, side, arcs, is_full)
    }

    pub(super) fn of_witness(network: Declared<'_>, witness: &Witness) -> Self {
        let side = witness.nodes().iter().map(|&node| network.index(node));
        let is_limit = |arc: Arc<'_>| arc.bounds().upper().is_finite();
        Self::new(network, Reason::Witness, side, witness.arcs(), is_limit)
    }

    pub(crate) fn new(
        network: Declared<'_>,
        reason: Reason,
        side: impl IntoIterator<Item = usize>,
        arcs: &[ArcId],
        is_full: impl Fn(Arc<'_>) -> bool,
    ) -> Self {
        let (auxiliary, declared): (Vec<_>, Vec<_>) =
            arcs.iter().map(|&arc| network.whole.arc(arc)).partition(|arc| arc.is_auxiliary());
        let full = auxiliary.into_iter().filter(|&arc| is_full(arc));
        Self {
            reason,
            side: ascending(side),
            arcs: ascending(declared.iter().map(|arc| arc.id().index())),
            full_nodes: ascending(full.filter_map(|arc| network.ends(arc)[0])),
        }
    }

    pub(crate) fn has_arc(&self, arc: Arc<'_>) -> bool {
        self.arcs.binary_search(&arc.id().index()).is_ok()
    }

    pub(crate) fn has_node(&self, node: usize) -> bool {
        self.side.binary_search(&node).is_ok()
    }

    /// Whether the picture shades the nodes outside the side. Shade on most nodes would point at nothing.
    pub(crate) fn shades_rest(&self, network: Declared<'_>) -> bool {
        3 * self.side.len() > 2 * network.node_count()
    }

    pub(crate) fn shaded(&self, network: Declared<'_>) -> Vec<usize> {
        let is_rest = self.shades_rest(network);
        let is_shaded = |node: &NodeId| self.has_node(node.index()) != is_rest;
        network.places().filter(is_shaded).map(NodeId::index).collect()
    }

    /// The legend's words for the marked arcs, and for the shaded nodes.
    pub(crate) fn meanings(&self, network: Declared<'_>) -> [&'static str; 2] {
        let (arcs, sides) = match self.reason {
            Reason::Bottleneck => ("bottleneck", ["source side", "beyond the bottleneck"]),
            Reason::Unbounded => ("path with no limit", [""; 2]),
            Reason::Witness => ("arcs to blame", ["cannot balance", "outside the imbalance"]),
            Reason::Shortage => ("arcs to blame", ["cannot get enough", "has enough"]),
            Reason::Congestion => ("congested", [""; 2]),
            Reason::Traffic => ("sets the peak", [""; 2]),
            Reason::Limits => ("at its limit", [""; 2]),
            Reason::Overload => ("worst hit by some loss", [""; 2]),
            Reason::Risk => ("arcs most to blame", [""; 2]),
            Reason::Island => ("", ["cut off", "still connected"]),
            Reason::Domain => ("bounds the domain", [""; 2]),
            Reason::Built => ("to widen", [""; 2]),
        };
        [arcs, sides[usize::from(self.shades_rest(network))]]
    }
}

fn ascending(indices: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.into_iter().collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
