//! Building the network of each part.

use std::collections::BTreeMap;

use portflow_graph::{Arc, Field, Interval, Network, NetworkBuilder, NodeId, NodePartition};

use super::names::PortNames;
use super::{Split, SplitError, Subnetwork};
use crate::Direction;
use crate::laws::{add_link, is_lossless};

pub(super) fn carve(
    network: &Network,
    partition: &NodePartition,
    is_physical: bool,
) -> Result<Split, SplitError> {
    let mut builders = vec![NetworkBuilder::copy_of(network); partition.names().len()];
    let copies: Vec<NodeId> = network
        .declared_nodes()
        .map(|node| builders[partition.of(node)].copy_node(network, node))
        .collect();
    let place = |node: NodeId| {
        let node = network.declared_node(node);
        (partition.of(node), copies[node.index()])
    };
    let (mut names, mut cut_arcs) = (PortNames::new(network), Vec::new());
    for arc in network.declared_arcs() {
        match [arc.from(), arc.to()].map(|end| end.map(place)) {
            [Some((home, _)), Some((other, _))]
                if is_physical
                    && !is_lossless(arc)
                    && (other != home
                        || arc.further_ends().iter().any(|it| place(it.0).0 != home)) =>
            {
                cut_arcs.push(arc.id());
                cut_beyond(network, arc, &mut builders, &mut names, place);
            }
            [Some((sender, from)), Some((receiver, to))] if sender != receiver => {
                cut_arcs.push(arc.id());
                let name = names.unused(arc);
                let ends = [
                    (receiver, builders[receiver].copy_receiving_end(arc, &name, to)),
                    (sender, builders[sender].copy_sending_end(arc, &name, from)),
                ];
                // A binding can be lost, and the arc of a group cannot.
                for (part, port) in ends.into_iter().filter(|_| arc.is_added()) {
                    builders[part].field(port, Field::Reliable, 1);
                }
            }
            [from, to] => {
                let (part, _) = from.or(to).expect("an arc has an end");
                builders[part].copy_arc(arc, |node| copies[node.index()]);
            }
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

/// Keeps an arc whole where it starts. Each of its ends in another part becomes a new node, with a port to the real one.
fn cut_beyond(
    network: &Network,
    arc: Arc<'_>,
    builders: &mut [NetworkBuilder],
    names: &mut PortNames<'_>,
    place: impl Fn(NodeId) -> (usize, NodeId),
) {
    let [from, to] = [arc.from(), arc.to()].map(|end| end.expect("it is no port"));
    let ((home, from), mut stubs) = (place(from), BTreeMap::new());
    let mut end = |node| match place(node) {
        (part, copy) if part == home => copy,
        (part, copy) => *stubs.entry((part, copy)).or_insert_with(|| {
            let port = names.unused(arc);
            let mut name = format!("end of {port}");
            while network.find_node(&name).is_some() {
                name.push('\'');
            }
            builders[part].port(&port, Direction::Both, copy, Interval::UNBOUNDED);
            builders[home].port(&port, Direction::Both, &name, Interval::UNBOUNDED);
            builders[home].node(name)
        }),
    };
    let to = end(to);
    let further: Vec<_> =
        arc.further_ends().iter().map(|(node, share)| (end(*node), share)).collect();
    let builder = &mut builders[home];
    let copy = add_link(builder, arc.name(), [from, to], arc.bounds().clone());
    arc.fields().for_each(|(field, value)| builder.field(copy, field, value.clone()));
    further.into_iter().for_each(|(node, share)| builder.further_end(copy, node, share.clone()));
    arc.cost().into_iter().for_each(|cost| builder.cost(copy, cost));
    for key in network.arc_attribute_keys() {
        arc.attribute(key).inspect(|value| builder.arc_attribute(copy, key, value));
    }
}
