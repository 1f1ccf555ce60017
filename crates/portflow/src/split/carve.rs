//! Building the network of each part.

use portflow_graph::{Field, Interval, Network, NetworkBuilder, NodeId, NodePartition};

use super::names::PortNames;
use super::{Split, SplitError, Subnetwork};

pub(super) fn carve(network: &Network, partition: &NodePartition) -> Result<Split, SplitError> {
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
