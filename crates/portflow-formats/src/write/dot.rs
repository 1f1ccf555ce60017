//! Graphviz DOT, for drawing.

use std::io::{self, Write};

use portflow_graph::{Arc, NodeId};

use super::Declared;

pub(super) fn write(network: Declared, output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "digraph network {{\n  rankdir=LR;")?;
    for node in network.nodes() {
        write!(output, "  n{} [label=\"{}\"", node.index(), node_label(network, node))?;
        if let Some([x, y]) = network.0.position(node) {
            write!(output, ", pos=\"{x},{y}\"")?;
        }
        writeln!(output, "];")?;
    }
    network.arcs().try_for_each(|arc| write_arc(network, arc, output))?;
    writeln!(output, "}}")
}

fn node_label(network: Declared, node: NodeId) -> String {
    let name = escaped(&network.0.node_name(node));
    let supply = network.0.supply(node).map(|range| format!("supply {range}"));
    let capacity = network.0.node_capacity(node).map(|capacity| format!("capacity {capacity}"));
    [Some(name), supply, capacity].into_iter().flatten().collect::<Vec<_>>().join("\\n")
}

fn write_arc(network: Declared, arc: Arc, output: &mut impl Write) -> io::Result<()> {
    let dangling = || format!("p{}", arc.id().index());
    let [from, to] =
        network.ends(arc).map(|end| end.map_or_else(dangling, |node| format!("n{}", node.index())));
    let mut label = arc.bounds().to_string();
    match (arc.port(), arc.name()) {
        (Some(port), _) => writeln!(
            output,
            "  {} [label=\"{}\", shape=plaintext];",
            dangling(),
            escaped(port.name())
        )?,
        (None, Some(name)) => label = format!("{} {label}", escaped(name)),
        (None, None) => {}
    }
    let arrows =
        if arc.bounds().lower().is_negative() { ", dir=both, arrowtail=empty" } else { "" };
    writeln!(output, "  {from} -> {to} [label=\"{label}\"{arrows}];")
}

/// Graphviz reads both backslashes and entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ")
}
