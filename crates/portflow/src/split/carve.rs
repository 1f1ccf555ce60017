//! Building the network of each part.

use portflow_graph::{
    Arc, ArcId, Direction, Interval, Network, NetworkBuilder, NodeId, NodePartition,
};

use super::names::PortNames;
use super::{Split, SplitError, Subnetwork};

pub(super) fn carve(network: &Network, partition: &NodePartition) -> Result<Split, SplitError> {
    let mut builders = vec![Network::builder(); partition.names().len()];
    let copies: Vec<NodeId> = network
        .declared_nodes()
        .map(|node| copy_node(network, node, &mut builders[partition.of(node)]))
        .collect();
    let place = |node: NodeId| {
        let node = network.declared_node(node);
        (partition.of(node), copies[node.index()])
    };
    let (mut names, mut cut_arcs) = (PortNames::new(network), Vec::new());
    for arc in network.declared_arcs() {
        let (mut bounds, mut cost) = (arc.bounds().clone(), arc.cost());
        let (part, copy) = match [arc.from(), arc.to()].map(|end| end.map(place)) {
            [Some((part, from)), Some((other, to))] if part == other => match arc.name() {
                Some(name) => (part, builders[part].named_arc(name, from, to, bounds)),
                None => (part, builders[part].arc(from, to, bounds)),
            },
            [Some((sender, from)), Some((receiver, to))] => {
                cut_arcs.push(arc.id());
                let name = names.unused(arc);
                let is_two_way = bounds.lower().is_negative();
                let [leaving, entering] =
                    if is_two_way { [Direction::Both; 2] } else { [Direction::Out, Direction::In] };
                let far_end = builders[receiver].port(&name, entering, to, bounds.clone());
                copy_marks(network, arc, far_end, &mut builders[receiver]);
                if is_two_way {
                    // The value of a two-way port is what enters, which for the sender is minus the arc's flow.
                    (bounds, cost) = (-bounds, cost.map(|cost| cost.reversed()));
                }
                (sender, builders[sender].port(&name, leaving, from, bounds))
            }
            _ => {
                let port = arc.port().expect("an arc with a dangling end is a port");
                let (part, node) = place(port.node());
                (part, builders[part].port(port.name(), port.direction(), node, bounds))
            }
        };
        copy_marks(network, arc, copy, &mut builders[part]);
        if let Some(cost) = cost {
            builders[part].cost(copy, cost);
        }
    }
    // Readers refuse a network without arcs, so a part of lone nodes gets a loop that carries nothing.
    for builder in builders.iter_mut().filter(|builder| builder.draft().arc_count() == 0) {
        builder.arc(NodeId::new(0), NodeId::new(0), Interval::ZERO);
    }
    let parts = partition.names().iter().cloned().zip(builders);
    let parts = parts.map(|(name, builder)| Ok(Subnetwork { name, network: builder.build()? }));
    Ok(Split { parts: parts.collect::<Result<_, SplitError>>()?, cut_arcs })
}

fn copy_node(network: &Network, node: NodeId, builder: &mut NetworkBuilder) -> NodeId {
    let copy = builder.node(&*network.node_name(node));
    network.supplies_at(node).for_each(|supply| builder.separate_supply(copy, supply));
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
    if network.is_hub(node) {
        builder.mark_hub(copy);
    }
    copy
}

/// Copies an arc's attributes, and whether it was added to ask a question.
fn copy_marks(network: &Network, arc: Arc<'_>, copy: ArcId, builder: &mut NetworkBuilder) {
    for key in network.arc_attribute_keys() {
        if let Some(value) = arc.attribute(key) {
            builder.arc_attribute(copy, key, value);
        }
    }
    if arc.is_added() {
        builder.mark_added(copy);
    }
}
