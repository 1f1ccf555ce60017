//! The picture for Graphviz.

use std::fmt;

use portflow::{Arc, NodeId};

use super::{ALARM, INK, PAPER, SIDE, Stroke, caption, port_colour};
use crate::Report;
use crate::declared::ways;
use crate::drawing::Course;
use crate::geometry::Point;
use crate::text::{ShortNames, dot_string, shortened};
use portflow_ask::text::figure;

pub(crate) struct Dot<'a>(pub(crate) &'a Report<'a>);

/// Graphviz refuses very long strings.
fn label(text: &str) -> String {
    dot_string(&shortened(text, 400))
}

/// Graphviz counts y upwards.
fn pin(at: Point) -> String {
    format!("pos=\"{:.2},{:.2}!\"", at.x, 0.0 - at.y)
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { network, title, drawing, marks, .. } = self.0;
        let heading = label(&format!("{title}. {}", caption(*network, marks)));
        let names = network.short_names();
        writeln!(f, "digraph network {{")?;
        writeln!(
            f,
            "  graph [layout=neato, inputscale=72, fontname=Helvetica, labelloc=t, label={heading}];"
        )?;
        writeln!(
            f,
            "  node [fontname=Helvetica, fontsize=11, style=filled, width=0.3, height=0.3, margin=0.03];"
        )?;
        writeln!(f, "  edge [fontname=Helvetica, fontsize=9, arrowsize=0.6];")?;
        let shaded = marks.proof.shaded(*network);
        for node in network.nodes().filter(|node| drawing.shows(node.index())) {
            self.node(f, &names, node, shaded.binary_search(&node.index()).is_ok())?;
        }
        network.arcs().try_for_each(|arc| self.arc(f, &names, arc))?;
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    fn node(
        &self,
        f: &mut fmt::Formatter<'_>,
        names: &ShortNames,
        node: NodeId,
        is_shaded: bool,
    ) -> fmt::Result {
        let Report { network, drawing, marks, .. } = self.0;
        let index = node.index();
        let mut name = names.of(&network.name(node));
        name.extend(network.whole.supply(node).map(|supply| format!(" {supply}")));
        name.extend(marks.remark(index).map(|remark| format!(": {remark}")));
        let fill = if is_shaded { SIDE } else { PAPER };
        let line = if marks.proof.full_nodes.binary_search(&index).is_ok() { ALARM } else { INK };
        let (name, pin) = (label(&name), pin(drawing.points[index]));
        writeln!(f, "  n{index} [label={name}, {pin}, color=\"{line}\", fillcolor=\"{fill}\"];")
    }

    fn arc(&self, f: &mut fmt::Formatter<'_>, names: &ShortNames, arc: Arc<'_>) -> fmt::Result {
        let Report { network, drawing, marks, .. } = self.0;
        let index = arc.id().index();
        if let Course::Hidden { .. } = drawing.courses[index] {
            return Ok(());
        }
        if let Course::Port { node, toward, room, port } = drawing.courses[index] {
            let port = network.port(port);
            writeln!(
                f,
                "  p{index} [label={}, {}, shape=box, fontcolor=white, color=\"{}\"];",
                label(&names.of(port.name())),
                pin(drawing.points[node] + toward * f64::from(room).min(100.0)),
                port_colour(port.direction()),
            )?;
        }
        let [from, to] = network.ends(arc).map(|end| match end {
            Some(node) if drawing.shows(node) => format!("n{node}"),
            _ => format!("p{index}"),
        });
        let heads = match ways(arc.bounds()) {
            [true, true] => "both",
            [true, false] => "back",
            [false, _] => "forward",
        };
        let Stroke { colour, width, is_dashed } = Stroke::of_arc(*network, marks, arc);
        writeln!(
            f,
            "  {from} -> {to} [label={}, dir={heads}, color=\"{colour}\", penwidth={width}, style={}];",
            label(&marks.tags.get(&index).cloned().unwrap_or_else(|| marks.label(arc, figure))),
            if is_dashed { "dashed" } else { "solid" },
        )
    }
}
