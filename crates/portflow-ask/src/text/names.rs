//! Nodes and arcs as a person knows them: by their labels, where they have any.

use std::borrow::Cow;
use std::collections::BTreeSet;

use portflow::{Arc, Contingency, Network, NodeId};
use portflow_formats::node_label;

use super::listing;

/// `Abel [101]`, or just the id of a node with no label.
pub fn node_name(network: &Network, node: NodeId) -> String {
    let id = network.node_name(network.declared_node(node));
    node_label(network, node).map_or_else(|| id.to_string(), |label| format!("{label} [{id}]"))
}

/// A node's label, or else its id.
pub fn short_name(network: &Network, node: NodeId) -> Cow<'_, str> {
    let id = || network.node_name(network.declared_node(node));
    node_label(network, node).map_or_else(id, Cow::Borrowed)
}

/// The user's own nodes among some, each once and in order: no hubs, and no inner parts of a node with a capacity.
pub fn own_nodes(network: &Network, nodes: &[NodeId]) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = nodes.iter().map(|&node| network.declared_node(node)).collect();
    nodes.retain(|&node| !network.is_hub(node));
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// The first `most` of the user's own nodes among some.
pub fn node_listing(network: &Network, nodes: &[NodeId], most: usize) -> String {
    let parts: BTreeSet<_> = nodes.iter().filter_map(|&node| network.sealed_part(node)).collect();
    let own = own_nodes(network, nodes).into_iter().map(|node| node_name(network, node));
    listing(own.chain(parts.into_iter().map(|part| format!("part of {part}"))), most)
}

/// An arc's name, or else its ends.
pub fn arc_name(network: &Network, arc: Arc<'_>) -> String {
    arc_along(network, arc, true)
}

/// The same, with the ends in the order in which something passes them.
pub fn arc_along(network: &Network, arc: Arc<'_>, is_forwards: bool) -> String {
    let is_plain = arc.name().is_none() && arc.sealed_part().is_none();
    let Some((from, to)) = arc.from().zip(arc.to()).filter(|_| is_plain) else {
        return arc.to_string();
    };
    let [first, second] = if is_forwards { [from, to] } else { [to, from] };
    format!("{}->{}", short_name(network, first), short_name(network, second))
}

/// Enough to tell an arc from a parallel one, and to give it to `--without`.
pub fn exact_arc_name(network: &Network, arc: Arc<'_>) -> String {
    let name = arc_name(network, arc);
    match (arc.name(), arc.from().zip(arc.to())) {
        _ if arc.sealed_part().is_some() => name,
        (None, _) => format!("{name} (#{})", arc.id().index()),
        // A bare number says nothing of where the arc is.
        (_, Some((from, to))) if name.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("{name} ({}->{})", short_name(network, from), short_name(network, to))
        }
        _ => name,
    }
}

/// Whether a person knows of a loss, unlike that of a port or a hub that was added to ask the question.
pub fn is_real(network: &Network, lost: &Contingency) -> bool {
    let is_added = |arc: Arc<'_>| {
        arc.is_added()
            || [arc.from(), arc.to()].into_iter().flatten().any(|end| network.is_hub(end))
    };
    !lost.named_arcs().iter().any(|&arc| is_added(network.arc(arc)))
        && !lost.named_nodes().iter().any(|&node| network.is_hub(node))
}
