//! What routes put on each arc and node, as JSON, a table and a map.

use std::io::{self, Write};

use portflow::{Amount, Delivery, Loading, Network, Usage};
use portflow_formats::{Cell, TableWriter};
use serde::Serialize;
use serde::ser::SerializeMap;

use super::NodeJson;
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, List, NodeName, Number};

pub(crate) struct Loads<'a> {
    pub(crate) network: &'a Network,
    pub(crate) loading: &'a Loading,
    /// Whether there is a proof, and so a length for each capacity.
    pub(crate) has_lengths: bool,
}

#[derive(Serialize)]
struct ArcJson<'a> {
    #[serde(flatten)]
    arc: ArcName<'a>,
    forward: Number,
    backward: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    back_length: Option<Number>,
}

const COLUMNS: [&str; 11] = [
    "kind",
    "name",
    "from",
    "to",
    "lower",
    "upper",
    "forward",
    "backward",
    "utilisation",
    "length",
    "back_length",
];

impl<'a> Loads<'a> {
    pub(crate) fn serialize_into<M: SerializeMap>(&self, fields: &mut M) -> Result<(), M::Error> {
        let Self { network, loading, has_lengths } = *self;
        let length = move |usage: &Usage| has_lengths.then(|| usage.length().into());
        let arcs = loading.arcs().map(|(arc, [with, against])| ArcJson {
            arc: ArcName::new(network, network.arc(arc)),
            forward: with.load().into(),
            backward: against.load().into(),
            length: length(with),
            back_length: length(against),
        });
        fields.serialize_entry("arcs", &List(arcs))?;
        let nodes = loading.nodes().map(|(node, usage)| NodeJson {
            node: NodeName::of(network, node),
            load: Some(usage.load().into()),
            length: length(usage),
        });
        if nodes.len() > 0 { fields.serialize_entry("nodes", &List(nodes)) } else { Ok(()) }
    }

    /// A row for each arc, and for each node that has a capacity.
    pub(crate) fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let Self { network, loading, has_lengths } = *self;
        let width = COLUMNS.len() - if has_lengths { 0 } else { 2 };
        let mut table = TableWriter::new(output, &COLUMNS[..width])?;
        let mut row =
            |kind: &str, names: [Cell<'_>; 3], [with, against]: [&Usage; 2], share: Amount| {
                let lower = -against.capacity();
                let numbers = [
                    &lower,
                    with.capacity(),
                    with.load(),
                    against.load(),
                    &share,
                    with.length(),
                    against.length(),
                ];
                table.row(
                    [Cell::Text(kind)]
                        .into_iter()
                        .chain(names)
                        .chain(numbers.map(Cell::Amount))
                        .take(width),
                )
            };
        for (id, ways) in loading.arcs() {
            let arc = network.arc(id);
            let kind = if arc.port().is_some() { "port" } else { "arc" };
            row(kind, ArcName::new(network, arc).cells(), ways.each_ref(), loading.share(id))?;
        }
        for (node, usage) in loading.nodes() {
            let name = network.node_name(node);
            row(
                "node",
                [&name, "", ""].map(Cell::Text),
                [usage, &Usage::default()],
                usage.share(),
            )?;
        }
        table.finish()
    }

    /// Arcs have their loads, `utilisation` and lengths, and nodes what they have `sent` and `received`.
    pub(crate) fn map(&self, demands: &[Delivery]) -> Map<'a> {
        let (mut map, loading) = (Map::new(self.network), self.loading);
        for (arc, [with, against]) in loading.arcs() {
            map.arc(arc, "forward", with.load());
            map.arc(arc, "backward", against.load());
            map.arc(arc, "utilisation", &loading.share(arc));
            if self.has_lengths {
                map.arc(arc, "length", with.length());
                map.arc(arc, "back_length", against.length());
            }
        }
        for (node, usage) in loading.nodes() {
            map.node(node, "load", usage.load());
            map.node(node, "utilisation", &usage.share());
            if self.has_lengths {
                map.node(node, "length", usage.length());
            }
        }
        let mut totals = vec![[Amount::ZERO; 3]; self.network.declared_nodes().len()];
        for demand in demands {
            let unserved = demand.unserved();
            let delivered = demand.amount() - &unserved;
            totals[demand.from().index()][0] += &delivered;
            totals[demand.to().index()][1] += delivered;
            totals[demand.to().index()][2] += unserved;
        }
        for (node, totals) in self.network.declared_nodes().zip(&totals) {
            for (key, total) in ["sent", "received", "unserved"].into_iter().zip(totals) {
                map.node(node, key, total);
            }
        }
        map
    }
}
