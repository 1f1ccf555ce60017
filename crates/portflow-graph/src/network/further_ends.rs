//! Arcs that feed or draw on more nodes than their two ends, as a plant that makes both power and heat does.

use portflow_number::Amount;

use super::{Arc, ArcId, IntoNode, Network, NetworkBuilder, NodeId};

impl Network {
    /// Whether any arc has [further ends](Arc::further_ends).
    pub fn has_further_ends(&self) -> bool {
        !self.further_ends.is_empty()
    }
}

impl<'a> Arc<'a> {
    /// The declared nodes that, under physics, also receive a share of the arc's flow, each with its share.
    ///
    /// The flow counts with its sign, and a share may be negative. The node may be the arc's own `to`, which then receives
    /// one plus the share times the flow, whichever way that runs.
    pub fn further_ends(self) -> &'a [(NodeId, Amount)] {
        self.network.further_ends.get(&self.id).map_or(&[], Vec::as_slice)
    }
}

impl NetworkBuilder {
    /// Gives an arc a [further end](Arc::further_ends).
    pub fn further_end(&mut self, arc: ArcId, node: impl IntoNode, share: impl Into<Amount>) {
        if self.knows(arc) {
            let node = self.node(node);
            self.network.further_ends.entry(arc).or_default().push((node, share.into()));
        }
    }

    /// Copies the further ends whose nodes are already here, and records that any other is left out.
    pub(super) fn copy_further_ends(&mut self, arc: Arc<'_>, copy: ArcId, is_reversed: bool) {
        for (node, share) in arc.further_ends() {
            match self.network.find_node(&arc.network.node_name(*node)) {
                Some(node) if is_reversed => self.further_end(copy, node, -share),
                Some(node) => self.further_end(copy, node, share.clone()),
                None => self.leave_out("further_ends"),
            }
        }
    }
}
