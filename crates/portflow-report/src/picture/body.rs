//! The network in the standalone picture.

use portflow::{Arc, ArcId, NodeId};
use portflow_ask::text::brief;

use super::dots::{Dot, Dots};
use super::figure::{arrow, disc, line, node, short};
use super::labels::{Labels, Spot};
use super::{ALARM, INK, MUTED, PAPER, SIDE, Stroke, arc_name, port_colour};
use crate::Report;
use crate::declared::{Place, ways};
use crate::drawing::{Course, FEW_PORTS};
use crate::geometry::{Point, Rect};
use crate::marks::Load;
use crate::text::{NAME_LIMIT, ShortNames, shortened};

/// Past this many nodes, arcs or ports, that kind has no labels.
const LABELLED: usize = 200;
/// Past this many arcs, only those of the proof have labels.
const FEW_ARCS: usize = 40;
/// In a crowd, this many of the largest discs have labels, and the marked arcs do if they are no more.
const LARGEST: usize = 8;

/// Marks shrink where arcs are short.
fn scale(report: &Report<'_>) -> f64 {
    (report.drawing.spacing / 60.0).clamp(0.2, 1.0)
}

/// In a crowd, the squares of producers and consumers would hide the answer.
pub(super) fn shows_kinds(report: &Report<'_>) -> bool {
    scale(report) >= 0.4
}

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
    scale: f64,
    names: ShortNames,
    /// The nodes and the arcs that have their labels.
    labelled: Vec<Place>,
    pub(super) elements: Vec<String>,
    pub(super) labels: Labels,
}

