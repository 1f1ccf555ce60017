//! Improves a small drawing one node at a time, and never adds a crossing.

use fastrand::Rng;

use super::Graph;
use super::stress::{Spring, relaxed};
use crate::geometry::{Point, Rect, cross};

/// A node nearer than this to an edge is pushed away.
const CLEARANCE: f64 = 0.45;
/// A node nearer than this to an edge counts as a crossing. It is far above the rounding error of a coordinate.
const TOUCHING: f64 = 1e-9;

/// How bad a drawing is. Crossings count before all else.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Cost {
    pub(super) crossings: usize,
    strain: f64,
}

impl Cost {
    fn add_gap(&mut self, gap: f64) {
        self.crossings += usize::from(gap < TOUCHING);
        if gap < CLEARANCE {
            let ratio = CLEARANCE / gap.max(TOUCHING);
            self.strain += 0.7 * (ratio + ratio.recip() - 2.0);
        }
    }
}

/// Whether a node may jump over an edge, which changes the embedding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moves {
    Free,
    Sliding,
}

/// A connected graph, with a spring between every two nodes.
pub(super) struct Polisher<'a> {
    graph: &'a Graph,
    springs: Vec<Vec<Spring>>,
}

impl<'a> Polisher<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let springs = |node| {
            let others = graph.distances(node).into_iter().enumerate();
            others.filter(|&(to, _)| to != node).map(|(to, d)| Spring::new(to, d)).collect()
        };
        Self { graph, springs: (0..graph.node_count()).map(springs).collect() }
    }

    pub(super) fn cost(&self, points: &[Point]) -> Cost {
        let mut total = Cost::default();
        for (node, &at) in points.iter().enumerate() {
            let cost = self.cost_at(node, at, &self.near(node, &[at], points), points);
            total.crossings += cost.crossings;
            total.strain += cost.strain;
        }
        total
    }

    /// Scales a drawing to the size at which its springs are least strained.
    pub(super) fn rescale(&self, points: &mut [Point]) {
        let (mut wanted, mut actual) = (0.0, 0.0);
        for (springs, &at) in self.springs.iter().zip(&*points) {
            for spring in springs {
                wanted += spring.length;
                actual += (at - points[spring.to]).length();
            }
        }
        if actual > 0.0 {
            points.iter_mut().for_each(|at| *at = *at * (wanted / actual));
        }
    }

    pub(super) fn polished(&self, mut points: Vec<Point>, moves: Moves) -> (Cost, Vec<Point>) {
        self.rescale(&mut points);
        let edges = self.graph.edges().len().max(1);
        let sweeps = (30_000_000 / (edges * edges)).min(120);
        let mut rng = Rng::with_seed(2);
        for sweep in 0..sweeps {
            let heat = 1.0 - sweep as f64 / sweeps as f64;
            for node in 0..points.len() {
                points[node] = self.best_place(node, &points, heat, moves, &mut rng);
            }
        }
        (self.cost(&points), points)
    }

    /// Tries steps along the springs' pull, steps at random, and a jump to the side of a neighbour.
    fn best_place(
        &self,
        node: usize,
        points: &[Point],
        heat: f64,
        moves: Moves,
        rng: &mut Rng,
    ) -> Point {
        let at = points[node];
        let pull = relaxed(at, self.springs[node].iter().copied(), points) - at;
        let neighbours = self.graph.neighbours(node).map(|next| points[next]);
        let middle = Point::mean(neighbours).unwrap_or(at);
        let mut step = |size: f64| Point::random(rng) * (size * rng.f64());
        let places = [
            at,
            at + pull * 1.5,
            at + pull * 0.3,
            at + pull * 0.1 + step(0.3),
            at + step(0.05 + heat),
            middle + step(1.5),
        ];
        let near = self.near(node, &places, points);
        let allowed = places
            .into_iter()
            .filter(|&place| moves == Moves::Free || self.can_slide(node, place, &near, points));
        let costed = allowed.map(|place| (self.cost_at(node, place, &near, points), place));
        costed
            .reduce(|best, next| if next.0 < best.0 { next } else { best })
            .map_or(at, |best| best.1)
    }

    /// Whether a node can go straight to `place` without passing an edge, or sweeping one of its own over a node.
    fn can_slide(&self, node: usize, place: Point, near: &Near, points: &[Point]) -> bool {
        let path = [points[node], place];
        let is_swept = |pivot: usize, other: usize| {
            let [a, b, c] = [path[0], path[1], points[pivot]].map(|corner| corner - points[other]);
            let turns = [a.cross(b), b.cross(c), c.cross(a)];
            turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0)
        };
        !near.edges.iter().any(|ends| cross(path, ends.map(|end| points[end])))
            && !self
                .graph
                .neighbours(node)
                .any(|pivot| near.nodes.iter().any(|&other| is_swept(pivot, other)))
    }

    /// The other nodes and edges that matter to a node in any of these places.
    fn near(&self, node: usize, places: &[Point], points: &[Point]) -> Near {
        let star = self.graph.neighbours(node).map(|next| points[next]);
        let frame = Rect::around(star.chain(places.iter().copied())).grown(CLEARANCE);
        let is_near = |ends: [usize; 2]| {
            !ends.contains(&node) && frame.meets(Rect::around(ends.map(|end| points[end])))
        };
        Near {
            nodes: (0..points.len()).filter(|&other| is_near([other; 2])).collect(),
            edges: self.graph.edges().filter(|&ends| is_near(ends)).collect(),
        }
    }

    /// All of the cost that depends on where one node is.
    fn cost_at(&self, node: usize, at: Point, near: &Near, points: &[Point]) -> Cost {
        let strain = |spring: &Spring| {
            let error = (at - points[spring.to]).length() - spring.length;
            spring.weight * error * error
        };
        let mut cost = Cost { crossings: 0, strain: self.springs[node].iter().map(strain).sum() };
        let line = |ends: &[usize; 2]| ends.map(|end| points[end]);
        near.edges.iter().for_each(|ends| cost.add_gap(at.distance_to(line(ends))));
        for next in self.graph.neighbours(node) {
            let own = [at, points[next]];
            let apart = near.edges.iter().filter(|ends| !ends.contains(&next));
            cost.crossings += apart.filter(|ends| cross(own, line(ends))).count();
            for &other in near.nodes.iter().filter(|&&other| other != next) {
                cost.add_gap(points[other].distance_to(own));
            }
        }
        cost
    }
}

struct Near {
    nodes: Vec<usize>,
    edges: Vec<[usize; 2]>,
}
