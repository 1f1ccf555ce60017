//! `serde` for a network: what was declared, which comes back in through the builder.

use std::borrow::Cow;
use std::collections::BTreeMap;

use portflow_number::{Amount, Cost, Direction, Interval};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Arc, Network, NetworkBuilder, NodeId, Supply};

mod extras;
mod stores;

type Attributes<'a> = BTreeMap<Cow<'a, str>, Cow<'a, str>>;

// Every field is always written, because a format without field names cannot skip one. For the same reason none can be
// added: see `extras`.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Network", deny_unknown_fields)]
struct NetworkRecord<'a> {
    nodes: Vec<NodeRecord<'a>>,
    arcs: Vec<ArcRecord<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Node", deny_unknown_fields)]
struct NodeRecord<'a> {
    name: Cow<'a, str>,
    #[serde(default)]
    supplies: Vec<Supply>,
    capacity: Option<Amount>,
    /// As amounts, since some formats read a float back one step off.
    position: Option<[Amount; 2]>,
    #[serde(default)]
    attributes: Attributes<'a>,
    #[serde(default)]
    hub: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Arc", deny_unknown_fields)]
struct ArcRecord<'a> {
    name: Option<Cow<'a, str>>,
    from: Option<NodeId>,
    to: Option<NodeId>,
    port: Option<Direction>,
    bounds: Interval,
    cost: Option<Cost>,
    #[serde(default)]
    attributes: Attributes<'a>,
    #[serde(default)]
    added: bool,
}

fn attributes<'a>(
    keys: impl Iterator<Item = &'a str>,
    value: impl Fn(&str) -> Option<&'a str>,
) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> {
    keys.filter_map(move |key| Some((key.into(), value(key)?.into())))
}

impl<'a> NodeRecord<'a> {
    fn of(network: &'a Network, node: NodeId) -> Self {
        let exactly = |[x, y]: [f64; 2]| Some([x.try_into().ok()?, y.try_into().ok()?]);
        Self {
            name: network.node_name(node),
            supplies: network.supplies_at(node).collect(),
            capacity: network.node_capacity(node).cloned(),
            position: network.position(node).and_then(exactly),
            attributes: attributes(network.attribute_keys(), |key| network.attribute(node, key))
                .chain(extras::of_node(network, node))
                .collect(),
            hub: network.is_hub(node),
        }
    }

    fn add_to(mut self, builder: &mut NetworkBuilder) -> Result<(), String> {
        if builder.draft().find_node(&self.name).is_some() {
            return Err(format!("two nodes are named `{}`", self.name));
        }
        let node = builder.node(&*self.name);
        for (key, value) in &self.attributes {
            extras::add_to_node(builder, node, &mut self.supplies, key, value)?;
        }
        self.supplies.into_iter().for_each(|supply| builder.separate_supply(node, supply));
        if let Some(capacity) = self.capacity {
            builder.node_capacity(node, capacity);
        }
        if let Some(position) = self.position {
            builder.position(node, position.map(|coordinate| coordinate.to_f64()));
        }
        if self.hub {
            builder.mark_hub(node);
        }
        Ok(())
    }
}

impl<'a> ArcRecord<'a> {
    fn of(network: &'a Network, arc: Arc<'a>) -> Self {
        Self {
            name: arc.name().map(Cow::from),
            from: arc.from().map(|node| network.declared_node(node)),
            to: arc.to().map(|node| network.declared_node(node)),
            port: arc.port().map(|port| port.direction()),
            bounds: arc.bounds().clone(),
            cost: arc.cost(),
            attributes: attributes(network.arc_attribute_keys(), |key| arc.attribute(key))
                .chain(extras::of_arc(arc))
                .collect(),
            added: arc.is_added(),
        }
    }

    fn add_to(self, builder: &mut NetworkBuilder) -> Result<(), String> {
        let arc = match (self.name.as_deref(), self.port, self.from, self.to) {
            (None, None, Some(from), Some(to)) => builder.arc(from, to, self.bounds),
            (Some(name), None, Some(from), Some(to)) => {
                builder.named_arc(name, from, to, self.bounds)
            }
            (Some(name), Some(way @ Direction::Out), Some(node), None)
            | (Some(name), Some(way @ (Direction::In | Direction::Both)), None, Some(node)) => {
                builder.port(name, way, node, self.bounds)
            }
            _ => {
                return Err(format!(
                    "arc {}: an arc needs `from` and `to`. A port needs `name`, with only `from` if it is `out` and \
                     only `to` otherwise",
                    builder.draft().arc_count()
                ));
            }
        };
        if let Some(cost) = self.cost {
            builder.cost(arc, cost);
        }
        for (key, value) in &self.attributes {
            extras::add_to_arc(builder, arc, key, value)?;
        }
        if self.added {
            builder.mark_added(arc);
        }
        Ok(())
    }
}

/// Its declared `nodes` and `arcs`, with all that they carry. Every id stays the same.
impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.has_sealed_parts() {
            return Err(serde::ser::Error::custom(
                "a network that holds a saved part is not stored",
            ));
        }
        let nodes = self.declared_nodes().map(|node| NodeRecord::of(self, node)).collect();
        let arcs = self.declared_arcs().map(|arc| ArcRecord::of(self, arc)).collect();
        NetworkRecord { nodes, arcs }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Network {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let NetworkRecord { nodes, arcs } = NetworkRecord::deserialize(deserializer)?;
        let mut builder = Self::builder();
        nodes
            .into_iter()
            .try_for_each(|node| node.add_to(&mut builder))
            .map_err(D::Error::custom)?;
        arcs.into_iter().try_for_each(|arc| arc.add_to(&mut builder)).map_err(D::Error::custom)?;
        builder.build().map_err(D::Error::custom)
    }
}
