//! The ports that `--in`, `--out`, `--port` and `--in-out` add.

use std::collections::HashSet;

use portflow_graph::{Network, NodeId};
use portflow_number::Direction;

use crate::ReadOptions;
use crate::draft::{Draft, open_bounds};
use crate::naming::{Member, Names};
use crate::spelling::{IN, IN_OUT, OUT, PORT};
use crate::words::quoted;

impl ReadOptions {
    /// Opens a group both ways, as the `in` port `NAME.in` and the `out` port `NAME.out`.
    ///
    /// `nodes` is as for [`port`](Self::port). No flow passes from member to member unless both ports carry it, so with either
    /// held at 0 none does.
    pub fn in_out(self, nodes: &str) -> Self {
        let (name, list) = nodes.split_once('=').unwrap_or((nodes, nodes));
        [Direction::In, Direction::Out].into_iter().fold(self, |options, direction| {
            options.port(direction, format!("{}.{direction}={list}", name.trim()))
        })
    }
}

/// A flag, and the port that it asks for.
struct Flagged<'a> {
    direction: Direction,
    flag: &'a str,
    name: &'a str,
    /// The distinct nodes to which the port attaches.
    nodes: Vec<NodeId>,
}

/// Adds the arcs of every group, then the ports, so that the ports come last.
pub(super) fn add_flagged(draft: &mut Draft) -> Result<(), String> {
    let (options, names) = (draft.options, Names::new(draft.network()));
    let (mut ports, mut warnings) = (Vec::new(), Vec::new());
    for &(direction, ref flag) in &options.ports {
        if options.skips_absent_ports && is_absent(&names, flag) {
            continue;
        }
        let blamed = |cause: String| blame(direction, flag, &cause);
        let (name, members) = resolve(&names, flag).map_err(blamed)?;
        warnings.extend(doubts(&names, name, &members).into_iter().map(blamed));
        let attach =
            |node| draft.zones.attachment(node, &draft.network().node_name(node), direction);
        let nodes = Member::distinct_nodes(&members).into_iter().map(attach);
        let nodes = nodes.collect::<Result<_, _>>().map_err(blamed)?;
        ports.push(Flagged { direction, flag, name, nodes });
    }
    warnings.extend(check_overlap(draft.network(), &ports)?);
    draft.warnings.extend(warnings);
    let nodes: Vec<_> = ports.iter().map(|port| gather(draft, port)).collect();
    for (&Flagged { direction, flag, name, .. }, node) in ports.iter().zip(nodes) {
        let arc =
            draft.add_port(name, direction, node, open_bounds(direction)).map_err(|cause| {
                blame(direction, flag, &format!("{cause}; NAME=NODE gives this one another name"))
            })?;
        draft.builder.mark_added(arc);
    }
    Ok(())
}

/// Whether a flag names none of the network's nodes.
fn is_absent(names: &Names, flag: &str) -> bool {
    names.find(flag) == Ok(None)
        && names.knows_none(flag.split_once('=').map_or(flag, |(_, list)| list))
}

fn blame(direction: Direction, flag: &str, cause: &str) -> String {
    let option = match direction {
        Direction::In => IN,
        Direction::Out => OUT,
        _ => PORT,
    };
    format!("{option} {}: {cause}", quoted(flag))
}

/// A port's name, and its members.
fn resolve<'a>(names: &Names, flag: &'a str) -> Result<(&'a str, Vec<Member>), String> {
    if let Some(node) = names.find(flag)? {
        let member = Member { text: flag.to_owned(), nodes: vec![node], is_name: true };
        return Ok((flag.trim(), vec![member]));
    }
    match flag.split_once('=') {
        Some((name, _)) if name.trim().is_empty() => {
            Err("the port needs a name before `=`".to_owned())
        }
        Some((name, list)) => names.members(list).map(|it| (name.trim(), it)).map_err(|cause| {
            by_value(names, name, list).map_or(cause, |advice| {
                format!("there is no node {}; {advice}", quoted(list.trim()))
            })
        }),
        None => match names.members(flag) {
            Ok(members) if members.len() == 1 => Ok((flag.trim(), members)),
            Ok(_) => {
                Err("several nodes need one name, as in NAME=NODE,NODE, or a flag each".to_owned())
            }
            Err(_) if flag.contains(',') => Err(names.why_none(flag)),
            Err(cause) => Err(cause),
        },
    }
}

