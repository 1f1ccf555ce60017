//! A layout from the nodes' own positions.

use super::{Faces, Graph, Layout, Placement, arrange};
use crate::declared::Declared;
use crate::geometry::{Point, Rect, point};

/// The positions, within 1 of the origin and with north at the top, if most nodes have one and they tell nodes apart.
pub(super) fn positions(network: Declared<'_>) -> Option<Vec<Option<Point>>> {
    let usable = |node| network.whole.position(node).filter(|at| at.iter().all(|c| c.is_finite()));
    let known: Vec<_> =
        network.nodes().map(|node| usable(node).map(|[x, y]| point(x, y))).collect();
    let points = known.iter().flatten().copied();
    let frame = Rect::around(points.clone());
    let half = frame.max - frame.centre();
    let reach = half.x.max(half.y);
    if 2 * points.clone().count() <= known.len() || reach == 0.0 {
        return None;
    }
    let squeeze = if are_degrees(points) { frame.centre().y.to_radians().cos() } else { 1.0 };
    let scaled = |at: Point| point(squeeze.max(0.2) * at.x / reach, -at.y / reach);
    Some(known.iter().map(|at| at.map(|at| scaled(at - frame.centre()))).collect())
}

/// Longitudes and latitudes lie in their ranges, and unlike the positions of a diagram are not all round numbers.
fn are_degrees(mut points: impl Iterator<Item = Point> + Clone) -> bool {
    points.clone().all(|at| at.x.abs() <= 180.0 && at.y.abs() <= 90.0)
        && points.any(|at| (4.0 * at.y).fract() != 0.0)
}

/// Places the nodes without a position near their neighbours, and components without any below the rest.
pub(super) fn complete(graph: Graph, known: &[Option<Point>]) -> Layout {
    let roots: Vec<usize> = (0..known.len()).filter(|&node| known[node].is_some()).collect();
    let mut placed = vec![false; known.len()];
    let mut places = known.to_vec();
    for &(node, _) in &graph.search(&roots, &mut placed)[roots.len()..] {
        places[node] = Point::mean(graph.neighbours(node).filter_map(|next| places[next]));
    }
    let mut points: Vec<Point> = places.iter().map(|at| at.unwrap_or_default()).collect();
    let spacing = graph.median_length(&points).unwrap_or(1.0 / (points.len() as f64).sqrt());
    let frame = Rect::around(places.iter().flatten().copied());

    arrange(&graph, &vec![None; known.len()], &Faces::default(), &mut placed, &mut points);
    for (at, _) in points.iter_mut().zip(&places).filter(|(_, place)| place.is_none()) {
        *at = point(frame.min.x, frame.max.y) + (*at + point(0.0, 0.5)) * spacing;
    }
    separate(&mut points, known, spacing);
    let placement = Placement::Given { missing: known.len() - roots.len() };
    Layout { graph, points, placement }
}

/// Spreads nodes that share a place along a spiral. One whose own position it is stays.
fn separate(points: &mut [Point], known: &[Option<Point>], spacing: f64) {
    let mut order: Vec<_> = points.iter().copied().enumerate().collect();
    // Adding zero makes the two zeros one.
    order.sort_by_key(|&(node, at)| {
        ([at.x, at.y].map(|c| (c + 0.0).to_bits()), known[node].is_none())
    });
    for pile in order.chunk_by(|a, b| a.1 == b.1) {
        for (rank, &(node, at)) in pile.iter().enumerate() {
            let rank = rank as f64;
            points[node] = at + Point::at_angle(2.4 * rank) * (0.3 * spacing * rank.sqrt());
        }
    }
}
