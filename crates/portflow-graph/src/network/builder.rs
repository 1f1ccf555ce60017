//! Building a network.

use std::collections::HashSet;

use portflow_number::{Amount, Cost, Direction, Interval, NumberError};

use super::names::NodeNames;
use super::{ArcId, Network, NetworkError, NodeId, OUTSIDE, Supply, set_cell};

/// A way to refer to a node while building: its id, or its name, which adds it if it is new.
pub trait IntoNode {
    /// The node's id in `builder`.
    fn into_node(self, builder: &mut NetworkBuilder) -> NodeId;
}

impl IntoNode for NodeId {
    #[inline]
    fn into_node(self, _: &mut NetworkBuilder) -> NodeId {
        self
    }
}

impl IntoNode for &str {
    #[inline]
    fn into_node(self, builder: &mut NetworkBuilder) -> NodeId {
        NodeId::new(builder.network.node_names.find_or_add(self))
    }
}

impl IntoNode for &String {
    fn into_node(self, builder: &mut NetworkBuilder) -> NodeId {
        self.as_str().into_node(builder)
    }
}

impl IntoNode for String {
    fn into_node(self, builder: &mut NetworkBuilder) -> NodeId {
        self.as_str().into_node(builder)
    }
}

/// Builds a [`Network`]. Bounds are an [`Interval`] or a range: `0..=15`, `0.5..=2.5`, `0..` or `..`.
///
/// No call fails on the way: [`build`](Self::build) reports the first fault.
#[derive(Debug, Clone, Default)]
pub struct NetworkBuilder {
    pub(super) network: Network,
    fault: Option<NetworkError>,
}

impl NetworkBuilder {
    pub(super) fn resume(network: Network) -> Self {
        Self { network, fault: None }
    }

    /// Starts with `count` nodes named `1`, `2` and so on, whose ids are `NodeId::new(0)` onwards. Their names take no
    /// memory.
    pub fn with_numbered_nodes(count: usize) -> Self {
        let node_names = NodeNames::numbered(count.min(Network::MAX_SIZE + 1));
        Self::resume(Network { node_names, ..Network::default() })
    }

    /// What has been added so far, before node capacities take effect.
    pub fn draft(&self) -> &Network {
        &self.network
    }

    /// The id of a node, which is added if its name is new.
    #[inline]
    pub fn node(&mut self, node: impl IntoNode) -> NodeId {
        let node = node.into_node(self);
        if node.index() < self.network.node_count() {
            return node;
        }
        self.fault.get_or_insert(NetworkError::UnknownNode { node });
        // A stand-in keeps the draft sound until `build` reports the fault.
        "".into_node(self)
    }

    /// Adds an arc.
    #[inline]
    pub fn arc(
        &mut self,
        from: impl IntoNode,
        to: impl IntoNode,
        bounds: impl TryInto<Interval, Error: Into<NumberError>>,
    ) -> ArcId {
        let ends = [self.node(from), self.node(to)];
        self.push(None, ends, bounds.try_into().map_err(Into::into))
    }

    /// Adds an arc with a name.
    #[inline]
    pub fn named_arc(
        &mut self,
        name: &str,
        from: impl IntoNode,
        to: impl IntoNode,
        bounds: impl TryInto<Interval, Error: Into<NumberError>>,
    ) -> ArcId {
        let ends = [self.node(from), self.node(to)];
        self.push(Some(name), ends, bounds.try_into().map_err(Into::into))
    }

    /// Adds a port. `bounds` limit its value, which leaves at an `Out` port and enters at the others.
    pub fn port(
        &mut self,
        name: &str,
        direction: Direction,
        node: impl IntoNode,
        bounds: impl TryInto<Interval, Error: Into<NumberError>>,
    ) -> ArcId {
        let node = self.node(node);
        let ends = if direction == Direction::Out { [node, OUTSIDE] } else { [OUTSIDE, node] };
        let arc = self.push(Some(name), ends, bounds.try_into().map_err(Into::into));
        self.network.ports.push((arc, direction));
        arc
    }

    #[inline]
    pub(crate) fn push(
        &mut self,
        name: Option<&str>,
        ends: [NodeId; 2],
        bounds: Result<Interval, NumberError>,
    ) -> ArcId {
        let bounds = bounds.unwrap_or_else(|source| {
            let arc = ArcId::new(self.network.arc_count());
            self.fault.get_or_insert(NetworkError::ArcBounds { arc, source });
            Interval::ZERO
        });
        self.network.push_arc(name, ends, bounds)
    }

