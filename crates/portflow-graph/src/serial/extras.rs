//! Fields, and what was left out, stored among the attributes.
//!
//! A format without field names, such as bincode, reads a record by position. Networks stored that way must keep opening,
//! so the records cannot grow. All else goes under keys that start with a control character.

use std::borrow::Cow;

use portflow_number::Amount;

use crate::{Arc, ArcId, Field, Network, NetworkBuilder, NodeId, Supply};

const MARK: char = '\u{1}';

type Entry<'a> = (Cow<'a, str>, Cow<'a, str>);

fn entry<'a>(kind: &str, key: impl std::fmt::Display, value: impl ToString) -> Entry<'a> {
    (format!("{MARK}{kind} {key}").into(), value.to_string().into())
}

pub(super) fn of_arc<'a>(arc: Arc<'_>) -> impl Iterator<Item = Entry<'a>> {
    // The place is padded, so that the sorted keys keep the order.
    let end = |(place, (node, share)): (usize, &(NodeId, Amount))| {
        entry("end", format!("{place:010} {}", node.index()), share)
    };
    let ends = arc.further_ends().iter().enumerate().map(end);
    arc.fields().map(|(field, value)| entry("field", field, value)).chain(ends)
}

/// The first node also holds what belongs to the whole network.
pub(super) fn of_node<'a>(network: &Network, node: NodeId) -> Vec<Entry<'a>> {
    let own = network.node_fields(node).map(|(field, value)| entry("field", field, value));
    let mut entries: Vec<_> = own.collect();
    for (place, supply) in network.supplies_at(node).enumerate() {
        let of_supply = |(field, value)| entry("supply", format!("{place} {field}"), value);
        entries.extend(supply.fields().map(of_supply));
    }
    entries.extend(network.stores_at(node).iter().enumerate().map(|(place, store)| {
        entry("store", format!("{place:010}"), super::stores::to_text(store))
    }));
    if node.index() == 0 {
        entries.extend(network.left_out().map(|name| entry("left_out", name, "")));
        entries.extend(network.left_out_of_costs().map(|name| entry("cost_left_out", name, "")));
    }
    entries
}

/// The kind and the rest of a key that is no plain attribute.
fn marked(key: &str) -> Option<(&str, &str)> {
    key.strip_prefix(MARK)?.split_once(' ')
}

fn field(name: &str, value: &str) -> Result<(Field, Amount), String> {
    let field = Field::named(name).ok_or_else(|| format!("there is no field `{name}`"))?;
    Ok((field, value.parse().map_err(|error| format!("`{name}`: {error}"))?))
}

pub(super) fn add_to_arc(
    builder: &mut NetworkBuilder,
    arc: ArcId,
    key: &str,
    value: &str,
) -> Result<(), String> {
    match marked(key) {
        Some(("field", name)) => {
            let (field, value) = field(name, value)?;
            builder.field(arc, field, value);
        }
        Some(("end", rest)) => {
            let node = rest.split_once(' ').and_then(|(_, node)| node.parse().ok());
            let node = node.filter(|&node| node < builder.draft().node_count());
            let node = node.ok_or_else(|| format!("there is no further end `{rest}`"))?;
            let share: Amount = value.parse().map_err(|error| format!("a share: {error}"))?;
            builder.further_end(arc, NodeId::new(node), share);
        }
        _ => builder.arc_attribute(arc, key, value),
    }
    Ok(())
}

pub(super) fn add_to_node(
    builder: &mut NetworkBuilder,
    node: NodeId,
    supplies: &mut [Supply],
    key: &str,
    value: &str,
) -> Result<(), String> {
    match marked(key) {
        Some(("field", name)) => {
            let (field, value) = field(name, value)?;
            builder.node_field(node, field, value);
        }
        Some(("supply", rest)) => {
            let (place, name) = rest.split_once(' ').unwrap_or_default();
            let supply = place.parse().ok().and_then(|place: usize| supplies.get_mut(place));
            let supply = supply.ok_or_else(|| format!("there is no supply `{place}`"))?;
            let (field, value) = field(name, value)?;
            *supply = supply.clone().with_field(field, value);
        }
        Some(("store", _)) => builder.store(node, super::stores::from_text(value)?),
        Some(("left_out", name)) => builder.leave_out(name),
        Some(("cost_left_out", name)) => builder.leave_out_of_costs(name),
        _ => builder.attribute(node, key, value),
    }
    Ok(())
}
