//! The network as its user declared it.

use portflow::{Arc, ArcId, Direction, Interval, Network, NodeId, Port};
use serde::Serialize;

use crate::text::{ShortNames, printable};

/// A network without the nodes and arcs that enforce node capacities. Those come last, so indices stay the same.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Declared<'a> {
    pub(crate) whole: &'a Network,
    nodes: usize,
    arcs: usize,
}

impl<'a> Declared<'a> {
    pub(crate) fn new(whole: &'a Network) -> Self {
        let nodes = whole.declared_nodes().len();
        let arcs = whole.arcs().take_while(|arc| !arc.is_auxiliary()).count();
        Self { whole, nodes, arcs }
    }

    pub(crate) fn node_count(self) -> usize {
        self.nodes
    }

    pub(crate) fn arc_count(self) -> usize {
        self.arcs
    }

    pub(crate) fn nodes(self) -> impl Iterator<Item = NodeId> + Clone {
        self.whole.nodes().take(self.nodes)
    }

    /// The nodes but for the hubs of groups.
    pub(crate) fn places(self) -> impl Iterator<Item = NodeId> + Clone {
        self.nodes().filter(move |&node| !self.whole.is_hub(node))
    }

    pub(crate) fn has_inputs(self) -> bool {
        self.whole.ports().any(|port| port.direction() == Direction::In)
    }

    pub(crate) fn arcs(self) -> impl Iterator<Item = Arc<'a>> + Clone {
        self.whole.arcs().take(self.arcs)
    }

    pub(crate) fn port(self, position: usize) -> Port<'a> {
        self.whole.ports().nth(position).expect("the position is a port's")
    }

    /// The index of the node that `node` is drawn as.
    pub(crate) fn index(self, node: NodeId) -> usize {
        self.whole.declared_node(node).index()
    }

    pub(crate) fn ends(self, arc: Arc<'_>) -> [Option<usize>; 2] {
        [arc.from(), arc.to()].map(|end| end.map(|node| self.index(node)))
    }

    pub(crate) fn label(self, node: NodeId) -> Option<&'a str> {
        portflow_formats::node_label(self.whole, node)
    }

    /// Its label, or else its id.
    pub(crate) fn name(self, node: NodeId) -> String {
        printable(&self.label(node).map_or_else(|| self.whole.node_name(node), Into::into))
    }

    pub(crate) fn short_names(self) -> ShortNames {
        let arcs = self.arcs().filter_map(|arc| arc.name().map(printable));
        ShortNames::new(self.nodes().map(|node| self.name(node)).chain(arcs))
    }

    /// Whether an arc can fail or be built, unlike one that was added to ask a question.
    pub(crate) fn is_real(self, arc: ArcId) -> bool {
        portflow_ask::text::is_real(self.whole, &portflow::Contingency::Arc(arc))
    }

    pub(crate) fn place(self, arc: ArcId) -> Place {
        let arc = self.whole.arc(arc);
        let node = self.ends(arc)[0].filter(|_| arc.is_auxiliary());
        node.map_or(Place::Arc(arc.id().index()), Place::Node)
    }

    pub(crate) fn joins_hub(self, arc: Arc<'_>) -> bool {
        [arc.from(), arc.to()].into_iter().flatten().any(|end| self.whole.is_hub(end))
    }

    pub(crate) fn kind(self, node: NodeId) -> NodeKind {
        match self.whole.supply(node) {
            Some(supply) if supply.upper().is_positive() => NodeKind::Producer,
            Some(supply) if supply.lower().is_negative() => NodeKind::Consumer,
            _ => NodeKind::Junction,
        }
    }
}

/// An arc as its user knows it: one that enforces a node's capacity is that node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Place {
    Arc(usize),
    Node(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum NodeKind {
    Junction,
    Producer,
    Consumer,
}

/// Whether bounds allow flow backwards, and forwards. A closed arc has lost its direction, so it counts as an idle line.
pub(crate) fn ways(bounds: &Interval) -> [bool; 2] {
    [
        bounds.lower().is_negative() || bounds.upper().is_zero(),
        !bounds.lower().is_negative() || bounds.upper().is_positive(),
    ]
}