    /// Lets a node put `range` into the network, on top of any supply that it has. A negative supply consumes.
    pub fn supply(
        &mut self,
        node: impl IntoNode,
        range: impl TryInto<Interval, Error: Into<NumberError>>,
    ) {
        let node = self.node(node);
        if let Some(range) = self.node_bounds(node, range.try_into().map_err(Into::into)) {
            self.network.add_plain_supply(node, range);
        }
    }

    /// Gives a node one more supply, which stays apart from its others: it has its own cost, and goes short by itself.
    pub fn separate_supply(&mut self, node: impl IntoNode, supply: Supply) {
        let node = self.node(node);
        self.network.add_separate_supply(node, supply);
    }

    /// Gives an arc or a port a cost. Questions that are not about cost ignore it.
    #[inline]
    pub fn cost(&mut self, arc: ArcId, cost: Cost) {
        if self.knows(arc) {
            self.network.costs.set(arc, Some(cost));
        }
    }

    /// Gives an arc or a port a value for an attribute such as `owner`.
    pub fn arc_attribute(&mut self, arc: ArcId, key: &str, value: &str) {
        if self.knows(arc) {
            let column = self.network.arc_attributes.entry(key.to_owned()).or_default();
            set_cell(column, arc.index(), value.into());
        }
    }

    /// Marks a node as the hub of a port for a group of nodes. It is no real place, so maps and rankings leave it out.
    pub fn mark_hub(&mut self, node: impl IntoNode) {
        let node = self.node(node);
        self.network.hubs.insert(node);
    }

    /// Marks a port, or an arc of a hub, as added to ask a question. It is no real link, so rankings leave it out.
    pub fn mark_added(&mut self, arc: ArcId) {
        if self.knows(arc) {
            self.network.added_arcs.insert(arc);
        }
    }

    #[inline]
    pub(super) fn knows(&mut self, arc: ArcId) -> bool {
        let is_known = arc.index() < self.network.arc_count();
        if !is_known {
            self.fault.get_or_insert(NetworkError::UnknownArc { arc });
        }
        is_known
    }

    /// Limits all that passes through a node, counting what its ports and its supply bring.
    ///
    /// The built network enforces this with auxiliary nodes and arcs, which follow the declared ones and which every
    /// algorithm treats like any other. See [`Network::declared_node`] and [`Arc::is_auxiliary`](super::Arc::is_auxiliary).
    pub fn node_capacity(&mut self, node: impl IntoNode, capacity: impl Into<Amount>) {
        let node = self.node(node);
        if let Some(range) = self.node_bounds(node, Interval::new(Amount::ZERO, capacity.into())) {
            self.network.record_capacity(node, range.upper());
        }
    }

    fn node_bounds(
        &mut self,
        node: NodeId,
        range: Result<Interval, NumberError>,
    ) -> Option<Interval> {
        let record = |source| {
            let node = self.network.node_name(node).into_owned();
            self.fault.get_or_insert(NetworkError::NodeBounds { node, source });
        };
        range.map_err(record).ok()
    }

    /// Places a node at `[x, y]`. A position that is not finite counts as none.
    pub fn position(&mut self, node: impl IntoNode, position: [f64; 2]) {
        let node = self.node(node);
        if position.iter().all(|value| value.is_finite()) {
            set_cell(&mut self.network.positions, node.index(), position);
        }
    }

    /// Gives a node a value for an attribute such as `area`.
    pub fn attribute(&mut self, node: impl IntoNode, key: &str, value: &str) {
        let node = self.node(node);
        set_cell(
            self.network.attributes.entry(key.to_owned()).or_default(),
            node.index(),
            value.into(),
        );
    }

    /// Finishes the network.
    ///
    /// # Errors
    /// With the first fault in what was added.
    pub fn build(self) -> Result<Network, NetworkError> {
        let Self { mut network, fault } = self;
        fault.map_or(Ok(()), Err)?;
        let mut names = HashSet::new();
        if let Some(port) = network.ports().find(|port| !names.insert(port.name())) {
            let (name, arc) = (port.name().to_owned(), port.arc().id());
            return Err(NetworkError::RepeatedPort { name, arc });
        }
        network.add_auxiliaries();
        if network.node_count().max(network.arc_count()) > Network::MAX_SIZE {
            return Err(NetworkError::TooLarge);
        }
        Ok(network)
    }
}
