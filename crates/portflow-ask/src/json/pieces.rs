//! The pieces that JSON results share. Exact numbers, nodes and ranges must be these, for Python to know them.

use std::borrow::{Borrow, Cow};
use std::collections::BTreeSet;
use std::ops::Deref;

use portflow::{Amount, Arc, Assignment, Interval, Network, NodeId, PortLabel};
use portflow_formats::{Cell, json_amount};
use serde::{Serialize, Serializer};

use super::tree::{AMOUNT, NODE};

/// An exact JSON number, or a string where there is none.
#[derive(Debug, Clone)]
pub(crate) struct Number(pub(crate) Amount);

impl From<&Amount> for Number {
    fn from(amount: &Amount) -> Self {
        Self(amount.clone())
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(AMOUNT, &json_amount(&self.0))
    }
}

/// The name of a node. Python gives it back as the user's own node, which need not be text.
#[derive(Debug, Clone)]
pub(crate) struct NodeName<'a>(Cow<'a, str>, bool);

impl<'a> NodeName<'a> {
    pub(crate) fn of(network: &'a Network, node: NodeId) -> Self {
        Self(network.node_name(node), network.sealed_part(node).is_some())
    }

    /// Whether it stands for a saved part, and so belongs in no list of nodes.
    pub(crate) fn is_sealed(&self) -> bool {
        self.1
    }
}

impl Deref for NodeName<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for NodeName<'_> {
    fn borrow(&self) -> &str {
        self
    }
}

impl Serialize for NodeName<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(NODE, &self.0)
    }
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Range {
    min: Number,
    max: Number,
}

impl From<&Interval> for Range {
    fn from(range: &Interval) -> Self {
        Self { min: range.lower().into(), max: range.upper().into() }
    }
}

/// An entry of a typing's `ports`.
#[derive(Serialize)]
pub(crate) struct PortName<'a> {
    name: &'a str,
    direction: String,
}

impl<'a> From<&'a PortLabel> for PortName<'a> {
    fn from(port: &'a PortLabel) -> Self {
        Self { name: port.name(), direction: port.direction().to_string() }
    }
}

/// An array that is made as it is written.
pub(crate) struct List<I>(pub(crate) I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// An object from names to numbers, in order.
#[derive(Debug, Clone)]
pub(crate) struct Values<K = String>(pub(crate) Vec<(K, Number)>);

pub(crate) type ByNode<'a> = Values<NodeName<'a>>;

impl From<&Assignment> for Values {
    fn from(assignment: &Assignment) -> Self {
        Self(assignment.iter().map(|(name, value)| (name.to_owned(), value.into())).collect())
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Serialize for ByNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let own = self.0.iter().filter(|(node, _)| !node.is_sealed());
        serializer.collect_map(own.map(|(node, value)| (node, value)))
    }
}

/// The fields that tell which arc is meant.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct ArcName<'a> {
    name: Option<&'a str>,
    from: Option<NodeName<'a>>,
    to: Option<NodeName<'a>>,
}

impl<'a> ArcName<'a> {
    pub(crate) fn new(network: &'a Network, arc: Arc<'a>) -> Self {
        let [from, to] = end_names(network, arc);
        Self { name: arc.name(), from, to }
    }

    /// The name and the ends, as cells of a table.
    pub(crate) fn cells(&self) -> [Cell<'_>; 3] {
        [self.name, self.from.as_deref(), self.to.as_deref()]
            .map(|text| Cell::Text(text.unwrap_or("")))
    }
}

/// One side of a cut or a witness, in the user's own nodes and arcs.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Side<'a> {
    pub(crate) nodes: Vec<NodeName<'a>>,
    /// Indices of the arcs that cross it.
    arcs: Vec<usize>,
    /// Nodes whose own capacity is part of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    full_nodes: Vec<NodeName<'a>>,
    /// Saved parts whose inside is part of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<&'a str>,
}

impl<'a> Side<'a> {
    pub(crate) fn new(network: &'a Network, nodes: &[NodeId], arcs: &[portflow::ArcId]) -> Self {
        let arcs =
            arcs.iter().map(|&arc| network.arc(arc)).map(|arc| arc.repeated().unwrap_or(arc));
        let is_parted = |points: &[NodeId]| {
            (1..points.len()).contains(&points.iter().filter(|point| nodes.contains(point)).count())
        };
        let tables = network.tables().filter(|(points, _)| is_parted(points));
        let tables = tables.filter_map(|(points, _)| network.sealed_part(points[0]));
        let parts: BTreeSet<_> = arcs.clone().filter_map(Arc::sealed_part).chain(tables).collect();
        let mut nodes: Vec<_> = nodes.iter().map(|&node| network.declared_node(node)).collect();
        nodes.retain(|&node| network.sealed_part(node).is_none());
        nodes.sort_unstable();
        nodes.dedup();
        let (inside, mut declared): (Vec<_>, Vec<_>) = arcs.partition(|arc| arc.is_auxiliary());
        if network.has_sealed_parts() {
            declared.sort_by_key(|arc| arc.id());
            declared.dedup_by_key(|arc| arc.id());
        }
        let capacities = inside.into_iter().filter(|arc| arc.name().is_some());
        Self {
            nodes: nodes.into_iter().map(|node| NodeName::of(network, node)).collect(),
            arcs: declared.into_iter().map(|arc| arc.id().index()).collect(),
            full_nodes: capacities
                .filter_map(|arc| end_names(network, arc).into_iter().flatten().next())
                .collect(),
            parts: parts.into_iter().collect(),
        }
    }
}

/// The names of an arc's ends as the user declared them. An end in a saved part has none.
pub(crate) fn end_names<'a>(network: &'a Network, arc: Arc<'_>) -> [Option<NodeName<'a>>; 2] {
    [arc.from(), arc.to()].map(|end| {
        Some(NodeName::of(network, network.declared_node(end?))).filter(|it| !it.is_sealed())
    })
}
