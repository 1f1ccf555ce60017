//! portflow's JSON, which holds everything that a network can.

use std::io::{self, Write};

use portflow_graph::{Arc, NodeId};

use super::costs::{Behind, Term};
use super::{Declared, is_two_way_port, json_lines, json_members, json_string};
use crate::WriteError;
use crate::number::JsonAmount;

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<(), WriteError> {
    if network.names().any(|name| name.is_empty()) {
        return Err(WriteError::refused(
            "a node or a port has an empty name, which no file can hold",
        ));
    }
    output.write_all(b"{\n  \"nodes\": ")?;
    json_lines(output, network.nodes(), |output, node| write_node(network, node, output))?;
    output.write_all(b",\n  \"arcs\": ")?;
    json_lines(output, network.arcs(), |output, arc| write_arc(network, arc, output))?;
    let (flows, costs) = (network.0.left_out().collect(), network.0.left_out_of_costs().collect());
    let lists: [(_, serde_json::Value); 2] = [("left_out", flows), ("left_out_of_costs", costs)];
    for (key, names) in lists.iter().filter(|(_, names)| names.get(0).is_some()) {
        write!(output, ",\n  \"{key}\": {names}")?;
    }
    Ok(output.write_all(b"\n}\n")?)
}

fn write_node(network: Declared, node: NodeId, output: &mut impl Write) -> io::Result<()> {
    write!(output, "{{\"id\": {}", json_string(&network.0.node_name(node)))?;
    if let Some(supply) = network.0.supply(node) {
        write!(
            output,
            ", \"supply\": [{}, {}]",
            JsonAmount(supply.lower()),
            JsonAmount(supply.upper())
        )?;
    }
    match Behind::supply_of(network.0, node) {
        Behind::Nothing => {}
        Behind::Cost(cost) => write!(output, ", \"supply_cost\": {cost}")?,
        Behind::Supplies(list) => write!(output, ", \"supplies\": {list}")?,
    }
    write!(output, "{}", json_members(network.0.node_fields(node)))?;
    if let stores @ [_, ..] = network.0.stores_at(node) {
        write!(output, ", \"stores\": {}", crate::draft::stores::stores_json(stores))?;
    }
    if network.0.is_hub(node) {
        output.write_all(b", \"hub\": true")?;
    }
    if let Some(capacity) = network.0.node_capacity(node) {
        write!(output, ", \"capacity\": {}", JsonAmount(capacity))?;
    }
    if let Some([x, y]) = network.0.position(node) {
        write!(output, ", \"x\": {x}, \"y\": {y}")?;
    }
    close_with_attributes(network.attributes(node), output)
}

fn close_with_attributes<'a>(
    attributes: impl Iterator<Item = (&'a str, &'a str)>,
    output: &mut impl Write,
) -> io::Result<()> {
    let pairs =
        attributes.map(|(key, value)| format!("{}: {}", json_string(key), json_string(value)));
    let pairs: Vec<_> = pairs.collect();
    if !pairs.is_empty() {
        write!(output, ", \"attributes\": {{{}}}", pairs.join(", "))?;
    }
    output.write_all(b"}")
}

fn write_arc(network: Declared, arc: Arc, output: &mut impl Write) -> io::Result<()> {
    let [from, to] = network.end_names(arc);
    let direction = is_two_way_port(arc).then_some("both");
    output.write_all(b"{")?;
    for (key, text) in [
        ("name", arc.name()),
        ("from", from.as_deref()),
        ("to", to.as_deref()),
        ("direction", direction),
    ] {
        if let Some(text) = text {
            write!(output, "\"{key}\": {}, ", json_string(text))?;
        }
    }
    let bounds = arc.bounds();
    write!(
        output,
        "\"lower\": {}, \"upper\": {}",
        JsonAmount(bounds.lower()),
        JsonAmount(bounds.upper())
    )?;
    for (key, term) in ["cost", "back_cost"].into_iter().zip(Term::of_arc(arc)) {
        if let Some(term) = term {
            write!(output, ", \"{key}\": {term}")?;
        }
    }
    write!(output, "{}", json_members(arc.fields()))?;
    let ends = arc.further_ends().iter().map(|(node, share)| {
        let node = json_string(&network.0.node_name(*node));
        format!("{{\"node\": {node}, \"share\": {}}}", JsonAmount(share))
    });
    if let Some(ends) = ends.reduce(|first, second| format!("{first}, {second}")) {
        write!(output, ", \"further_ends\": [{ends}]")?;
    }
    if arc.is_added() {
        output.write_all(b", \"added\": true")?;
    }
    let keys = network.0.arc_attribute_keys();
    close_with_attributes(keys.filter_map(|key| Some((key, arc.attribute(key)?))), output)
}
