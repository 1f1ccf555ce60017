//! Signs that a network is not what its author meant.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use portflow_graph::{Network, NodeId};

use super::draft::Draft;
use super::fields::unknown_field;
use crate::Format;
use crate::words::{counted, field_key, quoted};

/// Refuses or warns of options that nothing in the files answered to.
pub(super) fn check_options(draft: &mut Draft) -> Result<(), String> {
    let options = draft.options;
    let is_unused = |flag| !draft.used_flags.contains(&flag);
    if let Some(asked) = options.node_capacity.as_deref().filter(|_| is_unused("--node-capacity")) {
        return Err(unknown_field(draft.network().attribute_keys(), asked, "--node-capacity"));
    }
    let given = [
        ("--capacity", options.capacity.is_some()),
        ("--lower", options.lower.is_some()),
        ("--from-column", options.from_column.is_some()),
        ("--to-column", options.to_column.is_some()),
        ("--supplies", options.supplies && draft.network().supplies().len() == 0),
    ];
    let unused = given.into_iter().filter(|&(flag, is_given)| is_given && is_unused(flag));
    let mut warnings: Vec<_> =
        unused.map(|(flag, _)| format!("{flag} has no effect on this input")).collect();
    let network = draft.network();
    if options.node_capacity.is_none()
        && network.attribute_keys().any(|key| field_key(key) == "capacity")
    {
        warnings.push("the nodes' `capacity` was not used; --node-capacity uses it".to_owned());
    }
    if !draft.formats.iter().all(|format| [Format::Dimacs, Format::Tntp].contains(format)) {
        warnings.extend(similar_names(network));
    }
    draft.warnings.extend(warnings);
    Ok(())
}

fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase)
}

fn similar_names(network: &Network) -> Option<String> {
    let name = |node| network.node_name(node);
    let is_folded = |byte: u8| byte.is_ascii_graphic() && !byte.is_ascii_uppercase();
    if network.nodes().all(|node| name(node).bytes().all(is_folded)) {
        return None;
    }
    let hash = |node| {
        let mut hasher = FixedState::default().build_hasher();
        folded(&name(node)).for_each(|letter| hasher.write_u32(letter.into()));
        hasher.finish() << 32 | node.index() as u64
    };
    let mut hashes: Vec<u64> = network.nodes().map(hash).collect();
    hashes.sort_unstable();
    let pairs: Vec<_> = (hashes.chunk_by(|first, second| first >> 32 == second >> 32))
        .flat_map(|run| run.windows(2))
        .map(|pair| [pair[0], pair[1]].map(|entry| NodeId::new(entry as u32 as usize)))
        .filter(|&[first, second]| folded(&name(first)).eq(folded(&name(second))))
        .collect();
    let [first, second] = pairs.iter().min()?.map(name);
    let others = match pairs.len() - 1 {
        0 => String::new(),
        more => format!(" (and {})", counted(more, "more such pair")),
    };
    Some(format!(
        "{} and {} differ only by case or spaces, and were read as two nodes{others}",
        quoted(&first),
        quoted(&second)
    ))
}

pub(super) fn separated_ports(network: &Network) -> Option<String> {
    let mut ports = network.ports();
    let first = ports.next().filter(|_| ports.len() > 0)?;
    let components = network.components();
    let apart = ports.find(|port| components.of(port.node()) != components.of(first.node()))?;
    Some(format!(
        "the ports {} and {} are in different components: no flow can pass between them",
        quoted(first.name()),
        quoted(apart.name())
    ))
}
