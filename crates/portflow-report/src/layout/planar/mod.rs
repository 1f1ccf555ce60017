//! Drawings of small graphs, without crossings if they are planar.

mod mesh;
mod shallow;

use portflow::{Direction, Network, NetworkBuilder, NodeId};
use portflow_graph::planar::Embedding;
use rayon::prelude::*;

use super::polish::{Moves, Polisher};
use super::{Graph, stress};
use crate::geometry::Point;
use mesh::Mesh;

/// The best drawing of a connected graph that polishing finds, and whether it has no crossings.
///
/// A stress layout often untangles, and barycentric drawings lack crossings unless deep nesting exhausts the precision.
/// The grid drawing is the last resort, and the guarantee.
pub(super) fn untangled(graph: &Graph, tips: &[Option<Direction>]) -> (Vec<Point>, bool) {
    let polisher = Polisher::new(graph);
    let polished = |points| polisher.polished(points, Moves::Free);
    let mut best = polished(stress::layout(graph));
    if best.0.crossings > 0 {
        let meshes = meshes(graph, tips);
        let drawings: Vec<_> = meshes.par_iter().map(|mesh| polished(mesh.barycentric())).collect();
        best =
            drawings.into_iter().fold(best, |best, next| if next.0 < best.0 { next } else { best });
        if let Some(mesh) = meshes.first().filter(|_| best.0.crossings > 0) {
            best = polished(mesh.on_grid());
        }
    }
    (best.1, best.0.crossings == 0)
}

/// A drawing without crossings that has these faces, the first of them outside.
pub(super) fn embedded(graph: &Graph, faces: &[Vec<usize>]) -> Option<Vec<Point>> {
    let (polisher, mesh) = (Polisher::new(graph), Mesh::new(graph.node_count(), faces, 0));
    [Mesh::barycentric, Mesh::on_grid].into_iter().find_map(|start| {
        let (cost, points) = polisher.polished(start(&mesh), Moves::Sliding);
        (cost.crossings == 0).then_some(points)
    })
}

/// A few ways to embed the graph, or none if it is not planar. The first has all the ports outside, if that can be.
fn meshes(graph: &Graph, tips: &[Option<Direction>]) -> Vec<Mesh> {
    let nodes = graph.node_count();
    let embeddings = shallow::embeddings(graph, if nodes <= 150 { 4 } else { 2 });
    let others = embeddings.iter().map(|faces| Mesh::new(nodes, faces, 0));
    ports_outside(graph, tips).into_iter().chain(others).collect()
}

/// Embeds the graph with one more node, joined to every port, and takes the face that its removal leaves as the outer one.
fn ports_outside(graph: &Graph, tips: &[Option<Direction>]) -> Option<Mesh> {
    let nodes = graph.node_count();
    let ends = (0..nodes).filter(|&node| tips[node].is_some());
    let first = ends.clone().next()?;
    let joined = network(nodes + 1, graph.edges().chain(ends.map(|tip| [tip, nodes])));
    let joined = Embedding::new(&joined).ok()?;
    let own = network(nodes, graph.edges());
    let around = |node| joined.rotation(node).filter(|arc| arc.index() < own.arc_count());
    let faces = walks(&Embedding::from_rotation(&own, own.nodes().map(around)).ok()?);
    Some(Mesh::new(nodes, &faces, faces.iter().position(|walk| walk.contains(&first))?))
}

fn network(nodes: usize, edges: impl Iterator<Item = [usize; 2]>) -> Network {
    let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
    for [from, to] in edges {
        builder.arc(NodeId::new(from), NodeId::new(to), 0..);
    }
    builder.build().expect("the edges join the graph's own nodes")
}

/// The nodes round each face.
fn walks(embedding: &Embedding) -> Vec<Vec<usize>> {
    let walk = |face| embedding.boundary(face).map(|(node, _)| node.index()).collect();
    embedding.faces().map(walk).collect()
}

#[cfg(test)]
mod tests {
    use portflow_testkit::Shape;

    use super::*;

    /// The last resort is seldom reached from outside.
    #[test]
    fn the_grid_drawing_has_no_crossings() {
        let shapes = (0..8).flat_map(|seed| [Shape::planar(seed, 7, 0.55), Shape::tree(seed, 30)]);
        for shape in shapes.chain([Shape::rings(0, 40, 3)]) {
            let edges = shape.edges.iter().map(|ends| ends.map(|end| end as usize));
            let pieces = Graph::new(shape.nodes, edges).components(&mut vec![false; shape.nodes]);
            for (nodes, graph) in pieces.iter().filter(|(nodes, _)| nodes.len() >= 3) {
                let mut tips = vec![None; nodes.len()];
                tips[0] = Some(Direction::In);
                let (polisher, mut points) =
                    (Polisher::new(graph), meshes(graph, &tips)[0].on_grid());
                polisher.rescale(&mut points);
                assert_eq!(polisher.cost(&points).crossings, 0);
            }
        }
    }
}
