//! The ports that `--in`, `--out` and `--port` add.

use std::collections::HashSet;

use portflow_graph::{Network, NodeId};
use portflow_number::Direction;

use super::draft::{Draft, open_bounds};
use crate::words::{field_key, listed, quoted, suggestion};

/// Adds the arcs of every group, then the ports, so that the ports come last.
pub(super) fn add_flagged(draft: &mut Draft) -> Result<(), String> {
    let is_wanted = |(_, nodes): &&(Direction, String)| {
        !(draft.options.skips_absent_ports && is_absent(draft.network(), nodes))
    };
    let flags: Vec<_> = draft.options.ports.iter().filter(is_wanted).collect();
    let resolved: Vec<_> = flags
        .iter()
        .map(|flag| resolve(draft, flag.0, &flag.1).map_err(|cause| blame(flag, &cause)))
        .collect::<Result<_, _>>()?;
    let nodes: Vec<_> = (flags.iter().zip(&resolved))
        .map(|(flag, (name, members))| gather(draft, name, flag.0, members))
        .collect();
    for ((flag, (name, _)), node) in flags.iter().zip(resolved).zip(nodes) {
        draft.add_port(name, flag.0, node, open_bounds(flag.0)).map_err(|cause| {
            blame(flag, &format!("{cause}; NAME=NODE gives this one another name"))
        })?;
    }
    Ok(())
}

/// Whether a flag names none of the network's nodes.
fn is_absent(network: &Network, flag: &str) -> bool {
    let list = flag.split_once('=').map_or(flag, |(_, list)| list);
    let mut names = [flag, list].into_iter().chain(list.split(','));
    names.all(|name| find(network, name) == Ok(None)) && members(network, list).is_err()
}

fn blame((direction, nodes): &(Direction, String), cause: &str) -> String {
    let flag =
        if *direction == Direction::Both { "port".to_owned() } else { direction.to_string() };
    format!("--{flag} {}: {cause}", quoted(nodes))
}

/// A port's name, and the distinct nodes that it attaches to.
fn resolve<'a>(
    draft: &Draft,
    direction: Direction,
    flag: &'a str,
) -> Result<(&'a str, Vec<NodeId>), String> {
    let network = draft.network();
    let (name, mut members) = match find(network, flag)? {
        Some(node) => (flag.trim(), vec![node]),
        None => group(network, flag)?,
    };
    let mut seen = HashSet::new();
    members.retain(|&node| seen.insert(node));
    let attach = |node| draft.zones.attachment(node, &network.node_name(node), direction);
    Ok((name, members.into_iter().map(attach).collect::<Result<_, _>>()?))
}

fn group<'a>(network: &Network, flag: &'a str) -> Result<(&'a str, Vec<NodeId>), String> {
    match flag.split_once('=') {
        Some((name, _)) if name.trim().is_empty() => {
            Err("the port needs a name before `=`".to_owned())
        }
        Some((name, list)) => Ok((name.trim(), members(network, list)?)),
        None if members(network, flag).is_ok() => {
            Err("several nodes need one name, as in NAME=NODE,NODE, or a flag each".to_owned())
        }
        None => Err(unknown(network, flag)),
    }
}

/// Splits a list at its commas, except those that must be inside a node's name, such as `Paris, Nord`.
fn members(network: &Network, list: &str) -> Result<Vec<NodeId>, String> {
    const MOST_PIECES: usize = 8;
    let pieces: Vec<_> = list.split(',').collect();
    // For each count of pieces that can be read: the last node, and the count before it.
    let mut steps = vec![None; pieces.len() + 1];
    let mut furthest = 0;
    for end in 1..=pieces.len() {
        for start in (end.saturating_sub(MOST_PIECES)..end).rev() {
            if (start == 0 || steps[start].is_some())
                && let Some(node) = find(network, &pieces[start..end].join(","))?
            {
                (steps[end], furthest) = (Some((node, start)), end);
                break;
            }
        }
    }
    if let Some(piece) = pieces.get(furthest) {
        return Err(unknown(network, piece.trim()));
    }
    let backwards = std::iter::successors(steps[furthest], |&(_, start)| steps[start]);
    let mut nodes: Vec<_> = backwards.map(|(node, _)| node).collect();
    nodes.reverse();
    Ok(nodes)
}

fn labels(network: &Network) -> impl Iterator<Item = (NodeId, &str)> {
    let keys = network
        .attribute_keys()
        .filter(|key| matches!(field_key(key).as_str(), "label" | "name" | "busname" | "nodename"));
    keys.flat_map(move |key| {
        network.nodes().filter_map(move |node| Some((node, network.attribute(node, key)?)))
    })
}

/// The node that a person means by `name`: the one so named, or else the only one with that `label` or `name` attribute.
pub fn find_node(network: &Network, name: &str) -> Option<NodeId> {
    find(network, name).ok().flatten()
}

/// The same, or an error that lists the nodes which share the label.
fn find(network: &Network, name: &str) -> Result<Option<NodeId>, String> {
    if let Some(node) = network.find_node(name).or_else(|| network.find_node(name.trim())) {
        return Ok(Some(node));
    }
    let labelled = labels(network).filter(|&(_, label)| label == name.trim());
    let mut nodes: Vec<_> = labelled.map(|(node, _)| node).collect();
    nodes.sort_unstable();
    nodes.dedup();
    if nodes.len() > 1 {
        let ids = listed(nodes.iter().map(|&node| network.node_name(node)));
        return Err(format!("several nodes have the label {}: use one of {ids}", quoted(name)));
    }
    Ok(nodes.pop())
}

fn unknown(network: &Network, name: &str) -> String {
    let names = || network.nodes().map(|node| network.node_name(node));
    let hint = match suggestion(name, names().chain(labels(network).map(|(_, label)| label.into())))
    {
        hint if hint.is_empty() => format!("; the first nodes are {}", listed(names().take(5))),
        hint => hint,
    };
    format!("there is no node {}{hint}", quoted(name))
}

/// The one node for a port: its only member, or a new hub.
fn gather(draft: &mut Draft, name: &str, direction: Direction, members: &[NodeId]) -> NodeId {
    if let [only] = members {
        return *only;
    }
    if direction == Direction::Both {
        draft.warnings.push(format!(
            "the port {} joins its nodes, so flow can also pass from one to another without limit; a --port for each keeps them apart",
            quoted(name)
        ));
    }
    let mut hub = format!("{name} (group)");
    while draft.network().find_node(&hub).is_some() {
        hub.push('\'');
    }
    let hub = draft.builder.node(hub);
    for &member in members {
        let [from, to] = if direction == Direction::Out { [member, hub] } else { [hub, member] };
        draft.builder.arc(from, to, open_bounds(direction));
    }
    hub
}
