//! A result on the map.

use std::borrow::Cow;
use std::io::Write;

use portflow::{Amount, Arc, ArcId, Network, NodeId};
use portflow_formats::internal::with_decimals;
use serde::{Serialize, Serializer};

use super::pieces::{ArcName, List, Number};
use super::write_json;
use portflow_formats::{WriteError, node_label};

/// The value of a feature's property.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(crate) enum Property {
    Exact(Number),
    /// Maps need one type for a property, so a fraction is rounded and an infinity is null.
    Rounded(Option<f64>),
    Count(usize),
    Flag(bool),
    Text(String),
}

impl From<&Amount> for Property {
    fn from(amount: &Amount) -> Self {
        if amount.is_finite() && amount.is_decimal() {
            Self::Exact(amount.into())
        } else {
            Self::Rounded(Some(amount.to_f64()).filter(|value| value.is_finite()))
        }
    }
}

impl From<usize> for Property {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<bool> for Property {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Property {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

#[derive(Debug, Clone, Default)]
struct Properties(Vec<(&'static str, Property)>);

impl Properties {
    fn set(&mut self, key: &'static str, value: Property) {
        if self.0.iter().all(|(other, _)| *other != key) {
            self.0.push((key, value));
        }
    }
}

impl Serialize for Properties {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// A feature for each of the user's arcs, ports and nodes. Of two values for one property, the first stays.
#[derive(Debug)]
pub(crate) struct Map<'a> {
    network: &'a Network,
    arcs: Vec<Properties>,
    nodes: Vec<Properties>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<F> {
    features: F,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    #[serde(serialize_with = "unrounded")]
    geometry: Option<Geometry>,
    properties: Described<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString([[f64; 2]; 2]),
}

#[derive(Serialize)]
struct Described<'a> {
    kind: &'static str,
    #[serde(flatten)]
    subject: Subject<'a>,
    #[serde(flatten)]
    answer: &'a Properties,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Subject<'a> {
    Arc {
        arc: usize,
        #[serde(flatten)]
        name: ArcName<'a>,
        lower: Property,
        upper: Property,
    },
    Node {
        node: Cow<'a, str>,
        label: Option<&'a str>,
    },
}

impl<'a> Map<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let [arcs, nodes] = [network.arc_count(), network.node_count()]
            .map(|count| vec![Properties::default(); count]);
        Self { network, arcs, nodes }
    }

    /// With each arc's `flow`, and the sum of each node's supplies as its `supply`.
    pub(crate) fn of_flow(
        network: &'a Network,
        arcs: &[Amount],
        supplies: &[(NodeId, Amount)],
    ) -> Self {
        let mut map = Self::new(network);
        network.arcs().zip(arcs).for_each(|(arc, flow)| map.arc(arc.id(), "flow", flow));
        for at_node in supplies.chunk_by(|one, next| one.0 == next.0) {
            map.node(
                at_node[0].0,
                "supply",
                &at_node.iter().map(|(_, amount)| amount).sum::<Amount>(),
            );
        }
        map
    }

    pub(crate) fn arc(&mut self, arc: ArcId, key: &'static str, value: impl Into<Property>) {
        let view = self.network.arc(arc);
        match view.from().filter(|_| view.is_auxiliary()) {
            // What is said of a node's capacity is said of the node.
            Some(node) if view.name().is_some() => self.node(node, key, value),
            _ => self.arcs[arc.index()].set(key, value.into()),
        }
    }

    pub(crate) fn node(&mut self, node: NodeId, key: &'static str, value: impl Into<Property>) {
        self.nodes[self.network.declared_node(node).index()].set(key, value.into());
    }

    /// Marks the arcs of a cut `in_cut`, and its nodes with `side`.
    pub(crate) fn cut(&mut self, cut: &portflow::Cut, side: &'static str) {
        cut.arcs().iter().for_each(|&arc| self.arc(arc, "in_cut", true));
        cut.nodes().iter().for_each(|&node| self.node(node, side, true));
        self.arcs.iter_mut().for_each(|arc| arc.set("in_cut", false.into()));
        self.nodes.iter_mut().for_each(|node| node.set(side, false.into()));
    }

    /// Writes GeoJSON, with positions as they were read, or refuses if no node has one.
    pub(crate) fn write(&self, output: impl Write) -> Result<(), WriteError> {
        let network = self.network;
        if network.nodes().all(|node| network.position(node).is_none()) {
            let reason = "a map needs positions, and no node has one: give the nodes `x` and `y`, or `lon` and `lat`";
            return Err(WriteError::refused(reason));
        }
        let arcs = network
            .arcs()
            .filter(|arc| !arc.is_auxiliary() && (!arc.is_added() || arc.port().is_some()));
        let nodes = network.declared_nodes().filter(|&node| !network.is_hub(node));
        let features =
            arcs.map(|arc| self.arc_feature(arc)).chain(nodes.map(|node| self.node_feature(node)));
        Ok(write_json(output, &FeatureCollection { features: List(features) })?)
    }

    fn arc_feature(&self, arc: Arc<'a>) -> Feature<'_> {
        let network = self.network;
        let [from, to] =
            [arc.from(), arc.to()].map(|end| network.position(network.declared_node(end?)));
        let (kind, geometry) = match arc.port() {
            Some(_) => ("port", from.or(to).map(Geometry::Point)),
            None => ("arc", from.zip(to).map(|ends| Geometry::LineString(ends.into()))),
        };
        let (index, bounds, name) = (arc.id().index(), arc.bounds(), ArcName::new(network, arc));
        let subject = Subject::Arc {
            arc: index,
            name,
            lower: bounds.lower().into(),
            upper: bounds.upper().into(),
        };
        Feature { geometry, properties: Described { kind, subject, answer: &self.arcs[index] } }
    }

    fn node_feature(&self, node: NodeId) -> Feature<'_> {
        let subject = Subject::Node {
            node: self.network.node_name(node),
            label: node_label(self.network, node),
        };
        let properties = Described { kind: "node", subject, answer: &self.nodes[node.index()] };
        Feature { geometry: self.network.position(node).map(Geometry::Point), properties }
    }
}

/// Whether some position can be no longitude and latitude, as those of a projection are not.
pub(crate) fn is_off_the_globe(network: &Network) -> bool {
    let mut positions = network.nodes().filter_map(|node| network.position(node));
    positions.any(|[x, y]| x.abs() > 180.0 || y.abs() > 90.0)
}

fn unrounded<S: Serializer>(geometry: &Option<Geometry>, serializer: S) -> Result<S::Ok, S::Error> {
    with_decimals(None, || geometry.serialize(serializer)).0
}