/// How to write what may have been meant, if some node has this value of this attribute.
fn by_value(names: &Names, attribute: &str, value: &str) -> Option<String> {
    let (key, value) = (names.attribute(attribute)?, value.trim());
    (!names.with_value(key, value).is_empty()).then(|| {
        let member = format!("{key}:{value}");
        format!(
            "for every node whose {} is {}, write {}",
            quoted(key),
            quoted(value),
            quoted(&member)
        )
    })
}

/// The first member that was read as a node and may be a value, as in `area=1` or `north=area:1,2`, or else a GML id.
fn doubts(names: &Names, name: &str, members: &[Member]) -> Option<String> {
    let mut attribute = names.attribute(name).filter(|_| members.iter().all(|it| it.is_name));
    members.iter().find_map(|Member { text, nodes, is_name }| {
        if !is_name {
            attribute = names.attribute_and_value(text).map(|(key, _)| key);
            return None;
        }
        let is_doubtful = |&key: &_| names.with_value(key, text) != *nodes;
        let advice =
            attribute.take().filter(is_doubtful).and_then(|key| by_value(names, key, text));
        advice
            .map(|advice| format!("{} means the one node of that name; {advice}", quoted(text)))
            .or_else(|| names.doubt(text, nodes[0]))
    })
}

/// Refuses or warns of a node at which flow could enter and at once leave.
fn check_overlap(network: &Network, ports: &[Flagged]) -> Result<Option<String>, String> {
    let going = |direction| ports.iter().filter(move |port| port.direction == direction);
    let sending: HashSet<NodeId> =
        going(Direction::In).flat_map(|port| &port.nodes).copied().collect();
    let mut shared = going(Direction::Out).flat_map(|output| {
        let nodes = output.nodes.iter().filter(|node| sending.contains(node));
        nodes.map(move |&node| (output, node))
    });
    // The two halves of `--in-out` share their nodes by design.
    let is_pair = |input: &Flagged, output: &Flagged| {
        input
            .name
            .strip_suffix(".in")
            .is_some_and(|it| output.name.strip_suffix(".out") == Some(it))
    };
    let inputs: Vec<(&Flagged, HashSet<&NodeId>)> =
        going(Direction::In).map(|port| (port, port.nodes.iter().collect())).collect();
    let Some((input, output, node)) = shared.find_map(|(output, node)| {
        let mut inputs = inputs.iter().filter(|(_, nodes)| nodes.contains(&node));
        inputs.find(|(input, _)| !is_pair(input, output)).map(|&(input, _)| (input, output, node))
    }) else {
        return Ok(None);
    };
    let fault = format!(
        "the node {} is in both {IN} {} and {OUT} {}, so flow can enter and leave there without crossing an arc",
        quoted(&network.node_name(node)),
        quoted(input.flag),
        quoted(output.flag)
    );
    if input.name == output.name {
        return Err(format!("{fault}: name two different nodes, or use {PORT} for a two-way port"));
    }
    Ok(Some(fault))
}

/// The one node for a port: its only member, or a new hub.
fn gather(draft: &mut Draft, port: &Flagged) -> NodeId {
    let &Flagged { direction, name, ref nodes, .. } = port;
    if let [only] = nodes[..] {
        return only;
    }
    if direction == Direction::Both && !draft.options.has_keyed_groups {
        draft.warnings.push(format!(
            "the port {} joins its nodes, so flow can also pass from one to another without limit; {IN_OUT}, or a {PORT} for each, keeps them apart",
            quoted(name)
        ));
    }
    let mut hub = format!("{name} (group)");
    while draft.network().find_node(&hub).is_some() {
        hub.push('\'');
    }
    let hub = draft.builder.node(hub);
    draft.builder.mark_hub(hub);
    for &member in nodes {
        let [from, to] = if direction == Direction::Out { [member, hub] } else { [hub, member] };
        let arc = draft.builder.arc(from, to, open_bounds(direction));
        draft.builder.mark_added(arc);
    }
    hub
}
