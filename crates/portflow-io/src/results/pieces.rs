//! The pieces that JSON results share.

use std::borrow::Cow;

use portflow::{Amount, Arc, Assignment, Interval, Network};
use serde::{Serialize, Serializer};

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
        crate::json_amount(&self.0).serialize(serializer)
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

/// An array that is made as it is written.
pub(crate) struct List<I>(pub(crate) I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// An object from names to numbers, in order.
#[derive(Debug, Clone)]
pub(crate) struct Values(pub(crate) Vec<(String, Number)>);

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

/// The fields that tell which arc is meant.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct ArcName<'a> {
    name: Option<&'a str>,
    from: Option<Cow<'a, str>>,
    to: Option<Cow<'a, str>>,
}

impl<'a> ArcName<'a> {
    pub(crate) fn new(network: &'a Network, arc: Arc<'a>) -> Self {
        let [from, to] = end_names(network, arc);
        Self { name: arc.name(), from, to }
    }

    /// The name and the ends, as cells of a table.
    pub(crate) fn cells(&self) -> [crate::Cell<'_>; 3] {
        [self.name, self.from.as_deref(), self.to.as_deref()]
            .map(|text| crate::Cell::Text(text.unwrap_or("")))
    }
}

/// One side of a cut or a witness, in the user's own nodes and arcs.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Side<'a> {
    pub(crate) nodes: Vec<Cow<'a, str>>,
    /// Indices of the arcs that cross it.
    arcs: Vec<usize>,
    /// Nodes whose own capacity is part of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    full_nodes: Vec<Cow<'a, str>>,
}

impl<'a> Side<'a> {
    pub(crate) fn new(
        network: &'a Network,
        nodes: &[portflow::NodeId],
        arcs: &[portflow::ArcId],
    ) -> Self {
        let mut nodes: Vec<_> = nodes.iter().map(|&node| network.declared_node(node)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let (inside, declared): (Vec<Arc<'_>>, Vec<Arc<'_>>) =
            arcs.iter().map(|&arc| network.arc(arc)).partition(|arc| arc.is_auxiliary());
        let capacities = inside.into_iter().filter(|arc| arc.name().is_some());
        Self {
            nodes: nodes.into_iter().map(|node| network.node_name(node)).collect(),
            arcs: declared.into_iter().map(|arc| arc.id().index()).collect(),
            full_nodes: capacities
                .filter_map(|arc| end_names(network, arc).into_iter().flatten().next())
                .collect(),
        }
    }
}

/// The names of an arc's ends as the user declared them.
pub(crate) fn end_names<'a>(network: &'a Network, arc: Arc<'_>) -> [Option<Cow<'a, str>>; 2] {
    [arc.from(), arc.to()].map(|end| Some(network.node_name(network.declared_node(end?))))
}
