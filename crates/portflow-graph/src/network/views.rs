//! Borrowed views of one arc or one port.

use std::fmt;

use portflow_number::{Direction, Interval};

use super::{ArcId, Network, NodeId, OUTSIDE};

/// One arc of a [`Network`]. It displays as its name, or else as `from->to`. Its ends may be
/// [auxiliary](Network#node-capacities).
#[derive(Clone, Copy)]
pub struct Arc<'a> {
    pub(super) network: &'a Network,
    pub(super) id: ArcId,
}

impl<'a> Arc<'a> {
    #[inline]
    pub(super) fn new(network: &'a Network, id: ArcId) -> Self {
        Self { network, id }
    }

    /// The arc's id.
    #[inline]
    pub fn id(self) -> ArcId {
        self.id
    }

    /// The node that a positive flow leaves. An `in` or `both` port has none.
    #[inline]
    pub fn from(self) -> Option<NodeId> {
        Some(self.network.ends[self.id.index()][0]).filter(|&node| node != OUTSIDE)
    }

    /// The node that a positive flow enters. An `out` port has none.
    #[inline]
    pub fn to(self) -> Option<NodeId> {
        Some(self.network.ends[self.id.index()][1]).filter(|&node| node != OUTSIDE)
    }

    /// The least and the greatest flow.
    #[inline]
    pub fn bounds(self) -> &'a Interval {
        &self.network.bounds[self.id.index()]
    }

    /// The arc's name. Only the names of ports are sure to exist and to be unique.
    pub fn name(self) -> Option<&'a str> {
        let position = self.network.named_arcs.binary_search(&self.id).ok()?;
        Some(self.network.arc_names.get(position))
    }

    /// The arc's value for an attribute such as `owner`.
    pub fn attribute(self, key: &str) -> Option<&'a str> {
        self.network.arc_attributes.get(key)?.get(self.id.index())?.as_deref()
    }

    /// Whether the arc was [added to ask a question](crate::NetworkBuilder::mark_added), and is no real link.
    pub fn is_added(self) -> bool {
        self.network.added_arcs.contains(&self.id)
    }

    /// This arc as a port, if it is one.
    pub fn port(self) -> Option<Port<'a>> {
        let position = self.network.ports.binary_search_by_key(&self.id, |&(arc, _)| arc).ok()?;
        Some(Port::new(self, self.network.ports[position].1))
    }

    /// Whether the arc was added to enforce a [node capacity](crate::NetworkBuilder::node_capacity).
    pub fn is_auxiliary(self) -> bool {
        self.id.index() >= self.network.arc_count() - self.network.auxiliary_arcs
    }

    /// Whether the arc may be given these bounds. A declared arc takes any, and the named arc of a node capacity any that
    /// start at zero. The other auxiliary arcs cannot change.
    pub fn can_take(self, bounds: &Interval) -> bool {
        !self.is_auxiliary()
            || bounds == self.bounds()
            || (self.name().is_some() && bounds.lower().is_zero())
    }
}

impl fmt::Display for Arc<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.name() {
            return f.pad(name);
        } else if let Some(part) = self.sealed_part() {
            let inside = format!("the inside of {part}");
            return f.pad(self.repeated().and_then(Self::name).unwrap_or(&inside));
        }
        let [from, to] = self.network.ends[self.id.index()]
            .map(|node| self.network.node_name(self.network.declared_node(node)));
        f.pad(&format!("{from}->{to}"))
    }
}

impl fmt::Debug for Arc<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} {}", self.bounds())
    }
}

/// One port of a [`Network`].
#[derive(Debug, Clone, Copy)]
pub struct Port<'a> {
    arc: Arc<'a>,
    direction: Direction,
}

impl<'a> Port<'a> {
    pub(super) fn new(arc: Arc<'a>, direction: Direction) -> Self {
        Self { arc, direction }
    }

    /// The port's arc, whose flow is the port's value.
    pub fn arc(self) -> Arc<'a> {
        self.arc
    }

    /// The port's name, which no other port has.
    pub fn name(self) -> &'a str {
        self.arc.name().expect("a port is made with a name")
    }

    /// Which way the port's value is counted.
    pub fn direction(self) -> Direction {
        self.direction
    }

    /// The node at the end that does not dangle. It may be [auxiliary](Network#node-capacities).
    pub fn node(self) -> NodeId {
        self.arc.from().or(self.arc.to()).expect("a port is made with a node")
    }
}
