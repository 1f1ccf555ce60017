//! The pieces that JSON results share.

use std::borrow::Cow;
use std::io::{self, Write};

use portflow::{Amount, Arc, Assignment, Interval, Network};
use serde::{Serialize, Serializer};

use crate::arcs::end_names;

pub(crate) fn write(output: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // The buffer keeps the many small writes away from the dynamic dispatch.
    let mut buffered = io::BufWriter::new(output);
    serde_json::to_writer(&mut buffered, value)?;
    writeln!(buffered)?;
    buffered.flush()
}

pub(crate) struct Number(pub(crate) Amount);

impl From<&Amount> for Number {
    fn from(amount: &Amount) -> Self {
        Self(amount.clone())
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        portflow_io::json_amount(&self.0).serialize(serializer)
    }
}

#[derive(Serialize)]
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

/// One side of a cut or a witness, in the user's own nodes and arcs.
#[derive(Serialize)]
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
