//! A layout in which distances on the page follow distances in the graph.
//!
//! It starts from pivot MDS (Brandes and Pich), and lowers a stress in which a few pivots stand for all far nodes
//! (Ortmann, Klimenta and Brandes). The time is linear.

use fastrand::Rng;

use super::Graph;
use crate::geometry::{Point, point};

const SWEEPS: usize = 80;
/// How many of a neighbour's neighbours a node keeps its distance from.
const SIBLINGS: usize = 8;

/// The wish of a node to lie at some distance from another.
#[derive(Clone, Copy)]
pub(super) struct Spring {
    pub(super) to: usize,
    pub(super) length: f64,
    pub(super) weight: f64,
}

impl Spring {
    pub(super) fn new(to: usize, length: f64) -> Self {
        Self { to, length, weight: 1.0 / (length * length) }
    }
}

/// A place for the node at `at` that lowers the stress of its springs.
pub(super) fn relaxed(at: Point, springs: impl Iterator<Item = Spring>, points: &[Point]) -> Point {
    let (mut sum, mut total) = (Point::default(), 0.0);
    for Spring { to, length, weight } in springs {
        sum = sum + (points[to] + (at - points[to]).unit() * length) * weight;
        total += weight;
    }
    if total > 0.0 { sum * (1.0 / total) } else { at }
}

/// Lays out a connected graph.
pub(super) fn layout(graph: &Graph) -> Vec<Point> {
    let nodes = graph.node_count();
    let pivots = pivots(graph, (1_000_000 / nodes).clamp(30, 200).min(nodes));
    let mut rng = Rng::with_seed(1);
    let mut points = projection(&pivots, &mut rng);
    let scale = graph.median_length(&points).map_or(1.0, f64::recip).min(1e9);
    points.iter_mut().for_each(|at| *at = *at * scale + Point::random(&mut rng) * 0.2);

    let springs: Vec<_> = (0..nodes).map(|node| springs(graph, &pivots, node)).collect();
    for _ in 0..SWEEPS {
        for (node, springs) in springs.iter().enumerate() {
            points[node] = relaxed(points[node], springs.iter().copied(), &points);
        }
    }
    points
}

struct Pivot {
    node: usize,
    distances: Vec<f64>,
    /// The distances of the nodes that have no nearer pivot, ascending.
    region: Vec<f64>,
}

/// Each pivot is the node furthest from those before it.
fn pivots(graph: &Graph, count: usize) -> Vec<Pivot> {
    let mut nearest = vec![(f64::MAX, 0); graph.node_count()];
    let mut pivots = Vec::with_capacity(count);
    for index in 0..count {
        let furthest = (0..nearest.len()).max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0));
        let node = furthest.unwrap_or(0);
        let distances = graph.distances(node);
        for (best, &distance) in nearest.iter_mut().zip(&distances).filter(|(a, b)| **b < a.0) {
            *best = (distance, index);
        }
        pivots.push(Pivot { node, distances, region: Vec::new() });
    }
    nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
    nearest.into_iter().for_each(|(distance, index)| pivots[index].region.push(distance));
    pivots
}

fn springs(graph: &Graph, pivots: &[Pivot], node: usize) -> Vec<Spring> {
    let mut springs: Vec<_> = graph.neighbours(node).map(|next| Spring::new(next, 1.0)).collect();
    if pivots.len() < graph.node_count() {
        let second = graph.neighbours(node).take(SIBLINGS);
        let second = second.flat_map(|next| graph.neighbours(next).take(SIBLINGS));
        springs.extend(second.filter(|&other| other != node).map(|other| Spring::new(other, 2.0)));
    }
    for pivot in pivots.iter().filter(|pivot| pivot.distances[node] > 1.0) {
        let spring = Spring::new(pivot.node, pivot.distances[node]);
        let stands_for = pivot.region.partition_point(|&distance| 2.0 * distance <= spring.length);
        springs.push(Spring { weight: spring.weight * stands_for as f64, ..spring });
    }
    springs
}

/// The two main axes of the doubly centred squared distances to the pivots, by power iteration.
fn projection(pivots: &[Pivot], rng: &mut Rng) -> Vec<Point> {
    let nodes = pivots[0].distances.len();
    let centred = |pivot: &Pivot| {
        let mean = pivot.distances.iter().map(|d| d * d).sum::<f64>() / nodes as f64;
        pivot.distances.iter().map(|d| d * d - mean).collect::<Vec<_>>()
    };
    let rows: Vec<Vec<f64>> = pivots.iter().map(centred).collect();
    let mut points: Vec<Point> = (0..nodes).map(|_| Point::random(rng)).collect();
    for _ in 0..30 {
        orthonormalize(&mut points);
        let weigh = |row: &Vec<f64>| row.iter().zip(&points).map(|(&d, &at)| at * d).sum();
        let weights: Vec<Point> = rows.iter().map(weigh).collect();
        let mean = Point::mean(weights.iter().copied()).unwrap_or_default();
        points.fill(Point::default());
        for (row, &weight) in rows.iter().zip(&weights) {
            points.iter_mut().zip(row).for_each(|(at, &d)| *at = *at + (weight - mean) * d);
        }
    }
    // An axis now has the fourth power of its proper length.
    let lengths = orthonormalize(&mut points);
    points
        .iter()
        .map(|at| point(at.x * lengths.x.sqrt().sqrt(), at.y * lengths.y.sqrt().sqrt()))
        .collect()
}

/// Makes the vector of all x and that of all y orthogonal and of length 1, and gives the lengths that they had.
fn orthonormalize(points: &mut [Point]) -> Point {
    let length = |squares: f64| squares.sqrt().max(1e-30);
    let x = length(points.iter().map(|at| at.x * at.x).sum());
    let shared: f64 = points.iter().map(|at| at.x / x * at.y).sum();
    points.iter_mut().for_each(|at| *at = point(at.x / x, at.y - shared * at.x / x));
    let y = length(points.iter().map(|at| at.y * at.y).sum());
    points.iter_mut().for_each(|at| at.y /= y);
    point(x, y)
}