impl<'a> Body<'a> {
    pub(super) fn new(report: &'a Report<'a>) -> Self {
        let Report { network, drawing, marks, .. } = report;
        let (scale, names) = (scale(report), network.short_names());
        let mut body = Self {
            report,
            scale,
            names,
            labelled: Vec::new(),
            elements: Vec::new(),
            labels: Labels::default(),
        };
        let discs = |nodes: Vec<usize>, radius: f64, fill: &'static str| {
            nodes.into_iter().map(move |node| disc(drawing.points[node], radius, fill))
        };
        body.elements.extend(discs(marks.proof.shaded(*network), 15.0 * scale, SIDE));
        let is_drawn =
            |arc: &Arc<'_>| !matches!(drawing.courses[arc.id().index()], Course::Hidden { .. });
        let mut arcs: Vec<Arc<'_>> = network.arcs().filter(is_drawn).collect();
        let stands_out =
            |arc: Arc<'_>| marks.is_marked(*network, arc) || marks.lost.contains(&arc.id().index());
        arcs.sort_by_cached_key(|&arc| (stands_out(arc), marks.load(arc) as u8));
        // Among crowded nodes, a marked arc would be hidden.
        let (under, over) =
            arcs.split_at(arcs.partition_point(|&arc| shows_kinds(report) || !stands_out(arc)));
        under.iter().for_each(|&arc| body.draw_arc(arc));
        body.elements.extend(discs(marks.proof.full_nodes.clone(), 4.0 + 6.5 * scale, ALARM));
        let nodes: Vec<_> = network.nodes().filter(|id| drawing.shows(id.index())).collect();
        for &id in &nodes {
            let at = drawing.points[id.index()];
            body.elements.push(if shows_kinds(report) {
                node(at, 6.0 * scale, network.kind(id))
            } else {
                disc(at, 4.0 * scale, MUTED)
            });
        }
        let mut dots = Dots::new(marks).dots;
        dots.retain(|dot| drawing.shows(dot.node));
        let (prices, sized) = dots.split_at(dots.partition_point(|dot| dot.share.is_none()));
        let drawn = |dot: &Dot| disc(drawing.points[dot.node], dot.radius(scale), dot.colour);
        body.elements.extend(prices.iter().map(drawn));
        over.iter().for_each(|&arc| body.draw_arc(arc));
        body.elements.extend(sized.iter().map(|dot| {
            disc(drawing.points[dot.node], dot.radius(scale) + 1.0, PAPER) + &drawn(dot)
        }));
        body.label_ports();
        body.label_remarks(sized);
        if nodes.len() > FEW_ARCS {
            body.name_leading_arcs();
        }
        body.label_nodes(&nodes);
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
        // A marked arc of a few pixels would be missed.
        if length < 9.0 && marks.is_marked(*network, arc) && !stroke.is_dashed {
            self.elements.push(disc(middle, 4.5, stroke.colour));
        }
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
                let name = self.names.of(ports[port].name());
                self.labels.tag(&name, Spot { at, toward, gap: -9.0 }, colour);
                is_tagged[port] = true;
            }
            self.labels.taken.push(Rect::around([at]));
        }
    }

    fn label_node(&mut self, node: usize, remark: Option<&str>, gap: f64, colour: &str) {
        let Report { network, drawing, .. } = self.report;
        if self.labelled.contains(&Place::Node(node)) {
            return;
        }
        self.labelled.push(Place::Node(node));
        let mut words = self.names.of(&network.name(NodeId::new(node)));
        words.extend(remark.map(|remark| format!(": {remark}")));
        let (at, open) = (drawing.points[node], drawing.openings[node]);
        let spots = [open, open.normal(), open.normal() * -1.0, open * -1.0].map(|toward| Spot {
            at,
            toward,
            gap,
        });
        self.labels.write(&words, &spots, 12.5, colour);
    }

    /// The callouts and the largest discs have labels even in a crowd.
    fn label_remarks(&mut self, sized: &[Dot]) {
        let Report { network, marks, .. } = self.report;
        for (node, remark) in &marks.callouts {
            self.label_node(*node, Some(remark), 10.0, INK);
        }
        let mut largest = Vec::from_iter(sized);
        largest.sort_by(|a, b| b.radius(1.0).total_cmp(&a.radius(1.0)));
        for dot in largest.into_iter().take(if network.node_count() > FEW_ARCS {
            LARGEST
        } else {
            FEW_ARCS
        }) {
            self.label_node(dot.node, marks.remark(dot.node).as_deref(), 15.0, dot.colour);
        }
    }

    fn label_nodes(&mut self, nodes: &[NodeId]) {
        if nodes.len() > LABELLED {
            return;
        }
        let radius = 6.0 * self.scale;
        let frames = self.report.drawing.points.iter().map(|&at| Rect::around([at]).grown(radius));
        self.labels.taken.extend(frames);
        nodes.iter().for_each(|node| self.label_node(node.index(), None, radius + 5.0, INK));
    }

    /// Where the reader cannot easily follow an arc to its ends, the most important have their names.
    fn name_leading_arcs(&mut self) {
        let Report { network, marks, .. } = self.report;
        let lost = marks.lost.iter().map(|&arc| (arc, "lost"));
        for (arc, text) in lost.chain(marks.account.leading()) {
            let words = format!("{}: {text}", shortened(&arc_name(*network, arc), NAME_LIMIT));
            self.label_arc(network.whole.arc(ArcId::new(arc)), &words, 12.0, INK);
        }
    }

    /// `arcs` ends with the most important. Short ones have no room for a label, unless they are part of the proof.
    fn label_arcs(&mut self, arcs: &[Arc<'_>]) {
        let Report { network, marks, .. } = self.report;
        let has_room = network.node_count() <= LABELLED || marks.proof.arcs.len() <= LARGEST;
        for &arc in arcs.iter().rev().take(LABELLED).filter(|_| has_room) {
            let is_proof = marks.is_marked(*network, arc);
            let words = match marks.tag(arc) {
                _ if marks.lost.contains(&arc.id().index()) => "lost".to_owned(),
                _ if !(is_proof || (arcs.len() <= FEW_ARCS && self.trace(arc).length >= 45.0)) => {
                    continue;
                }
                None if marks.flows.is_empty() && !marks.tags.is_empty() => continue,
                tag => tag.unwrap_or_else(|| marks.label(arc, brief)),
            };
            let colour = if is_proof { Stroke::of_arc(*network, marks, arc).colour } else { MUTED };
            self.label_arc(arc, &shortened(&words, NAME_LIMIT), 11.0, colour);
        }
    }

    fn label_arc(&mut self, arc: Arc<'_>, words: &str, size: f64, colour: &str) {
        if self.labelled.contains(&Place::Arc(arc.id().index())) {
            return;
        }
        self.labelled.push(Place::Arc(arc.id().index()));
        let Trace { middle, heading, length, .. } = self.trace(arc);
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
        self.labels.write(words, &spots, size, colour);
    }
}

fn stub_length(room: f32) -> f64 {
    f64::from(room).min(56.0)
}
