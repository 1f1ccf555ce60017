//! Gives every node a place.

mod faces;
mod given;
mod graph;
mod pack;
mod planar;
mod polish;
mod stress;

use portflow::Direction;
use portflow_graph::planar::Embedding;
use rayon::prelude::*;
use serde::Serialize;

use crate::declared::Declared;
use crate::geometry::{Point, point};
use faces::Faces;
use graph::Graph;

/// Up to this many nodes and ports, a planar network is drawn without crossings. It has under three edges for each.
const SMALL: usize = 600;

/// Where the places came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Placement {
    /// The nodes' own positions, which `missing` of them lack.
    Given { missing: usize },
    /// Computed, with no crossings.
    Planar,
    /// Computed.
    Stress,
}

/// A place for each node. In a computed layout the loose ends of the ports follow them, as nodes of their own.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub(crate) graph: Graph,
    pub(crate) points: Vec<Point>,
    pub(crate) placement: Placement,
}

impl Layout {
    /// A small computed layout follows `embedding` where it can.
    pub(crate) fn new(network: Declared<'_>, embedding: Option<&Embedding>) -> Self {
        let nodes = network.node_count();
        let lines = network.arcs().filter_map(|arc| {
            let [from, to] = network.ends(arc);
            Some([from?, to?])
        });
        if let Some(known) = given::positions(network) {
            return given::complete(Graph::new(nodes, lines), &known);
        }
        let ports = network.whole.ports();
        let stubs = ports.clone().zip(nodes..).map(|(port, tip)| [network.index(port.node()), tip]);
        let graph = Graph::new(nodes + ports.len(), lines.chain(stubs));
        let tips = ports.map(|port| Some(port.direction()));
        let tips: Vec<_> = std::iter::repeat_n(None, nodes).chain(tips).collect();
        let mut points = vec![Point::default(); graph.node_count()];
        let faces = embedding.map(|embedding| Faces::new(network, embedding)).unwrap_or_default();
        let is_planar = arrange(&graph, &tips, &faces, &mut vec![false; tips.len()], &mut points);
        let placement = if is_planar { Placement::Planar } else { Placement::Stress };
        Self { graph, points, placement }
    }
}

/// Lays out and packs the components that are not yet `placed`, with edges of about length 1. `tips` has the direction of
/// each node that is a port's loose end. The answer is whether they are known to have no crossings.
fn arrange(
    graph: &Graph,
    tips: &[Option<Direction>],
    faces: &Faces,
    placed: &mut [bool],
    points: &mut [Point],
) -> bool {
    let is_small = graph.node_count() <= SMALL && graph.edges().len() <= 3 * SMALL;
    let components = graph.components(placed);
    let lay_out = |(nodes, graph): &(Vec<usize>, Graph)| {
        let tips: Vec<_> = nodes.iter().map(|&node| tips[node]).collect();
        let (mut points, is_planar) = if is_small {
            let faithful = faces.of(nodes, graph).and_then(|faces| planar::embedded(graph, &faces));
            faithful.map_or_else(|| planar::untangled(graph, &tips), |points| (points, true))
        } else {
            (stress::layout(graph), false)
        };
        turn(&mut points, &tips);
        (points, is_planar)
    };
    let (mut pieces, planar): (Vec<_>, Vec<_>) = components.par_iter().map(lay_out).unzip();
    pack::shelve(&mut pieces);
    for ((nodes, _), piece) in components.iter().zip(pieces) {
        nodes.iter().zip(piece).for_each(|(&node, at)| points[node] = at);
    }
    is_small && planar.into_iter().all(|is_planar| is_planar)
}

/// Turns a component so that its flow runs from left to right, if that leaves it wide, and else lays it on its long side.
fn turn(points: &mut [Point], tips: &[Option<Direction>]) {
    let centre = Point::mean(points.iter().copied()).unwrap_or_default();
    points.iter_mut().for_each(|at| *at = *at - centre);
    let middle_of = |direction| {
        let ends = points.iter().zip(tips).filter(move |(_, tip)| **tip == Some(direction));
        Point::mean(ends.map(|(&at, _)| at)).unwrap_or_default()
    };
    let flow = middle_of(Direction::Out) - middle_of(Direction::In);
    // Squared as complex numbers, opposite points agree, and their sum has twice the angle of the long axis.
    let squares: Point =
        points.iter().map(|at| point(at.x * at.x - at.y * at.y, 2.0 * at.x * at.y)).sum();
    let long = Point::at_angle(squares.angle() / 2.0);
    let is_round = squares.length() < 0.25 * points.iter().map(|at| at.dot(*at)).sum::<f64>();
    let axis = if flow.length() > 0.5 && (is_round || long.dot(flow.unit()).abs() > 0.9) {
        flow.unit()
    } else {
        long * long.dot(flow).signum()
    };
    points.iter_mut().for_each(|at| *at = point(axis.dot(*at), axis.cross(*at)));
}
