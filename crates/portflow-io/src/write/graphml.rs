//! GraphML. A port is an edge to a node that is marked as the outside.

use std::fmt::Display;
use std::io::{self, Write};

use portflow_graph::{Amount, Arc, NodeId};

use super::{Declared, cannot_hold, is_unprintable};
use crate::draft::graph::{DIRECTION_KEY, OUTSIDE_KEY};
use crate::draft::nodes::Role;
use crate::words::quoted;
use crate::{Format, ReadOptions, WriteError};

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<(), WriteError> {
    check(network)?;
    writeln!(output, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(output, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    write_keys(network, output)?;
    writeln!(output, r#"  <graph edgedefault="directed">"#)?;
    network.nodes().try_for_each(|node| write_node(network, node, output))?;
    // With a node for each port, no path leads out of one port and in at another.
    let mut outside = "port:".to_owned();
    while network.names().any(|name| name.starts_with(&outside)) {
        outside.insert(0, '_');
    }
    for port in network.0.ports() {
        let id = escaped(port.name());
        writeln!(output, r#"    <node id="{outside}{id}">{}</node>"#, data(OUTSIDE_KEY, true))?;
    }
    network.arcs().try_for_each(|arc| write_edge(network, arc, &outside, output))?;
    Ok(writeln!(output, "  </graph>\n</graphml>")?)
}

fn check(network: Declared) -> Result<(), WriteError> {
    network.check_names(Format::GraphMl)?;
    let is_reserved = |key: &&str| {
        *key == OUTSIDE_KEY
            || !matches!(
                Role::of(key, &ReadOptions::new()),
                Role::Attribute | Role::Supply | Role::Demand
            )
    };
    if let Some(key) = network.0.attribute_keys().find(is_reserved) {
        return Err(cannot_hold(
            Format::GraphMl,
            format_args!("a node attribute named {}", quoted(key)),
        ));
    }
    let attributes = network
        .nodes()
        .flat_map(|node| network.attributes(node))
        .flat_map(|(key, value)| [key, value]);
    let mut texts = network.arcs().filter_map(|arc| arc.name()).chain(attributes);
    texts.find(|text| text.contains(is_unprintable)).map_or(Ok(()), |text| {
        Err(cannot_hold(
            Format::GraphMl,
            format_args!("the control characters in {}", quoted(text)),
        ))
    })
}

fn write_keys(network: Declared, output: &mut impl Write) -> io::Result<()> {
    let ranges =
        network.arcs().map(|arc| arc.bounds()).chain(network.0.supplies().map(|(_, range)| range));
    let capacities = network.nodes().filter_map(|node| network.0.node_capacity(node));
    let mut amounts = ranges.flat_map(|range| [range.lower(), range.upper()]).chain(capacities);
    let number =
        if amounts.any(|it| it.is_finite() && !it.is_decimal()) { "string" } else { "double" };
    let keys = [
        ("node", "x", "double"),
        ("node", "y", "double"),
        ("node", "supply_min", number),
        ("node", "supply_max", number),
        ("node", "node_capacity", number),
        ("node", OUTSIDE_KEY, "boolean"),
        ("edge", "name", "string"),
        ("edge", "lower", number),
        ("edge", "capacity", number),
        ("edge", DIRECTION_KEY, "string"),
    ];
    let mut key = |id: &str, domain: &str, name: &str, kind: &str| {
        writeln!(
            output,
            r#"  <key id="{id}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>"#
        )
    };
    keys.into_iter().try_for_each(|(domain, name, kind)| key(name, domain, name, kind))?;
    let mut attributes = network.0.attribute_keys().enumerate();
    attributes
        .try_for_each(|(index, name)| key(&format!("a{index}"), "node", &escaped(name), "string"))
}

fn write_node(network: Declared, node: NodeId, output: &mut impl Write) -> io::Result<()> {
    let network = network.0;
    write!(output, r#"    <node id="{}">"#, escaped(&network.node_name(node)))?;
    if let Some([x, y]) = network.position(node) {
        write!(output, "{}{}", data("x", x), data("y", y))?;
    }
    if let Some(supply) = network.supply(node) {
        write!(
            output,
            "{}{}",
            amount("supply_min", supply.lower()),
            amount("supply_max", supply.upper())
        )?;
    }
    if let Some(capacity) = network.node_capacity(node) {
        write!(output, "{}", amount("node_capacity", capacity))?;
    }
    for (index, key) in network.attribute_keys().enumerate() {
        if let Some(value) = network.attribute(node, key) {
            write!(output, "{}", data(format_args!("a{index}"), escaped(value)))?;
        }
    }
    writeln!(output, "</node>")
}

fn write_edge(
    network: Declared,
    arc: Arc,
    outside: &str,
    output: &mut impl Write,
) -> io::Result<()> {
    let name = arc.name().map(escaped);
    let dangling = || format!("{outside}{}", name.as_deref().unwrap_or(""));
    let [from, to] =
        network.end_names(arc).map(|end| end.map_or_else(dangling, |end| escaped(&end)));
    write!(output, r#"    <edge source="{from}" target="{to}">"#)?;
    if let Some(name) = &name {
        write!(output, "{}", data("name", name))?;
    }
    if let Some(port) = arc.port() {
        write!(output, "{}", data(DIRECTION_KEY, port.direction()))?;
    }
    let bounds = arc.bounds();
    writeln!(
        output,
        "{}{}</edge>",
        amount("lower", bounds.lower()),
        amount("capacity", bounds.upper())
    )
}

fn data(key: impl Display, value: impl Display) -> impl Display {
    std::fmt::from_fn(move |f| write!(f, r#"<data key="{key}">{value}</data>"#))
}

/// GraphML's numbers are Java's, which spells infinity out.
fn amount(key: &str, amount: &Amount) -> impl Display {
    data(key, amount.to_string().replace("inf", "Infinity"))
}

/// In an attribute, a bare tab or line end would be read as a space.
fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text).replace('\t', "&#9;").replace('\n', "&#10;")
}
