//! The key to a picture. It lists only what the picture has.

use portflow::Direction;

use super::figure::{arrow, disc, line, node, text, text_width};
use super::{ALARM, MUTED, SIDE, Stroke, port_colour};
use crate::Report;
use crate::declared::{NodeKind, ways};
use crate::geometry::{Point, point};
use crate::marks::{Load, Reason};

pub(super) const ROW: f64 = 22.0;

/// The legend in rows of this width from the origin, and its height.
pub(super) fn legend(report: &Report<'_>, width: f64) -> (String, f64) {
    let (mut elements, mut at) = (String::new(), Point::default());
    for (sample, meaning) in arc_entries(report).into_iter().chain(node_entries(report)) {
        let length = 32.0 + text_width(meaning, 11.5);
        if at.x + length > width {
            at = point(0.0, at.y + ROW);
        }
        let words = text(meaning, point(32.0, 0.0), 11.5, MUTED, "");
        elements += &format!("<g transform=\"translate({at})\">{sample}{words}</g>\n");
        at.x += length + 14.0;
    }
    (elements, at.y + ROW)
}

const MIDDLE: Point = point(13.0, 0.0);

fn arc_entries(report: &Report<'_>) -> Vec<(String, &'static str)> {
    let Report { network, marks, .. } = report;
    let sample = |stroke| line("M2 0H24", stroke);
    let mut entries = Vec::new();
    let limit = match marks.proof.reason {
        Reason::Bottleneck => "bottleneck",
        Reason::Unbounded => "path with no limit",
        Reason::Witness => "arcs to blame",
    };
    let proof = network.arcs().filter(|&arc| marks.proof.has_arc(arc));
    for (is_dashed, meaning) in [(false, limit), (true, "in the cut, empty")] {
        if proof.clone().any(|arc| Stroke::of_arc(marks, arc).is_dashed == is_dashed) {
            entries.push((sample(Stroke::of_proof(is_dashed)), meaning));
        }
    }
    let others =
        network.arcs().filter(|&arc| !marks.proof.has_arc(arc) && marks.carried(arc).is_some());
    let loads = [
        (Load::Full, "full"),
        (Load::Heavy, "half or more"),
        (Load::Light, "under half"),
        (Load::Idle, "idle"),
    ];
    for (load, meaning) in loads {
        if others.clone().any(|arc| marks.load(arc) == load) {
            entries.push((sample(Stroke::of_load(load)), meaning));
        }
    }
    let plain = Stroke { colour: MUTED, width: 1.5, is_dashed: false };
    for (is_solid, meaning) in [(true, "one-way"), (false, "two-way")] {
        if network.arcs().any(|arc| (ways(arc.bounds()) != [true; 2]) == is_solid) {
            entries
                .push((sample(plain) + &arrow(MIDDLE, point(1.0, 0.0), plain, is_solid), meaning));
        }
    }
    entries
}

fn node_entries(report: &Report<'_>) -> Vec<(String, &'static str)> {
    let Report { network, marks, .. } = report;
    let mut entries = Vec::new();
    let ports = [
        (Direction::In, "in port"),
        (Direction::Out, "out port"),
        (Direction::Both, "two-way port"),
    ];
    for (direction, meaning) in ports {
        if network.whole.ports().any(|port| port.direction() == direction) {
            let colour = port_colour(direction);
            entries.push((
                format!(r#"<rect x="3" y="-6" width="20" height="12" rx="4" fill="{colour}"/>"#),
                meaning,
            ));
        }
    }
    for (kind, meaning) in [(NodeKind::Producer, "producer"), (NodeKind::Consumer, "consumer")] {
        if network.nodes().any(|other| network.kind(other) == kind) {
            entries.push((node(MIDDLE, 4.5, kind), meaning));
        }
    }
    let side = if marks.witness.is_some() { "cannot balance" } else { "source side" };
    let proof = &marks.proof;
    for (nodes, colour, meaning) in
        [(&proof.side, SIDE, side), (&proof.full_nodes, ALARM, "full node")]
    {
        if !nodes.is_empty() {
            entries.push((
                disc(MIDDLE, 9.0, colour) + &node(MIDDLE, 4.5, NodeKind::Junction),
                meaning,
            ));
        }
    }
    entries
}
