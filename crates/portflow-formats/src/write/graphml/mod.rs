//! GraphML. A port is an edge to a node that is marked as the outside, and a two-way arc is an edge each way.

mod data;

use std::io::{self, Write};

use data::{Datum, Value, edge_data, node_data, twin_data};

use super::{Declared, attributes, cannot_hold, is_unprintable};
use crate::draft::exact::EXACT_PREFIX;
use crate::draft::graph::OUTSIDE_KEY;
use crate::draft::nodes::Role;
use crate::words::quoted;
use crate::{Format, ReadOptions, WriteError};

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<Vec<String>, WriteError> {
    check(network)?;
    let (kept, left_out) = attributes::sort(network, Format::GraphMl, write_graph);
    write_graph(network, &kept, output)?;
    Ok(Vec::from_iter(left_out))
}

fn check(network: Declared) -> Result<(), WriteError> {
    network.check_names(Format::GraphMl)?;
    let is_reserved = |key: &&str| {
        *key == OUTSIDE_KEY
            || key.starts_with(EXACT_PREFIX)
            || !matches!(
                Role::of(key, &ReadOptions::new()),
                Role::Attribute | Role::Supply | Role::Demand | Role::Quantity(_)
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

fn write_graph<W: Write>(network: Declared, arc_keys: &[&str], output: &mut W) -> io::Result<()> {
    writeln!(output, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(output, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let plenty = data::plenty(network);
    write_keys(network, arc_keys, plenty, output)?;
    writeln!(output, r#"  <graph edgedefault="directed">"#)?;
    for node in network.nodes() {
        write!(output, r#"    <node id="{}">"#, escaped(&network.0.node_name(node)))?;
        write_data(output, node_data(network, node))?;
        let values = network.0.attribute_keys().map(|key| network.0.attribute(node, key));
        write_attributes(output, 'a', values)?;
        writeln!(output, "</node>")?;
    }
    // With a node for each port, no path leads out of one port and in at another.
    let mut outside = "port:".to_owned();
    while network.names().any(|name| name.starts_with(&outside)) {
        outside.insert(0, '_');
    }
    for port in network.0.ports() {
        write!(output, r#"    <node id="{outside}{}">"#, escaped(port.name()))?;
        write_data(output, vec![Datum::mark(OUTSIDE_KEY)])?;
        writeln!(output, "</node>")?;
    }
    for arc in network.arcs() {
        let dangling = || format!("{outside}{}", escaped(arc.name().unwrap_or("")));
        let [from, to] =
            network.end_names(arc).map(|end| end.map_or_else(dangling, |end| escaped(&end)));
        let twin = twin_data(arc, plenty).map(|data| ([&to, &from], data));
        for ([source, target], data) in
            [([&from, &to], edge_data(arc, plenty))].into_iter().chain(twin)
        {
            write!(output, r#"    <edge source="{source}" target="{target}">"#)?;
            write_data(output, data)?;
            write_attributes(output, 'e', arc_keys.iter().map(|key| arc.attribute(key)))?;
            writeln!(output, "</edge>")?;
        }
    }
    writeln!(output, "  </graph>\n</graphml>")
}

/// Declares the keys that are in use.
fn write_keys(
    network: Declared,
    arc_keys: &[&str],
    plenty: f64,
    output: &mut impl Write,
) -> io::Result<()> {
    let nodes = network.nodes().flat_map(|node| node_data(network, node));
    let nodes = nodes.chain(network.0.ports().map(|_| Datum::mark(OUTSIDE_KEY)));
    let edges =
        network.arcs().flat_map(|arc| [Some(edge_data(arc, plenty)), twin_data(arc, plenty)]);
    let edges = edges.flatten().flatten();
    let mut used = Vec::new();
    for (domain, datum) in nodes.map(|it| ("node", it)).chain(edges.map(|it| ("edge", it))) {
        let key = (domain, datum.declaration());
        used.extend((!used.contains(&key)).then_some(key));
    }
    let mut declare = |id: &str, domain: &str, name: &str, kind: &str| {
        let name = escaped(name);
        writeln!(
            output,
            r#"  <key id="{id}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>"#
        )
    };
    for (domain, [prefix, key, kind]) in used {
        let name = format!("{prefix}{key}");
        declare(&name, domain, &name, kind)?;
    }
    for (index, name) in network.0.attribute_keys().enumerate() {
        declare(&format!("a{index}"), "node", name, "string")?;
    }
    let mut arc_keys = arc_keys.iter().enumerate();
    arc_keys.try_for_each(|(index, name)| declare(&format!("e{index}"), "edge", name, "string"))
}

fn write_data(output: &mut impl Write, data: Vec<Datum>) -> io::Result<()> {
    for datum in data {
        let [prefix, key, _] = datum.declaration();
        write!(output, r#"<data key="{prefix}{key}">"#)?;
        match datum.value {
            // GraphML's numbers are Java's, which spells infinity out.
            Value::Double(number) => {
                write!(output, "{}", number.to_string().replace("inf", "Infinity"))
            }
            Value::Decimal(amount) => write!(output, "{amount}"),
            Value::Text(text) | Value::Exact(text) => write!(output, "{}", escaped(&text)),
            Value::True => write!(output, "true"),
        }?;
        write!(output, "</data>")?;
    }
    Ok(())
}

fn write_attributes<'a>(
    output: &mut impl Write,
    letter: char,
    values: impl Iterator<Item = Option<&'a str>>,
) -> io::Result<()> {
    values.enumerate().filter_map(|(index, value)| Some((index, value?))).try_for_each(
        |(index, value)| write!(output, r#"<data key="{letter}{index}">{}</data>"#, escaped(value)),
    )
}

/// In an attribute, a bare tab or line end would be read as a space.
fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text).replace('\t', "&#9;").replace('\n', "&#10;")
}
