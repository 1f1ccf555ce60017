//! Many commodities.

mod outages;
mod unroutable;

use std::io::{self, Write};

use portflow::{
    Amount, Bottleneck, Delivery, Network, Objective, RouteOutage, RouteOutages, Routing, Usage,
};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
pub use unroutable::UnroutableResult;

use crate::form::Forms;
use crate::json::flows::MeasuresJson;
use crate::json::geojson::{Map, Property};
use crate::json::pieces::{ArcName, List, NodeName, Number};
use portflow_formats::{Cell, TableWriter, WriteError};

/// The result of `route`, and of `route --outages`.
#[derive(Debug, Clone, Copy)]
pub struct RouteResult<'a> {
    network: &'a Network,
    routing: &'a Routing,
    outages: Option<&'a [RouteOutage]>,
    is_value_only: bool,
}

impl<'a> RouteResult<'a> {
    /// The routes, with their proof.
    pub fn new(network: &'a Network, routing: &'a Routing) -> Self {
        Self { network, routing, outages: None, is_value_only: false }
    }

    /// The same for the whole network, and `outages`, which has a row for each arc lost.
    pub fn of_outages(network: &'a Network, outages: &'a RouteOutages) -> Self {
        Self { outages: Some(outages.outages()), ..Self::new(network, outages.intact()) }
    }

    /// Whether to leave out the routes, and all that is said of single arcs, nodes and demands. Outages stay.
    #[must_use]
    pub fn value_only(self, is_value_only: bool) -> Self {
        Self { is_value_only, ..self }
    }

    fn serialize_details<M: SerializeMap>(&self, fields: &mut M) -> Result<(), M::Error> {
        let (network, routing, loading) = (self.network, self.routing, self.routing.loading());
        let routes = routing.routes().iter().map(|route| RouteJson {
            from: NodeName::of(network, route.from()),
            to: NodeName::of(network, route.to()),
            amount: route.amount().into(),
            arcs: List(route.steps().iter().map(|(arc, _)| arc.index())),
        });
        fields.serialize_entry("routes", &List(routes))?;
        let arcs = loading.arcs().map(|(arc, [with, against])| ArcJson {
            arc: ArcName::new(network, network.arc(arc)),
            forward: with.load().into(),
            backward: against.load().into(),
            length: with.length().into(),
            back_length: against.length().into(),
        });
        fields.serialize_entry("arcs", &List(arcs))?;
        if loading.nodes().len() > 0 {
            let nodes = loading.nodes().map(|(node, usage)| NodeJson {
                node: NodeName::of(network, node),
                load: Some(usage.load().into()),
                length: usage.length().into(),
            });
            fields.serialize_entry("nodes", &List(nodes))?;
        }
        if routing.objective() == Objective::Throughput {
            let short = routing.demands().iter().filter(|demand| demand.unserved().is_positive());
            let short = short.map(|it| DemandJson {
                unserved: Some(Number(it.unserved())),
                ..DemandJson::new(network, it)
            });
            fields.serialize_entry("short", &List(short))?;
        }
        let upgrades =
            routing.upgrades().into_iter().filter_map(|(bottleneck, gain)| match bottleneck {
                Bottleneck::Arc(arc) => Some(UpgradeJson::Arc { arc: arc.index(), gain }),
                Bottleneck::Node(node) => {
                    Some(UpgradeJson::Node { node: NodeName::of(network, node), gain })
                }
                _ => None,
            });
        fields.serialize_entry("upgrades", &List(upgrades))
    }
}

