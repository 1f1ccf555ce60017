//! The network and read access to it.

mod bound;
mod builder;
mod capacity;
mod closed;
mod copy;
mod costs;
mod error;
mod fields;
mod further_ends;
mod ids;
mod left_out;
mod names;
mod sealed;
mod stores;
mod supplies;
mod views;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use portflow_number::{Amount, Direction, Interval};

pub use builder::{IntoNode, NetworkBuilder};
use closed::ClosedLines;
use costs::Costs;
pub use error::NetworkError;
use fields::Columns;
pub use fields::Field;
pub use ids::{ArcId, NodeId};
use left_out::LeftOut;
use names::{NodeNames, Strings};
pub use sealed::Inside;
pub use stores::{Store, StoreTerm};
pub use supplies::Supply;
pub use views::{Arc, Port};

/// Stands for the dangling end of a port.
const OUTSIDE: NodeId = NodeId(u32::MAX);

type Attributes = BTreeMap<String, Vec<Option<Box<str>>>>;

/// A directed network with bounds on its arcs, supplies at its nodes, and named ports.
///
/// A negative flow runs against its arc, so a two-way line has bounds `[-c, c]`. Parallel arcs, loops and disconnected
/// pieces are all legal. A port is an arc with one dangling end, and is numbered among the arcs.
///
/// # Node capacities
/// A [node capacity](NetworkBuilder::node_capacity) is enforced by auxiliary nodes and arcs, which come after the declared
/// ones. Arcs and ports at such a node end at auxiliary nodes, and [`declared_node`](Self::declared_node) leads back. Every
/// algorithm sees them, so a flow has values for them, they have no positions, and they seldom leave a network planar.
///
/// # Panics
/// Methods that take an id may panic if it is from another, larger network, as indexing does.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    node_names: NodeNames,
    ends: Vec<[NodeId; 2]>,
    bounds: Vec<Interval>,
    /// The arcs that have a name, ascending, in step with `arc_names`.
    named_arcs: Vec<ArcId>,
    arc_names: Strings,
    /// Ascending by arc.
    ports: Vec<(ArcId, Direction)>,
    /// The sum at each node.
    supplies: BTreeMap<NodeId, Interval>,
    /// The terms of those sums that have several, or a name, a cost or a field.
    separate: BTreeMap<NodeId, Vec<Supply>>,
    stores: BTreeMap<NodeId, Vec<Store>>,
    costs: Costs,
    /// Only as long as the last node that has one; likewise each attribute's column.
    positions: Vec<Option<[f64; 2]>>,
    attributes: Attributes,
    arc_attributes: Attributes,
    node_fields: Columns,
    arc_fields: Columns,
    further_ends: BTreeMap<ArcId, Vec<(NodeId, Amount)>>,
    left_out: LeftOut,
    hubs: BTreeSet<NodeId>,
    added_arcs: BTreeSet<ArcId>,
    closed_lines: ClosedLines,
    capacities: BTreeMap<NodeId, Amount>,
    sealed: BTreeMap<NodeId, sealed::Sealed>,
    /// For each auxiliary node, the node whose capacity it serves, or its saved part's hub. Auxiliary nodes and arcs come last.
    owners: Vec<NodeId>,
    auxiliary_arcs: usize,
}

impl Network {
    /// The most nodes, and the most arcs, that a network may have.
    pub const MAX_SIZE: usize = 1 << 28;

    /// Starts an empty network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// Reopens the network to add to it. Declared nodes and arcs keep their ids; [auxiliary ones](Self#node-capacities) go.
    pub fn into_builder(mut self) -> NetworkBuilder {
        self.remove_auxiliaries();
        NetworkBuilder::resume(self)
    }

    /// How many nodes there are.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.node_names.len()
    }

    /// How many arcs there are, ports included.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.ends.len()
    }

    /// Every node, in order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (0..self.node_count() as u32).map(NodeId)
    }

    /// Every arc, ports included, in order.
    #[inline]
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = Arc<'_>> + Clone {
        (0..self.arc_count() as u32).map(|index| self.arc(ArcId(index)))
    }

    /// The ends and the bounds of every arc, for a hot loop. A port's dangling end is past every node.
    #[doc(hidden)]
    #[inline]
    pub fn arc_columns(&self) -> (&[[NodeId; 2]], &[Interval]) {
        (&self.ends, &self.bounds)
    }

    /// One arc.
    #[inline]
    pub fn arc(&self, id: ArcId) -> Arc<'_> {
        Arc::new(self, id)
    }

    /// The ports, in the order of their arcs. Elsewhere a port is known by its position in this list.
    pub fn ports(&self) -> impl ExactSizeIterator<Item = Port<'_>> + Clone {
        self.ports.iter().map(|&(arc, direction)| Port::new(self.arc(arc), direction))
    }

    /// A node's name, which no other node has.
    pub fn node_name(&self, node: NodeId) -> Cow<'_, str> {
        self.node_names.get(node.index())
    }

    /// The node of this name.
    pub fn find_node(&self, name: &str) -> Option<NodeId> {
        self.node_names.find(name).map(NodeId::new)
    }

    /// A node's `[x, y]`, if it has one.
    pub fn position(&self, node: NodeId) -> Option<[f64; 2]> {
        *self.positions.get(node.index())?
    }

    /// A node's value for an attribute such as `area`.
    pub fn attribute(&self, node: NodeId, key: &str) -> Option<&str> {
        self.attributes.get(key)?.get(node.index())?.as_deref()
    }

    /// The attributes that some node has, sorted.
    pub fn attribute_keys(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.attributes.keys().map(String::as_str)
    }

    /// The attributes that some arc has, sorted.
    pub fn arc_attribute_keys(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.arc_attributes.keys().map(String::as_str)
    }

    /// Whether a node is the [hub](NetworkBuilder::mark_hub) of a port for a group of nodes.
    pub fn is_hub(&self, node: NodeId) -> bool {
        self.hubs.contains(&node)
    }

    /// Changes an arc's bounds. On the named arc of a node capacity, that changes the capacity.
    ///
    /// # Panics
    /// Unless the arc [can take](Arc::can_take) them.
    pub fn set_bounds(&mut self, arc: ArcId, bounds: Interval) {
        let view = self.arc(arc);
        assert!(view.can_take(&bounds), "the auxiliary arc {view} cannot have the bounds {bounds}");
        if view.is_auxiliary() && view.name().is_some() {
            let node = self.declared_node(self.ends[arc.index()][0]);
            self.record_capacity(node, bounds.upper());
        }
        self.note_closing(arc, &bounds);
        self.bounds[arc.index()] = bounds;
    }

    #[inline]
    fn push_arc(&mut self, name: Option<&str>, ends: [NodeId; 2], bounds: Interval) -> ArcId {
        let id = ArcId::new(self.arc_count());
        self.ends.push(ends);
        self.bounds.push(bounds);
        if let Some(name) = name {
            self.named_arcs.push(id);
            self.arc_names.push(name);
        }
        id
    }
}

#[inline]
fn set_cell<T>(column: &mut Vec<Option<T>>, index: usize, value: T) {
    if column.len() <= index {
        column.resize_with(index + 1, || None);
    }
    column[index] = Some(value);
}
