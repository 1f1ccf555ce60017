//! A triangulation of an embedded graph, and two drawings of it that have no crossings.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use crate::geometry::{Point, point};
use crate::layout::Graph;

/// The graph, with a ring of new nodes inside each face and one more in the middle of the ring. The rings keep it simple
/// even where a face meets a node twice.
pub(super) struct Mesh {
    /// The graph's own nodes come first.
    own: usize,
    graph: Graph,
    /// All turn the same way.
    triangles: Vec<[usize; 3]>,
    /// The ring of the outer face. Its middle is the next node.
    rim: std::ops::Range<usize>,
}

impl Mesh {
    /// `faces` are the walks round the faces of a simple, connected graph of at least three nodes.
    pub(super) fn new(own: usize, faces: &[Vec<usize>], outer: usize) -> Self {
        let (mut triangles, mut rim, mut ring) = (Vec::new(), 0..0, own);
        for (face, walk) in faces.iter().enumerate() {
            let middle = ring + walk.len();
            for step in 0..walk.len() {
                let next = (step + 1) % walk.len();
                triangles.push([walk[step], walk[next], ring + step]);
                triangles.push([ring + step, walk[next], ring + next]);
                triangles.push([ring + step, ring + next, middle]);
            }
            if face == outer {
                rim = ring..middle;
            }
            ring = middle + 1;
        }
        let graph =
            Graph::new(ring, triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]));
        Self { own, graph, triangles, rim }
    }

    /// Tutte's drawing: the rim on a circle, and every other node at the mean of its neighbours.
    pub(super) fn barycentric(&self) -> Vec<Point> {
        const OVERSHOOT: f64 = 1.85;
        let mut points = vec![Point::default(); self.graph.node_count()];
        for (step, node) in self.rim.clone().enumerate() {
            points[node] = Point::at_angle(TAU * step as f64 / self.rim.len() as f64);
        }
        for _ in 0..600 {
            for node in (0..points.len()).filter(|node| !self.rim.contains(node)) {
                let mean = Point::mean(self.graph.neighbours(node).map(|next| points[next]));
                points[node] = points[node] + (mean.unwrap_or_default() - points[node]) * OVERSHOOT;
            }
        }
        points.truncate(self.own);
        points
    }

    /// The drawing of de Fraysseix, Pach and Pollack, on a grid of linear size. The time is quadratic.
    pub(super) fn on_grid(&self) -> Vec<Point> {
        let base = [self.rim.start, self.rim.start + 1];
        let mut points = vec![Point::default(); self.graph.node_count()];
        // The upper outline from left to right. Each entry is a node, then those that move with it.
        let mut outline = base.map(|node| vec![node]).to_vec();
        for (node, feet) in self.shelling(base).into_iter().rev() {
            let [left, right] = feet.map(|foot| {
                outline.iter().position(|group| group[0] == foot).expect("feet are on the outline")
            });
            for (place, group) in outline.iter().enumerate().skip(left + 1) {
                group
                    .iter()
                    .for_each(|&moved| points[moved].x += if place < right { 1.0 } else { 2.0 });
            }
            let [a, b] = feet.map(|foot| points[foot]);
            points[node] = point(a.x + b.x + b.y - a.y, b.x - a.x + a.y + b.y) * 0.5;
            let covered = outline.drain(left + 1..right).flatten();
            let group = std::iter::once(node).chain(covered).collect();
            outline.insert(left + 1, group);
        }
        points.truncate(self.own);
        points
    }

    /// Takes the nodes off from the top, until only `base` is left. Each comes with its two neighbours on the outline.
    fn shelling(&self, base: [usize; 2]) -> Vec<(usize, [usize; 2])> {
        let corners = |&[a, b, c]: &[usize; 3]| [([a, b], c), ([b, c], a), ([c, a], b)];
        let third: BTreeMap<_, _> = self.triangles.iter().flat_map(corners).collect();
        let mut outline = vec![base[0], self.rim.end, base[1]];
        let mut is_exposed = vec![false; self.graph.node_count()];
        outline.iter().for_each(|&node| is_exposed[node] = true);
        let mut order = Vec::new();
        while outline.len() > 2 {
            let has_no_chord = |&place: &usize| {
                self.graph.neighbours(outline[place]).filter(|&next| is_exposed[next]).count() == 2
            };
            let place =
                (1..outline.len() - 1).find(has_no_chord).expect("a triangulation has a shelling");
            let [left, node, right] = [outline[place - 1], outline[place], outline[place + 1]];
            let fan = std::iter::successors(Some(left), |&last| Some(third[&[last, node]]));
            let below: Vec<usize> = fan.skip(1).take_while(|&next| next != right).collect();
            is_exposed[node] = false;
            below.iter().for_each(|&next| is_exposed[next] = true);
            outline.splice(place..=place, below);
            order.push((node, [left, right]));
        }
        order
    }
}
