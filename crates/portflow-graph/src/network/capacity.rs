//! Node capacities, expressed by ordinary arcs.
//!
//! A node with a capacity gains an entry and an exit, joined by one arc of that capacity. Each arc that met the node ends
//! at a joint of its own instead, which can send only to the entry and receive only from the exit. The node itself is
//! the joint of its supply. Declared arcs thus keep their ids and bounds, and stay right if their bounds change sign.

use std::collections::BTreeMap;

use portflow_number::{Amount, Interval};

use super::{Arc, Network, NodeId};

impl Network {
    /// The limit on all that passes through a node, if it has one.
    pub fn node_capacity(&self, node: NodeId) -> Option<&Amount> {
        self.capacities.get(&node)
    }

    /// The nodes that the user declared, in order: all but the auxiliary ones.
    #[inline]
    pub fn declared_nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        self.nodes().take(self.node_count() - self.owners.len())
    }

    /// The arcs and ports that the user declared, in order: all but the auxiliary ones.
    #[inline]
    pub fn declared_arcs(&self) -> impl ExactSizeIterator<Item = Arc<'_>> + Clone {
        self.arcs().take(self.arc_count() - self.auxiliary_arcs)
    }

    /// The node that the user declared: `node` itself, or the one whose capacity this auxiliary node enforces.
    #[inline]
    pub fn declared_node(&self, node: NodeId) -> NodeId {
        let declared = self.node_count() - self.owners.len();
        node.index().checked_sub(declared).map_or(node, |position| self.owners[position])
    }

    pub(super) fn record_capacity(&mut self, node: NodeId, capacity: &Amount) {
        if capacity.is_finite() {
            self.capacities.insert(node, capacity.clone());
        } else {
            self.capacities.remove(&node);
        }
    }

    pub(super) fn add_auxiliaries(&mut self) {
        if self.capacities.is_empty() && self.sealed.is_empty() {
            return;
        }
        let declared_arcs = self.arc_count();
        let mut gates = BTreeMap::new();
        for (node, capacity) in self.capacities.clone() {
            let gate = [self.auxiliary_node(node, "entry"), self.auxiliary_node(node, "exit")];
            let name = format!("{} (capacity)", self.node_name(node));
            let bounds = Interval::new(Amount::ZERO, capacity).expect("the builder checked it");
            self.push_arc(Some(&name), gate, bounds);
            self.attach(node, gate);
            gates.insert(node, gate);
        }
        for (arc, end) in (0..declared_arcs).flat_map(|arc| [(arc, 0), (arc, 1)]) {
            let node = self.ends[arc][end];
            if let Some(&gate) = gates.get(&node) {
                let joint = self.auxiliary_node(node, &format!("arc {arc}"));
                self.ends[arc][end] = joint;
                self.attach(joint, gate);
            }
        }
        self.add_insides();
        self.auxiliary_arcs = self.arc_count() - declared_arcs;
    }

    fn attach(&mut self, joint: NodeId, [entry, exit]: [NodeId; 2]) {
        self.push_arc(None, [joint, entry], Interval::NON_NEGATIVE);
        self.push_arc(None, [exit, joint], Interval::NON_NEGATIVE);
    }

    pub(super) fn auxiliary_node(&mut self, owner: NodeId, role: &str) -> NodeId {
        let mut name = format!("{} ({role})", self.node_name(owner));
        while self.find_node(&name).is_some() {
            name.push('\'');
        }
        self.owners.push(owner);
        NodeId::new(self.node_names.find_or_add(&name))
    }

    pub(super) fn remove_auxiliaries(&mut self) {
        if self.owners.is_empty() && self.sealed.is_empty() {
            return;
        }
        self.forget_inner_costs();
        let arcs = self.arc_count() - self.auxiliary_arcs;
        let nodes = self.node_count() - self.owners.len();
        self.ends.truncate(arcs);
        self.bounds.truncate(arcs);
        self.named_arcs.retain(|arc| arc.index() < arcs);
        self.arc_names.truncate(self.named_arcs.len());
        for end in self.ends.as_flattened_mut() {
            // The dangling end of a port is past the owners too, and stays.
            let owner = end.index().checked_sub(nodes).and_then(|at| self.owners.get(at));
            *end = owner.copied().unwrap_or(*end);
        }
        self.supplies.retain(|node, _| node.index() < nodes);
        self.node_names.truncate(nodes);
        self.owners.clear();
        self.auxiliary_arcs = 0;
    }
}
