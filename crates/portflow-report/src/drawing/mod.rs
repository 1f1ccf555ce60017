//! Where each node and arc goes, in the pixels of the standalone picture.

mod groups;

use std::f64::consts::{PI, TAU};

use portflow_graph::planar::Embedding;
use serde::Serialize;

use crate::declared::Declared;
use crate::geometry::{Point, Rect, point};
use crate::layout::{Layout, Placement};
use groups::Groups;

const LARGEST: Point = point(1040.0, 720.0);
/// Up to this many ports are tagged even in a crowded picture.
pub(crate) const FEW_PORTS: usize = 24;
const USUAL_ARC: f64 = 170.0;

/// The course of one arc.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Course {
    /// A parabola, whose control point is `bend` times the arc's length to the side of its middle.
    Line { from: usize, to: usize, bend: f32 },
    /// A circle beside its node. Those of higher `rank` go round the others.
    Loop { node: usize, toward: Point, rank: usize },
    /// A stub of the port at position `port`, which can be as long as `room`. A group has one at each member.
    Port { node: usize, toward: Point, room: f32, port: usize },
    /// The port at a group's hub.
    Hidden { node: usize },
}

#[derive(Debug, Clone)]
pub(crate) struct Drawing {
    pub(crate) points: Vec<Point>,
    pub(crate) courses: Vec<Course>,
    /// For each node, the direction with the most room for its name.
    pub(crate) openings: Vec<Point>,
    /// The median length of an arc.
    pub(crate) spacing: f64,
    pub(crate) placement: Placement,
    /// The nodes that are not drawn, ascending.
    hubs: Vec<usize>,
}

impl Drawing {
    pub(crate) fn new(network: Declared<'_>, embedding: Option<&Embedding>) -> Self {
        match Groups::find(network) {
            Some(groups) => groups.drawing(),
            None => Self::without_groups(network, embedding),
        }
    }

    pub(crate) fn shows(&self, node: usize) -> bool {
        self.hubs.binary_search(&node).is_err()
    }

    fn without_groups(network: Declared<'_>, embedding: Option<&Embedding>) -> Self {
        let mut layout = Layout::new(network, embedding);
        let spacing = fit(&mut layout);
        let mut fans = Fans::new(network, &layout.points);
        // A few ports stand out by their length. Many would bury the network.
        let room =
            if network.whole.ports().len() > FEW_PORTS { 0.7 * spacing as f32 } else { f32::MAX };
        let mut courses = Vec::with_capacity(network.arc_count());
        let mut tips = layout.points[network.node_count()..].iter();
        let mut ports = 0;
        let mut loops = vec![(0, Point::default()); network.node_count()];
        for arc in network.arcs() {
            courses.push(match network.ends(arc) {
                [Some(from), Some(to)] if from != to => Course::Line { from, to, bend: 0.0 },
                [Some(node), Some(_)] => {
                    let (count, toward) = &mut loops[node];
                    if *count == 0 {
                        *toward = fans.claim(node);
                    }
                    *count += 1;
                    Course::Loop { node, toward: *toward, rank: *count - 1 }
                }
                [from, to] => {
                    let node = from.or(to).expect("a port has a node");
                    let port = ports;
                    ports += 1;
                    match tips.next().map(|&tip| tip - layout.points[node]) {
                        Some(stub) if layout.placement == Placement::Planar => {
                            let (toward, room) = (stub.unit(), stub.length() as f32);
                            Course::Port { node, toward, room, port }
                        }
                        _ => Course::Port { node, toward: fans.claim(node), room, port },
                    }
                }
            });
            if let Some(&Course::Port { node, toward, .. }) = courses.last() {
                fans.angles[node].push(toward.angle());
            }
        }
        spread_parallels(&mut courses, &layout, spacing);
        let openings = (0..network.node_count()).map(|node| fans.claim(node)).collect();
        layout.points.truncate(network.node_count());
        let Layout { points, placement, .. } = layout;
        Self { points, courses, openings, spacing, placement, hubs: Vec::new() }
    }
}

/// Scales a layout to pixels, and gives its median arc length.
fn fit(layout: &mut Layout) -> f64 {
    let frame = Rect::around(layout.points.iter().copied());
    let median = layout.graph.median_length(&layout.points);
    let usual = median.unwrap_or(frame.size().length() / (layout.points.len() as f64).sqrt());
    let scale = (USUAL_ARC / usual).min(LARGEST.x / frame.size().x).min(LARGEST.y / frame.size().y);
    let scale = if scale.is_finite() { scale } else { 1.0 };
    layout.points.iter_mut().for_each(|at| *at = (*at - frame.min) * scale);
    if usual > 0.0 { usual * scale } else { USUAL_ARC }
}

