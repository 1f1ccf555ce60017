//! The standalone picture.

use std::fmt;

use portflow::Arc;

use super::figure::{arrow, disc, line, node, short, text, text_width};
use super::labels::{Labels, Spot};
use super::legend::{ROW, legend};
use super::{ALARM, INK, MUTED, NAME_LIMIT, PAPER, SIDE, Stroke, port_colour};
use crate::Report;
use crate::declared::ways;
use crate::drawing::{Course, FEW_PORTS};
use crate::geometry::{Point, Rect, point};
use crate::marks::Load;
use crate::text::{counted, markup, shortened};

const MARGIN: f64 = 24.0;
/// Past this many nodes, arcs or ports, that kind has no labels.
const LABELLED: usize = 200;
/// Past this many arcs, only those of the proof have labels.
const FEW_ARCS: usize = 80;

pub(crate) struct Svg<'a>(pub(crate) &'a Report<'a>);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.0;
        let Body { elements, labels, .. } = Body::new(report);
        let corners = labels.taken.iter().flat_map(|taken| [taken.min, taken.max]);
        let frame = Rect::around(corners.chain(report.drawing.points.iter().copied())).grown(14.0);
        let inner = frame.size().x.max(560.0);
        let mut caption = report.marks.caption.clone();
        if labels.left_out > 0 {
            caption += &format!(" ({} left out)", counted(labels.left_out, "label"));
        }
        let caption = wrapped(&shortened(&caption, 600), inner);
        let top = 52.0 + 18.0 * caption.len() as f64;
        let (legend, legend_height) = legend(report, inner);
        let foot = top + frame.size().y + ROW;
        let [width, height] = [inner + 2.0 * MARGIN, foot + legend_height].map(f64::ceil);

        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\" font-family=\"Helvetica, Arial, sans-serif\">"
        )?;
        writeln!(f, "<title>{}</title>", markup(&report.title))?;
        writeln!(f, r#"<rect width="{width}" height="{height}" rx="10" fill="{PAPER}"/>"#)?;
        let title = shortened(&report.title, inner as usize / 11);
        writeln!(f, "{}", text(&title, point(MARGIN, 28.0), 17.0, INK, r#" font-weight="600""#))?;
        for (row, words) in caption.iter().enumerate() {
            writeln!(
                f,
                "{}",
                text(words, point(MARGIN, 50.0 + 18.0 * row as f64), 13.0, MUTED, "")
            )?;
        }
        let shift = point(width / 2.0 - frame.centre().x, top - frame.min.y);
        writeln!(f, r#"<g transform="translate({shift})" text-anchor="middle">"#)?;
        elements.iter().chain(&labels.elements).try_for_each(|element| writeln!(f, "{element}"))?;
        writeln!(
            f,
            "</g>\n<g transform=\"translate({})\">\n{legend}</g>\n</svg>",
            point(MARGIN, foot)
        )
    }
}

fn wrapped(sentence: &str, width: f64) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match rows.last_mut() {
            Some(row) if text_width(row, 13.0) + text_width(word, 13.0) < width => {
                *row += &format!(" {word}")
            }
            _ => rows.push(word.to_owned()),
        }
    }
    rows
}

/// An arc's path, with the place and the heading of its middle.
struct Trace {
    path: String,
    middle: Point,
    heading: Point,
    length: f64,
}

/// The network itself.
struct Body<'a> {
    report: &'a Report<'a>,
    /// Marks shrink where arcs are short.
    scale: f64,
    elements: Vec<String>,
    labels: Labels,
}

impl<'a> Body<'a> {
    fn new(report: &'a Report<'a>) -> Self {
        let Report { network, drawing, marks, .. } = report;
        let scale = (drawing.spacing / 60.0).clamp(0.2, 1.0);
        let mut body = Self { report, scale, elements: Vec::new(), labels: Labels::default() };
        let discs = |nodes: &'a [usize], radius: f64, fill: &'static str| {
            nodes.iter().map(move |&node| disc(drawing.points[node], radius, fill))
        };
        body.elements.extend(discs(&marks.proof.side, 15.0 * scale, SIDE));
        let mut arcs: Vec<Arc<'_>> = network.arcs().collect();
        arcs.sort_by_key(|&arc| (marks.proof.has_arc(arc), marks.load(arc) as u8));
        arcs.iter().for_each(|&arc| body.draw_arc(arc));
        body.elements.extend(discs(&marks.proof.full_nodes, 4.0 + 6.5 * scale, ALARM));
        let nodes = network.nodes().zip(&drawing.points);
        body.elements.extend(nodes.map(|(id, &at)| node(at, 6.0 * scale, network.kind(id))));
        body.label_ports();
        body.label_nodes();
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
            Course::Port { node, toward, room } => {
                let tip = points[node] + toward * stub_length(room);
                if arc.to().is_some() {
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
        let marks = &self.report.marks;
        let mut stroke = Stroke::of_arc(marks, arc);
        let stands_out = marks.proof.has_arc(arc) || arc.port().is_some();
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

    fn label_ports(&mut self) {
        let Report { network, drawing, .. } = self.report;
        for (count, port) in network.whole.ports().enumerate() {
            let course = drawing.courses[port.arc().id().index()];
            let Course::Port { node, toward, room } = course else { continue };
            let (at, colour) =
                (drawing.points[node] + toward * stub_length(room), port_colour(port.direction()));
            self.elements.push(disc(at, 3.5 * self.scale.max(0.6), colour));
            if count < LABELLED && (self.scale >= 0.6 || network.whole.ports().len() <= FEW_PORTS) {
                self.labels.tag(
                    &shortened(port.name(), NAME_LIMIT),
                    Spot { at, toward, gap: -9.0 },
                    colour,
                );
            } else {
                self.labels.left_out += 1;
            }
            self.labels.taken.push(Rect::around([at]));
        }
    }

    fn label_nodes(&mut self) {
        let Report { network, drawing, .. } = self.report;
        if network.node_count() > LABELLED {
            self.labels.left_out += network.node_count();
            return;
        }
        let radius = 6.0 * self.scale;
        self.labels.taken.extend(drawing.points.iter().map(|&at| Rect::around([at]).grown(radius)));
        for (node, (&at, &open)) in
            network.nodes().zip(drawing.points.iter().zip(&drawing.openings))
        {
            let spots = [open, open.normal(), open.normal() * -1.0, open * -1.0]
                .map(|toward| Spot { at, toward, gap: radius + 5.0 });
            self.labels.write(&shortened(&network.name(node), NAME_LIMIT), &spots, 12.5, INK);
        }
    }

    /// `arcs` ends with the most important. Short ones have no room for a label, unless they are part of the proof.
    fn label_arcs(&mut self, arcs: &[Arc<'_>]) {
        let marks = &self.report.marks;
        for (count, &arc) in arcs.iter().rev().enumerate() {
            let Trace { middle, heading, length, .. } = self.trace(arc);
            let is_proof = marks.proof.has_arc(arc);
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
            let colour = if is_proof { ALARM } else { MUTED };
            self.labels.write(&shortened(&marks.label(arc), NAME_LIMIT), &spots, 11.0, colour);
        }
    }
}

fn stub_length(room: f32) -> f64 {
    f64::from(room).min(56.0)
}
