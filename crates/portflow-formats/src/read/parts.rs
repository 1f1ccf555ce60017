//! Networks with ports of one name, such as the parts that `split` writes, read as the one network that they are together.

use std::collections::hash_map::Entry;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use portflow_graph::{Direction, Network, NetworkBuilder, NodeId, Port};

use super::{Reading, ports, read_texts};
use crate::draft::Draft;
use crate::words::{counted, quoted};
use crate::{ReadError, ReadOptions, Source};

/// The whole, or `None` unless each source is a network by itself and two of them have a port of one name.
pub(super) fn read(
    sources: Vec<Source>,
    options: &ReadOptions,
) -> Option<Result<Reading, ReadError>> {
    let mut alone = options.clone();
    alone.ports.clear();
    let read = |source: Source| {
        let name = source.name().to_owned();
        let text = source.load().and_then(|it| it.into_text(&alone));
        Some((name, read_texts([text].into_iter(), &alone).ok().filter(Reading::can_be_copied)?))
    };
    let parts: Vec<_> = sources.into_iter().map(read).collect::<Option<_>>()?;
    let mut names = HashSet::default();
    let is_apart =
        parts.iter().flat_map(|it| it.1.network().ports()).all(|it| names.insert(it.name()));
    (!is_apart).then(|| join(&parts, options).map_err(|error| error.spelled(options.speller())))
}

fn join(parts: &[(String, Reading)], options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut draft = Draft::new(options);
    let networks = Vec::from_iter(parts.iter().map(|(name, it)| (name.as_str(), it.network())));
    let copies = copy_nodes(&networks, &mut draft)?;
    let partners = partners(&networks).map_err(ReadError::new)?;
    for (part, &(_, network)) in networks.iter().enumerate() {
        network.left_out().for_each(|name| draft.builder.leave_out(name));
        network.left_out_of_costs().for_each(|name| draft.builder.leave_out_of_costs(name));
        for arc in network.declared_arcs() {
            match arc.port().map(|port| (port, partners[port.name()])) {
                Some((_, (first, Some(second)))) if part == first.0 => {
                    let place = |(part, port): Seat<'_>| {
                        copies[part][networks[part].1.declared_node(port.node()).index()]
                    };
                    draft.builder.copy_bound_ports([first, second].map(|it| (it.1, place(it))));
                }
                Some((_, (_, Some(_)))) => {}
                open => {
                    draft.port_names.extend(open.map(|(port, _)| port.name().to_owned()));
                    draft.builder.copy_arc(arc, |node| copies[part][node.index()]);
                }
            }
        }
    }
    let bound = partners.values().filter(|(_, second)| second.is_some()).count();
    draft.notes.push(format!(
        "the parts are bound by {} of one name",
        counted(bound, "pair") + " of ports"
    ));
    ports::add_flagged(&mut draft).map_err(ReadError::new)?;
    Reading::of_parts(draft, parts.iter().map(|(_, reading)| reading))
}

/// A part's position, and one of its ports.
type Seat<'a> = (usize, Port<'a>);

/// The one or two ports of each name.
fn partners<'a>(
    networks: &[(&str, &'a Network)],
) -> Result<HashMap<&'a str, (Seat<'a>, Option<Seat<'a>>)>, String> {
    let mut partners: HashMap<_, (Seat<'a>, Option<Seat<'a>>)> = HashMap::default();
    for (part, &(file, network)) in networks.iter().enumerate() {
        for port in network.ports() {
            let ((other, first), second) = match partners.entry(port.name()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(((part, port), None));
                    continue;
                }
            };
            let (name, other, way) = (quoted(port.name()), networks[*other].0, port.direction());
            if let Some((middle, _)) = second.replace((part, port)) {
                let middle = networks[middle].0;
                return Err(format!(
                    "the port {name} is in {other}, {middle} and {file}, and a binding joins two"
                ));
            } else if way == first.direction() && way != Direction::Both {
                return Err(format!(
                    "two ports are named {name}, in {other} and {file}, and both are `{way}` ports, so they cannot be bound"
                ));
            }
        }
    }
    Ok(partners)
}

/// The copy of each node of each part. Parts meet only at their ports, so nodes of one name stay apart, as `FILE.node`.
fn copy_nodes(
    networks: &[(&str, &Network)],
    draft: &mut Draft,
) -> Result<Vec<Vec<NodeId>>, ReadError> {
    let mut owners: HashMap<_, usize> = HashMap::default();
    for (_, network) in networks {
        network
            .declared_nodes()
            .for_each(|it| *owners.entry(network.node_name(it)).or_default() += 1);
    }
    let mut example = None;
    let mut copy =
        |builder: &mut NetworkBuilder, (file, network): (&str, &Network), node: NodeId| {
            let mut name = network.node_name(node);
            if owners[&*name] > 1 {
                if network.has_further_ends() {
                    let cause =
                        format!("its node {} is in another part too: rename one", quoted(&name));
                    return Err(ReadError::in_file(file, cause));
                }
                let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
                name = format!("{stem}.{name}").into();
                while owners.contains_key(&*name) || builder.draft().find_node(&name).is_some() {
                    name.to_mut().push('\'');
                }
                example.get_or_insert_with(|| quoted(&name).to_string());
            }
            Ok(builder.copy_node_as(network, node, &name))
        };
    let copies = networks.iter().map(|&part| {
        part.1.declared_nodes().map(|node| copy(&mut draft.builder, part, node)).collect()
    });
    let copies = copies.collect();
    draft.warnings.extend(example.map(|example| {
        format!("parts meet only at their ports, so nodes of one name stay apart, with names such as {example}")
    }));
    copies
}