/// The directions that are taken at each node.
struct Fans {
    angles: Vec<Vec<f64>>,
    outward: Vec<Point>,
}

impl Fans {
    fn new(network: Declared<'_>, points: &[Point]) -> Self {
        let mut angles = vec![Vec::new(); network.node_count()];
        for ends in network.arcs().map(|arc| network.ends(arc)) {
            if let [Some(from), Some(to)] = ends
                && from != to
            {
                angles[from].push((points[to] - points[from]).angle());
                angles[to].push((points[from] - points[to]).angle());
            }
        }
        let centre = Rect::around(points.iter().copied()).centre();
        Self { angles, outward: points.iter().map(|&at| (at - centre).unit()).collect() }
    }

    /// Takes the middle of a wide gap, by preference one that faces out of the picture.
    fn claim(&mut self, node: usize) -> Point {
        /// Past this many arcs no gap is worth a search, which keeps a hub's many ports linear.
        const CROWD: usize = 256;
        const GOLDEN_ANGLE: f64 = 2.399_963;
        let (angles, outward) = (&mut self.angles[node], self.outward[node]);
        if angles.len() > CROWD {
            return Point::at_angle(angles.len() as f64 * GOLDEN_ANGLE);
        }
        angles.sort_by(f64::total_cmp);
        let nexts = angles.iter().copied().skip(1).chain(angles.first().map(|first| first + TAU));
        let gaps = angles.iter().zip(nexts).map(|(start, end)| {
            let middle = Point::at_angle(start.midpoint(end));
            (end - start + 0.4 * middle.dot(outward), middle)
        });
        let toward = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(outward, |(_, middle)| middle);
        angles.push(toward.angle());
        toward
    }
}

/// Bends the arcs between the same two nodes apart.
fn spread_parallels(courses: &mut [Course], layout: &Layout, spacing: f64) {
    let mut lines: Vec<([usize; 2], bool, &mut f32)> = (courses.iter_mut())
        .filter_map(|course| match course {
            Course::Line { from, to, bend } => {
                Some(([*from.min(to), *from.max(to)], from < to, bend))
            }
            _ => None,
        })
        .collect();
    lines.sort_by_key(|&(ends, forwards, _)| (ends, forwards));
    for bundle in lines.chunk_by_mut(|a, b| a.0 == b.0).filter(|bundle| bundle.len() > 1) {
        let last = (bundle.len() - 1) as f64;
        let [from, to] = bundle[0].0.map(|node| layout.points[node]);
        // A long bundle opens no wider than a usual one.
        let mut widest = (0.12 * last).min(0.45) * (spacing / (to - from).length()).min(1.0);
        if layout.placement == Placement::Planar {
            widest = widest.min(free_bend(bundle[0].0, layout));
        }
        for (lane, (_, forwards, bend)) in bundle.iter_mut().enumerate() {
            let side = if *forwards { 1.0 } else { -1.0 };
            **bend = (side * widest * (2.0 * lane as f64 / last - 1.0)) as f32;
        }
    }
}

/// The widest bend that keeps within half of the gap to every other edge, so that bending makes no crossing.
fn free_bend(ends: [usize; 2], layout: &Layout) -> f64 {
    let own = ends.map(|node| layout.points[node]);
    let length = (own[1] - own[0]).length();
    let limit = |other: [usize; 2]| {
        let line = other.map(|node| layout.points[node]);
        let Some(shared) = ends.into_iter().find(|end| other.contains(end)) else {
            let gaps = own.map(|at| at.distance_to(line)).into_iter();
            let gaps = gaps.chain(line.map(|at| at.distance_to(own)));
            return 0.9 * gaps.fold(f64::MAX, f64::min) / length;
        };
        let away = |[a, b]: [Point; 2]| a + b - layout.points[shared] * 2.0;
        let angle = away(own).cross(away(line)).atan2(away(own).dot(away(line))).abs();
        (0.45 * angle.min(PI)).tan() / 2.0
    };
    layout.graph.edges().filter(|&other| other != ends).map(limit).fold(f64::MAX, f64::min)
}
