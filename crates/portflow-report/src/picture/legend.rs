//! The key to a picture. It lists only what the picture has.

use portflow::Direction;

use super::body::shows_kinds;
use super::dots::Dots;
use super::figure::{arrow, disc, line, node, text, text_width};
use super::{ALARM, MUTED, SIDE, Stroke, port_colour};
use crate::Report;
use crate::declared::{NodeKind, ways};
use crate::geometry::{Point, point};
use crate::marks::{Load, Scale};

pub(super) const ROW: f64 = 22.0;

/// The legend in rows of this width from the origin, and its height.
pub(super) fn legend(report: &Report<'_>, width: f64) -> (String, f64) {
    let (mut elements, mut at) = (String::new(), Point::default());
    let fixed = arc_entries(report).into_iter().chain(node_entries(report));
    let fixed = fixed.map(|(sample, meaning)| (sample, meaning.to_owned()));
    let dots = Dots::new(&report.marks).key.into_iter();
    let dots = dots.map(|(colour, meaning)| (disc(MIDDLE, 6.0, colour), meaning));
    for (sample, meaning) in dots.chain(fixed) {
        let length = 32.0 + text_width(&meaning, 11.5);
        if at.x + length > width {
            at = point(0.0, at.y + ROW);
        }
        let words = text(&meaning, point(32.0, 0.0), 11.5, MUTED, "");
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
    let scale = marks.scale();
    let [limit, _] = marks.proof.meanings(*network);
    let loads = [Load::Over, Load::Full, Load::Heavy, Load::Light, Load::Idle];
    let words = match scale {
        Scale::Faint => ["", "", "", "in use", "idle"],
        Scale::Shares => ["over 100%", "80 to 100%", "50 to 80%", "under 50%", "idle"],
        Scale::Loads => ["", "full", "half or more", "under half", "idle"],
    };
    let loads = loads.map(|load| Stroke::of_load(load, scale)).into_iter().zip(words);
    let loads = loads.filter(|(_, meaning)| !meaning.is_empty());
    let special = [
        (Stroke::of_proof(marks, false), limit),
        (Stroke::of_proof(marks, true), "in the cut, empty"),
        (Stroke::LOST, "lost"),
        (Stroke::CLOSED, "closed"),
    ];
    for (stroke, meaning) in special.into_iter().chain(loads.filter(|_| !marks.flows.is_empty())) {
        if network.arcs().any(|arc| Stroke::of_arc(*network, marks, arc) == stroke) {
            entries.push((sample(stroke), meaning));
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
        if shows_kinds(report) && network.nodes().any(|other| network.kind(other) == kind) {
            entries.push((node(MIDDLE, 4.5, kind), meaning));
        }
    }
    let [_, side] = marks.proof.meanings(*network);
    let (shaded, full) = (&marks.proof.shaded(*network), &marks.proof.full_nodes);
    for (nodes, colour, meaning) in [(shaded, SIDE, side), (full, ALARM, "full node")] {
        if !nodes.is_empty() {
            entries.push((
                disc(MIDDLE, 9.0, colour) + &node(MIDDLE, 4.5, NodeKind::Junction),
                meaning,
            ));
        }
    }
    entries
}
