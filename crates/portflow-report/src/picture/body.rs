//! The network in the standalone picture.

use portflow::{Arc, NodeId};

use super::dots::Dots;
use super::figure::{arrow, disc, line, node, short};
use super::labels::{Labels, Spot};
use super::{ALARM, INK, MUTED, NAME_LIMIT, SIDE, Stroke, port_colour};
use crate::Report;
use crate::declared::ways;
use crate::drawing::{Course, FEW_PORTS};
use crate::geometry::{Point, Rect};
use crate::marks::Load;
use crate::text::shortened;

/// Past this many nodes, arcs or ports, that kind has no labels.
const LABELLED: usize = 200;
/// Past this many arcs, only those of the proof have labels.
const FEW_ARCS: usize = 40;

/// An arc's path, with the place and the heading of its middle.
struct Trace {
    path: String,
    middle: Point,
    heading: Point,
    length: f64,
}

/// The network itself.
pub(super) struct Body<'a> {
    report: &'a Report<'a>,
    /// Marks shrink where arcs are short.
    scale: f64,
    pub(super) elements: Vec<String>,
    pub(super) labels: Labels,
}

impl<'a> Body<'a> {
    pub(super) fn new(report: &'a Report<'a>) -> Self {
        let Report { network, drawing, marks, .. } = report;
        let scale = (drawing.spacing / 60.0).clamp(0.2, 1.0);
        let mut body = Self { report, scale, elements: Vec::new(), labels: Labels::default() };
        let discs = |nodes: Vec<usize>, radius: f64, fill: &'static str| {
            nodes.into_iter().map(move |node| disc(drawing.points[node], radius, fill))
        };
        body.elements.extend(discs(marks.proof.shaded(*network), 15.0 * scale, SIDE));
        let is_drawn =
            |arc: &Arc<'_>| !matches!(drawing.courses[arc.id().index()], Course::Hidden { .. });
        let mut arcs: Vec<Arc<'_>> = network.arcs().filter(is_drawn).collect();
        arcs.sort_by_key(|&arc| (marks.is_marked(*network, arc), marks.load(arc) as u8));
        arcs.iter().for_each(|&arc| body.draw_arc(arc));
        body.elements.extend(discs(marks.proof.full_nodes.clone(), 4.0 + 6.5 * scale, ALARM));
        let nodes: Vec<_> = network.nodes().filter(|id| drawing.shows(id.index())).collect();
        for &id in &nodes {
            body.elements.push(node(drawing.points[id.index()], 6.0 * scale, network.kind(id)));
        }
        for dot in Dots::new(marks).dots.iter().filter(|dot| drawing.shows(dot.node)) {
            body.elements.push(disc(drawing.points[dot.node], dot.radius(scale), dot.colour));
        }
        body.label_ports();
        body.label_nodes(nodes);
        body.label_arcs(&arcs);
        body
    }

    fn trace(&self, arc: Arc<'_>) -> Trace {
        let points = &self.report.drawing.points;
        let curve = |from: Point, to: Point, bend: f64| {
            let (centre, side) = ((from + to) * 0.5, (to - from).normal() * bend);
            let path = if bend == 0.0 {
                format!("M{from}L{to}")
            } else {
                format!("M{from}Q{} {to}", centre + side)
            };
            Trace {
                path,
                middle: centre + side * 0.5,
                heading: (to - from).unit(),
                length: (to - from).length(),
            }
        };
        match self.report.drawing.courses[arc.id().index()] {
            Course::Line { from, to, bend } => curve(points[from], points[to], bend.into()),
            Course::Hidden { node } => curve(points[node], points[node], 0.0),
            Course::Port { node, toward, room, .. } => {
                let tip = points[node] + toward * stub_length(room);
                if self.report.network.ends(arc)[1] == Some(node) {
                    curve(tip, points[node], 0.0)
                } else {
                    curve(points[node], tip, 0.0)
                }
            }
            Course::Loop { node, toward, rank } => {
                let radius = short((14.0 + 6.0 * rank.min(8) as f64) * self.scale);
                let (at, middle) = (points[node], points[node] + toward * (2.0 * radius));
                let half = format!("A{radius} {radius} 0 0 1 ");
                let path = format!("M{at}{half}{middle}{half}{at}");
                Trace { path, middle, heading: toward.normal(), length: 6.0 * radius }
            }
        }
    }

    fn draw_arc(&mut self, arc: Arc<'_>) {
        let Report { network, marks, .. } = self.report;
        let mut stroke = Stroke::of_arc(*network, marks, arc);
        let stands_out = marks.is_marked(*network, arc) || arc.port().is_some();
        stroke.width *= self.scale.max(if stands_out { 0.7 } else { 0.4 });
        let Trace { path, middle, heading, length } = self.trace(arc);
        self.elements.push(line(&path, stroke));
        // Labels keep off the arrowheads, and the frame takes in loops and bends.
        if self.report.network.arc_count() <= LABELLED {
            self.labels.taken.push(Rect::around([middle]).grown(1.0));
        }
        let (is_backwards, is_solid) = match ways(arc.bounds()) {
            _ if length < 30.0 => return,
            [true, true] if marks.load(arc) == Load::Idle => return,
            [true, true] => (marks.carried(arc).is_some_and(|flow| flow.is_negative()), false),
            [backwards, _] => (backwards, true),
        };
        let heading = if is_backwards { heading * -1.0 } else { heading };
        self.elements.push(arrow(middle, heading, stroke, is_solid));
    }

    /// In a crowd, a group has a tag at only one of its members.
    fn label_ports(&mut self) {
        let Report { network, drawing, .. } = self.report;
        let ports: Vec<_> = network.whole.ports().collect();
        let stubs = drawing.courses.iter().filter_map(|course| match *course {
            Course::Port { node, toward, room, port } => {
                Some((port, toward, drawing.points[node] + toward * stub_length(room)))
            }
            _ => None,
        });
        let are_few = stubs.clone().count() <= FEW_PORTS;
        let has_room = self.scale >= 0.6 || ports.len() <= FEW_PORTS;
        let mut is_tagged = vec![false; ports.len()];
        for (port, toward, at) in stubs {
            let colour = port_colour(ports[port].direction());
            self.elements.push(disc(at, 3.5 * self.scale.max(0.6), colour));
            if are_few || (has_room && port < LABELLED && !is_tagged[port]) {
                let name = shortened(ports[port].name(), NAME_LIMIT);
                self.labels.tag(&name, Spot { at, toward, gap: -9.0 }, colour);
                is_tagged[port] = true;
            } else {
                self.labels.left_out += 1;
            }
            self.labels.taken.push(Rect::around([at]));
        }
    }

    /// Those that go short come first, and have labels even in a crowd.
    fn label_nodes(&mut self, mut nodes: Vec<NodeId>) {
        let Report { network, drawing, marks, .. } = self.report;
        let remark = |node: NodeId| marks.remark(node.index()).filter(|_| marks.prices.is_empty());
        let radius = 6.0 * self.scale;
        let is_crowded = nodes.len() > LABELLED;
        if !is_crowded {
            let frames = drawing.points.iter().map(|&at| Rect::around([at]).grown(radius));
            self.labels.taken.extend(frames);
        }
        nodes.sort_by_cached_key(|&node| remark(node).is_none());
        for (count, node) in nodes.into_iter().enumerate() {
            let name = shortened(&network.name(node), NAME_LIMIT);
            let (words, gap, colour) = match remark(node) {
                Some(remark) if count < FEW_ARCS => (format!("{name}: {remark}"), 15.0, ALARM),
                _ if !is_crowded => (name, radius + 5.0, INK),
                _ => {
                    self.labels.left_out += 1;
                    continue;
                }
            };
            let (at, open) = (drawing.points[node.index()], drawing.openings[node.index()]);
            let spots = [open, open.normal(), open.normal() * -1.0, open * -1.0]
                .map(|toward| Spot { at, toward, gap });
            self.labels.write(&words, &spots, 12.5, colour);
        }
    }

    /// `arcs` ends with the most important. Short ones have no room for a label, unless they are part of the proof.
    fn label_arcs(&mut self, arcs: &[Arc<'_>]) {
        let Report { network, marks, .. } = self.report;
        for (count, &arc) in arcs.iter().rev().enumerate() {
            let Trace { middle, heading, length, .. } = self.trace(arc);
            let is_proof = marks.is_marked(*network, arc);
            let is_roomy = arcs.len() <= FEW_ARCS && length >= 45.0;
            if count >= LABELLED || !(is_proof || is_roomy) {
                self.labels.left_out += 1;
                continue;
            }
            let side = match self.report.drawing.courses[arc.id().index()] {
                Course::Line { bend, .. } if bend != 0.0 => f64::from(bend.signum()),
                Course::Loop { .. } => -1.0,
                _ => -heading.x.signum(),
            };
            let spot = |(shift, side): (f64, f64)| Spot {
                at: middle + heading * (shift * length),
                toward: heading.normal() * side,
                gap: 6.0,
            };
            let spots = [(0.0, side), (0.0, -side), (0.2, side), (-0.2, side)].map(spot);
            let colour = if is_proof { Stroke::of_arc(*network, marks, arc).colour } else { MUTED };
            self.labels.write(
                &shortened(&marks.brief_label(arc), NAME_LIMIT),
                &spots,
                11.0,
                colour,
            );
        }
    }
}

fn stub_length(room: f32) -> f64 {
    f64::from(room).min(56.0)
}
