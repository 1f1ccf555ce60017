//! The faces of a network's embedding, as faces of the graph that is laid out.

use portflow_graph::planar::Embedding;

use super::Graph;
use crate::declared::Declared;

/// The walks round some faces, outer faces first.
#[derive(Default)]
pub(super) struct Faces(Vec<Vec<usize>>);

impl Faces {
    /// Each walk goes out to the loose ends of ports. Those within a loop or between parallel arcs are dropped.
    /// There are none if some node has a capacity, since the embedding then has nodes that are not drawn.
    pub(super) fn new(network: Declared<'_>, embedding: &Embedding) -> Self {
        if embedding.node_count() != network.node_count() {
            return Self::default();
        }
        let ports: Vec<_> = network.whole.ports().map(|port| port.arc().id()).collect();
        let walk = |face| {
            let mut walk = Vec::new();
            for (node, arc) in embedding.boundary(face) {
                walk.push(network.index(node));
                walk.extend(ports.binary_search(&arc).map(|port| network.node_count() + port));
            }
            walk.dedup();
            if walk.first() == walk.last() {
                walk.pop();
            }
            walk
        };
        let mut faces: Vec<_> = embedding.faces().collect();
        let mut outer = embedding.outer_faces().to_vec();
        outer.sort_unstable();
        faces.sort_by_key(|face| outer.binary_search(face).is_err());
        Self(faces.into_iter().map(walk).filter(|walk| walk.len() > 2).collect())
    }

    /// The faces of one component, in its own numbers, if they embed its simple graph. They do not where parallel arcs or
    /// a loop enclose part of it.
    pub(super) fn of(&self, nodes: &[usize], graph: &Graph) -> Option<Vec<Vec<usize>>> {
        let renumbered = |walk: &Vec<usize>| -> Option<Vec<usize>> {
            walk.iter().map(|node| nodes.binary_search(node).ok()).collect()
        };
        let walks: Vec<_> = self.0.iter().filter_map(renumbered).collect();
        let mut sides: Vec<[usize; 2]> = (walks.iter())
            .flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]))
            .collect();
        let mut wanted: Vec<_> = graph.edges().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        sides.sort_unstable();
        wanted.sort_unstable();
        let is_spherical = nodes.len() + walks.len() == graph.edges().len() + 2;
        let is_plain = nodes.len() > 2 && sides == wanted && is_spherical;
        is_plain.then_some(walks)
    }
}