impl Forms for RouteResult<'_> {
    /// A row for each arc and for each node that has a capacity, or else for each outage, or else for the value.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let (network, routing, loading) = (self.network, self.routing, self.routing.loading());
        if let Some(rows) = self.outages {
            return outages::write_csv(network, rows, output);
        }
        if self.is_value_only {
            let mut table = TableWriter::new(output, &["objective", "value", "bound"])?;
            let numbers = [routing.value(), routing.bound()].map(Cell::Amount);
            table.row([Cell::Text(routing.objective().name())].into_iter().chain(numbers))?;
            return table.finish();
        }
        let header = [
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
        let mut table = TableWriter::new(output, &header)?;
        let mut row = |kind: &str,
                       names: [Cell<'_>; 3],
                       [with, against]: [&Usage; 2],
                       share: Amount| {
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
            table.row([Cell::Text(kind)].into_iter().chain(names).chain(numbers.map(Cell::Amount)))
        };
        for (id, ways) in loading.arcs() {
            let arc = network.arc(id);
            let kind = if arc.port().is_some() { "port" } else { "arc" };
            row(kind, ArcName::new(network, arc).cells(), ways.each_ref(), loading.share(id))?;
        }
        for (node, usage) in loading.nodes() {
            let name = NodeName::of(network, node);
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
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let (mut map, loading) = (Map::new(self.network), self.routing.loading());
        for (arc, [with, against]) in loading.arcs() {
            map.arc(arc, "forward", with.load());
            map.arc(arc, "backward", against.load());
            map.arc(arc, "utilisation", &loading.share(arc));
            map.arc(arc, "length", with.length());
            map.arc(arc, "back_length", against.length());
        }
        for (node, usage) in loading.nodes() {
            map.node(node, "load", usage.load());
            map.node(node, "utilisation", &usage.share());
            map.node(node, "length", usage.length());
        }
        let mut totals = vec![[Amount::ZERO; 3]; self.network.declared_nodes().len()];
        for demand in self.routing.demands() {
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
        for (rank, outage) in (1..).zip(self.outages.unwrap_or_default()) {
            map.arc(outage.arc(), "outage_rank", Property::Count(rank));
            map.arc(outage.arc(), "outage", outages::verdict(outage.result()));
            if let Some([value, _]) = outages::interval(outage.result()) {
                map.arc(outage.arc(), "outage_value", value);
            }
        }
        map.write(output)
    }
}

impl Serialize for RouteResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (routing, mut fields) = (self.routing, serializer.serialize_map(None)?);
        fields.serialize_entry("feasible", &true)?;
        fields.serialize_entry("objective", routing.objective().name())?;
        fields.serialize_entry("value", &Number::from(routing.value()))?;
        fields.serialize_entry("bound", &Number::from(routing.bound()))?;
        fields.serialize_entry("within_gap", &routing.is_within_gap())?;
        fields.serialize_entry("fits", &routing.fits())?;
        if !self.is_value_only {
            self.serialize_details(&mut fields)?;
        }
        fields.serialize_entry("measures", &MeasuresJson::from(&routing.measures()))?;
        if let Some(rows) = self.outages {
            fields.serialize_entry(
                "outages",
                &List(rows.iter().map(|row| outages::Row::new(self.network, row))),
            )?;
        }
        fields.end()
    }
}

#[derive(Serialize)]
struct RouteJson<'a, A> {
    from: NodeName<'a>,
    to: NodeName<'a>,
    amount: Number,
    arcs: A,
}

#[derive(Serialize)]
struct ArcJson<'a> {
    #[serde(flatten)]
    arc: ArcName<'a>,
    forward: Number,
    backward: Number,
    length: Number,
    back_length: Number,
}

#[derive(Serialize)]
struct NodeJson<'a> {
    node: NodeName<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    load: Option<Number>,
    length: Number,
}

#[derive(Serialize)]
#[serde(untagged)]
enum UpgradeJson<'a> {
    Arc { arc: usize, gain: f64 },
    Node { node: NodeName<'a>, gain: f64 },
}

#[derive(Serialize)]
struct DemandJson<'a> {
    from: NodeName<'a>,
    to: NodeName<'a>,
    amount: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    unserved: Option<Number>,
}

impl<'a> DemandJson<'a> {
    fn new(network: &'a Network, demand: &Delivery) -> Self {
        let [from, to] = [demand.from(), demand.to()].map(|node| NodeName::of(network, node));
        Self { from, to, amount: demand.amount().into(), unserved: None }
    }
}
