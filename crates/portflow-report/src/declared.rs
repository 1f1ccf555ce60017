//! The network as its user declared it.

use portflow::{Arc, Network, NodeId};

use crate::text::printable;

/// A network without the nodes and arcs that enforce node capacities. Those come last, so indices stay the same.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Declared<'a> {
    pub(crate) whole: &'a Network,
    nodes: usize,
    arcs: usize,
}

impl<'a> Declared<'a> {
    pub(crate) fn new(whole: &'a Network) -> Self {
        let nodes = whole.nodes().take_while(|&node| whole.declared_node(node) == node).count();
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

    pub(crate) fn arcs(self) -> impl Iterator<Item = Arc<'a>> + Clone {
        self.whole.arcs().take(self.arcs)
    }

    /// The index of the node that `node` is drawn as.
    pub(crate) fn index(self, node: NodeId) -> usize {
        self.whole.declared_node(node).index()
    }

    pub(crate) fn ends(self, arc: Arc<'_>) -> [Option<usize>; 2] {
        [arc.from(), arc.to()].map(|end| end.map(|node| self.index(node)))
    }

    pub(crate) fn name(self, node: NodeId) -> String {
        printable(&self.whole.node_name(node))
    }
}
