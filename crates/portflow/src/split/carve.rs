//! Building the network of each part.

use std::collections::HashSet;

use portflow_graph::{Arc, Direction, Interval, Network, NetworkBuilder, NodeId};

use super::grouping::{Grouping, declared_arcs};
use super::{Split, SplitError, Subnetwork};

pub(super) fn carve(network: &Network, grouping: Grouping) -> Result<Split, SplitError> {
    let mut builders = vec![Network::builder(); grouping.names.len()];
    let places: Vec<(usize, NodeId)> = network
        .declared_nodes()
        .zip(grouping.parts)
        .map(|(node, part)| (part, copy_node(network, node, &mut builders[part])))
        .collect();
    let place = |node: NodeId| places[node.index()];
    let mut taken: HashSet<String> = network.ports().map(|port| port.name().to_owned()).collect();
    let mut cut_arcs = Vec::new();
    for (arc, ends) in declared_arcs(network) {
        let bounds = arc.bounds().clone();
        match ends.map(|end| end.map(place)) {
            [Some((part, from)), Some((other, to))] if part == other => match arc.name() {
                Some(name) => builders[part].named_arc(name, from, to, bounds),
                None => builders[part].arc(from, to, bounds),
            },
            [Some((sender, from)), Some((receiver, to))] => {
                cut_arcs.push(arc.id());
                let name = unused_name(arc, &mut taken);
                if bounds.lower().is_negative() {
                    // The value of a two-way port is what enters, which for the sender is minus the arc's flow.
                    builders[sender].port(&name, Direction::Both, from, -&bounds);
                    builders[receiver].port(&name, Direction::Both, to, bounds)
                } else {
                    builders[sender].port(&name, Direction::Out, from, bounds.clone());
                    builders[receiver].port(&name, Direction::In, to, bounds)
                }
            }
            _ => {
                let port = arc.port().expect("an arc with a dangling end is a port");
                let (part, node) = place(network.declared_node(port.node()));
                builders[part].port(port.name(), port.direction(), node, bounds)
            }
        };
    }
    // Readers refuse a network without arcs, so a part of lone nodes gets a loop that carries nothing.
    for builder in builders.iter_mut().filter(|builder| builder.draft().arc_count() == 0) {
        builder.arc(NodeId::new(0), NodeId::new(0), Interval::ZERO);
    }
    let parts = grouping.names.into_iter().zip(builders);
    let parts = parts.map(|(name, builder)| Ok(Subnetwork { name, network: builder.build()? }));
    Ok(Split { parts: parts.collect::<Result<_, SplitError>>()?, cut_arcs })
}

fn copy_node(network: &Network, node: NodeId, builder: &mut NetworkBuilder) -> NodeId {
    let copy = builder.node(&*network.node_name(node));
    if let Some(range) = network.supply(node) {
        builder.supply(copy, range.clone());
    }
    if let Some(capacity) = network.node_capacity(node) {
        builder.node_capacity(copy, capacity.clone());
    }
    if let Some(position) = network.position(node) {
        builder.position(copy, position);
    }
    for key in network.attribute_keys() {
        if let Some(value) = network.attribute(node, key) {
            builder.attribute(copy, key, value);
        }
    }
    copy
}

fn unused_name(arc: Arc<'_>, taken: &mut HashSet<String>) -> String {
    let index = arc.id().index();
    let own = arc.name().filter(|name| !name.is_empty());
    let mut name = own.map_or_else(|| format!("cut{index}"), str::to_owned);
    while !taken.insert(name.clone()) {
        name = format!("{name}_{index}");
    }
    name
}
