//! Signs that a network is not what its author meant.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use portflow_graph::{Network, NodeId};
use unicode_normalization::UnicodeNormalization;

use crate::draft::Draft;
use crate::draft::fields::unknown_field;
use crate::spelling::{
    CAPACITY, FROM_COLUMN, LOWER, NODE_CAPACITY, SHEET, SNAPSHOT, SUPPLIES, TO_COLUMN,
};
use crate::words::{counted, field_key, quoted};

/// Refuses or warns of options that nothing in the files answered to.
pub(super) fn check_options(draft: &mut Draft) -> Result<(), String> {
    let options = draft.options;
    let is_unused = |flag| !draft.used_options.contains(&flag);
    if let Some(asked) = options.node_capacity.as_deref().filter(|_| is_unused(NODE_CAPACITY)) {
        return Err(unknown_field(draft.network().attribute_keys(), asked, NODE_CAPACITY));
    }
    let given = [
        (CAPACITY, !options.capacities.is_empty()),
        (SHEET, !options.sheets.is_empty()),
        (SNAPSHOT, options.snapshot.is_some()),
        (LOWER, options.lower.is_some()),
        (FROM_COLUMN, options.from_column.is_some()),
        (TO_COLUMN, options.to_column.is_some()),
        (SUPPLIES, options.supplies && draft.network().supplies().len() == 0),
    ];
    let unused = given.into_iter().filter(|&(flag, is_given)| is_given && is_unused(flag));
    let mut warnings: Vec<_> =
        unused.map(|(flag, _)| format!("{flag} has no effect on this input")).collect();
    let network = draft.network();
    if options.node_capacity.is_none()
        && network.attribute_keys().any(|key| field_key(key) == "capacity")
    {
        warnings.push(format!("the nodes' `capacity` was not used; {NODE_CAPACITY} uses it"));
    }
    warnings.extend(mixed_units(&draft.capacity_fields));
    warnings.extend(similar_names(network, draft.numbered));
    draft.warnings.extend(warnings);
    Ok(())
}

/// Warns of capacity fields whose names give different units in brackets.
fn mixed_units(fields: &[String]) -> Option<String> {
    let unit = |field: &str| {
        Some(field.split_once(['(', '['])?.1.split([')', ']']).next()?.trim().to_owned())
    };
    let mut units = fields.iter().filter_map(|field| unit(field));
    let first = units.next()?;
    let other = units.find(|other| *other != first)?;
    Some(format!(
        "capacities are in {} and in {}, and were not converted",
        quoted(&first),
        quoted(&other)
    ))
}

/// A name without its case, its spaces, the way its accents are encoded, and the zeros that pad a number.
fn folded(name: &str) -> impl Iterator<Item = char> {
    let name = name.strip_suffix(".0").unwrap_or(name).trim_start_matches('0');
    let (ascii, other) = if name.is_ascii() {
        (name, None)
    } else {
        ("", Some(name.nfkc().flat_map(char::to_lowercase)))
    };
    let ascii = ascii.bytes().map(|byte| char::from(byte.to_ascii_lowercase()));
    ascii.chain(other.into_iter().flatten()).filter(|letter| !letter.is_whitespace())
}

/// The same without punctuation, but for what makes one number differ from another: `1.5`, `15` and `-15`.
fn bare(name: &str) -> impl Iterator<Item = char> {
    let (mut letters, mut may_matter) = (folded(name).peekable(), true);
    std::iter::from_fn(move || {
        loop {
            let letter = letters.next()?;
            let follows_digit = std::mem::replace(&mut may_matter, letter.is_ascii_digit());
            if letter.is_alphanumeric() || !(letter.is_ascii() || "‐‑–—‘’“”·".contains(letter))
            {
                return Some(letter);
            }
            if follows_digit && letters.peek().is_some_and(char::is_ascii_digit) {
                return Some('.');
            }
        }
    })
}

fn is_folded(name: &str) -> bool {
    let is_padded = (name.starts_with('0') && name != "0") || name.ends_with(".0");
    !is_padded && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
}

/// Warns of names that fold to one. The nodes before `first` are numbered, and so are folded already.
fn similar_names(network: &Network, first: usize) -> Option<String> {
    let name = |node| network.node_name(node);
    if network.nodes().skip(first).all(|node| is_folded(&name(node))) {
        return None;
    }
    let hash = |node| {
        let mut hasher = FixedState::default().build_hasher();
        bare(&name(node)).for_each(|letter| hasher.write_u32(letter.into()));
        hasher.finish() << 32 | node.index() as u64
    };
    let mut hashes: Vec<u64> = network.nodes().map(hash).collect();
    hashes.sort_unstable();
    let pairs: Vec<_> = (hashes.chunk_by(|first, second| first >> 32 == second >> 32))
        .flat_map(|run| run.windows(2))
        .map(|pair| [pair[0], pair[1]].map(|entry| NodeId::new(entry as u32 as usize)))
        .filter(|&[first, second]| bare(&name(first)).eq(bare(&name(second))))
        .collect();
    let [first, second] = pairs.iter().min()?.map(name);
    let cause =
        if folded(&first).eq(folded(&second)) { "case, spaces or padding" } else { "punctuation" };
    let others = match pairs.len() - 1 {
        0 => String::new(),
        more => format!(" (and {})", counted(more, "more such pair")),
    };
    Some(format!(
        "{} and {} differ only by {cause}, and were read as two nodes{others}",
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
