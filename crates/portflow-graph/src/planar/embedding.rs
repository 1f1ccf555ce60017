//! A planar embedding and its faces.

use super::radial::{self, RadialSearch};
use super::rotation::{Rotation, dart_nodes};
use super::simple::SimpleGraph;
use super::{Kuratowski, NONE, RotationError, left_right};
use crate::{ArcId, Network, NodeId};

/// A face of an [`Embedding`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub(super) u32);

impl FaceId {
    /// The position among the embedding's faces, from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A planar embedding of a network: the order of the arcs round each node, and an outer face for each component.
///
/// Every value is planar. Components lie side by side, and each has faces of its own, so each obeys Euler's formula;
/// only a node without arcs or ports has no face. A port dangles into a face, which need not be an outer one.
///
/// # Panics
/// Methods that take an id panic if it is from another, larger network or embedding, as indexing does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Embedding {
    pub(super) rotation: Rotation,
    /// The face to the right of each dart.
    right_faces: Vec<u32>,
    first_darts: Vec<u32>,
    pub(super) outer: Vec<FaceId>,
}

impl Embedding {
    /// Finds an embedding by the left-right planarity test, in linear time. It ignores the nodes' positions.
    ///
    /// An outerplanar network gets outerplanarity 1. Otherwise the outer faces are chosen as
    /// [`from_rotation`](Self::from_rotation) does.
    ///
    /// # Errors
    /// With a proof, if the network is not planar. Finding it takes more tests, on graphs that shrink quickly.
    pub fn new(network: &Network) -> Result<Self, Kuratowski> {
        let (graph, nodes) = (SimpleGraph::new(network), network.node_count());
        let planar = outerplanar_rotation(nodes, &graph.edges)
            .or_else(|| left_right::embed(nodes, &graph.edges))
            .ok_or_else(|| Kuratowski::find(network, &graph))?;
        let darts = (0..nodes as u32).flat_map(|node| planar.around(node));
        let darts = darts.filter(|&dart| (dart as usize) < 2 * graph.edges.len());
        let mut embedding = Self::traced(graph.rotation(darts), []);
        embedding.outer = radial::central_faces(&embedding, embedding.largest_faces(network));
        Ok(embedding)
    }

    /// Takes a caller's rotation: for each node in turn, its arcs and ports counter-clockwise. A loop is listed twice,
    /// tail first. The time is linear.
    ///
    /// Up to 4,096 arcs, the outer faces give the least outerplanarity that this rotation allows. Beyond that they are
    /// the best that a few searches find. [`with_outer_face`](Self::with_outer_face) chooses others.
    ///
    /// # Errors
    /// If the lists do not match the network, or are not planar.
    pub fn from_rotation(
        network: &Network,
        rotation: impl IntoIterator<Item: IntoIterator<Item = ArcId>>,
    ) -> Result<Self, RotationError> {
        let mut embedding = Self::traced(checked_rotation(network, rotation)?, []);
        let largest = embedding.largest_faces(network);
        let nodes = network.nodes().filter(|&node| embedding.rotation(node).next().is_some());
        let inner_arcs = network.arc_count() - network.ports().len();
        let genus = (2 * largest.len() + inner_arcs - nodes.count() - embedding.faces().len()) / 2;
        if genus > 0 {
            return Err(RotationError::NotPlanar { genus });
        }
        embedding.outer = radial::central_faces(&embedding, largest);
        Ok(embedding)
    }

    /// Numbers the faces of a rotation. The outer ones lie to the right of `outer_darts`.
    pub(super) fn traced(rotation: Rotation, outer_darts: impl IntoIterator<Item = u32>) -> Self {
        let mut right_faces = vec![NONE; rotation.dart_count() as usize];
        let mut first_darts = Vec::new();
        for start in 0..rotation.dart_count() {
            if right_faces[start as usize] == NONE && rotation.node(start) != NONE {
                let face = first_darts.len() as u32;
                rotation.along_face(start).for_each(|dart| right_faces[dart as usize] = face);
                first_darts.push(start);
            }
        }
        let outer = outer_darts.into_iter().map(|dart| FaceId(right_faces[dart as usize]));
        Self { outer: outer.collect(), rotation, right_faces, first_darts }
    }

    /// The longest face of each component that has faces.
    fn largest_faces(&self, network: &Network) -> Vec<FaceId> {
        let mut lengths = vec![0_u32; self.first_darts.len()];
        for &face in self.right_faces.iter().filter(|&&face| face != NONE) {
            lengths[face as usize] += 1;
        }
        let components = network.components();
        let mut largest = vec![None; components.count()];
        for (face, &dart) in self.faces().zip(&self.first_darts) {
            let best = &mut largest[components.of(NodeId(self.rotation.node(dart)))];
            *best = Some((lengths[face.index()], face)).max(*best);
        }
        largest.into_iter().flatten().map(|(_, face)| face).collect()
    }

    /// The same rotation with `face` as the outer face of its component. The time is linear.
    #[must_use]
    pub fn with_outer_face(mut self, face: FaceId) -> Self {
        let mut search = RadialSearch::new(&self);
        search.spread_from_face(face);
        let depths = search.depths;
        self.outer.iter_mut().filter(|old| depths[old.index()] != NONE).for_each(|old| *old = face);
        self
    }

    /// How many nodes the network has.
    pub fn node_count(&self) -> usize {
        self.rotation.node_count()
    }

    /// How many arcs the network has, ports included.
    pub fn arc_count(&self) -> usize {
        self.rotation.dart_count() as usize / 2
    }

    /// The tail and the head of an arc. A port lacks one.
    #[inline]
    pub fn ends(&self, arc: ArcId) -> [Option<NodeId>; 2] {
        let node = |end| self.rotation.node(2 * arc.0 + end);
        [node(0), node(1)].map(|node| (node != NONE).then_some(NodeId(node)))
    }

    /// The arcs and ports of a node, counter-clockwise. A loop comes twice.
    pub fn rotation(&self, node: NodeId) -> impl Iterator<Item = ArcId> + Clone {
        self.rotation.around(node.0).map(|dart| ArcId(dart / 2))
    }

    /// Every face, in order.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = FaceId> + Clone + use<> {
        (0..self.first_darts.len() as u32).map(FaceId)
    }

    /// The outer face of each component that has faces, in the order of the components.
    pub fn outer_faces(&self) -> &[FaceId] {
        &self.outer
    }

    /// A walk round a face, with the face on the right: each node, and the arc by which the walk leaves it. A bridge
    /// comes twice, and a port once.
    pub fn boundary(&self, face: FaceId) -> impl Iterator<Item = (NodeId, ArcId)> + Clone {
        self.darts_of(face).map(|dart| (NodeId(self.rotation.node(dart)), ArcId(dart / 2)))
    }

    /// The faces to the left and to the right of an arc. A bridge or a port has the same one on both sides.
    #[inline]
    pub fn sides(&self, arc: ArcId) -> [FaceId; 2] {
        let dart = 2 * arc.0 + u32::from(self.rotation.node(2 * arc.0) == NONE);
        [self.right_face(self.rotation.twin(dart)), self.right_face(dart)]
    }

    /// Whether the network is 3-regular as the paper assumes: each node has three arcs or ports, at most one of them a
    /// port, and there are no loops and no two arcs between the same nodes.
    pub fn is_regular(&self) -> bool {
        (0..self.node_count() as u32).all(|node| self.rotation.is_cubic(node))
    }

    pub(super) fn is_of(&self, network: &Network) -> bool {
        let own = (0..self.rotation.dart_count()).map(|dart| self.rotation.node(dart));
        self.node_count() == network.node_count() && own.eq(dart_nodes(network))
    }

    #[inline]
    pub(super) fn right_face(&self, dart: u32) -> FaceId {
        FaceId(self.right_faces[dart as usize])
    }

    #[inline]
    pub(super) fn darts_of(&self, face: FaceId) -> impl Iterator<Item = u32> + Clone {
        self.rotation.along_face(self.first_darts[face.index()])
    }
}

/// A graph is outerplanar exactly if it stays planar with one more node, joined to all. The test alone may nest the
/// parts of such a graph to any depth.
fn outerplanar_rotation(nodes: usize, edges: &[[u32; 2]]) -> Option<Rotation> {
    if edges.len() >= 2 * nodes {
        return None;
    }
    let spokes = (0..nodes as u32).map(|node| [node, nodes as u32]);
    left_right::embed(nodes + 1, &edges.iter().copied().chain(spokes).collect::<Vec<_>>())
}

fn checked_rotation(
    network: &Network,
    lists: impl IntoIterator<Item: IntoIterator<Item = ArcId>>,
) -> Result<Rotation, RotationError> {
    let name = |node: u32| network.node_name(NodeId(node)).into_owned();
    let miscounted = RotationError::NodeCount { nodes: network.node_count() };
    let mut unplaced: Vec<u32> = dart_nodes(network).collect();
    let mut rotation = Rotation::blank(network.node_count(), network.arc_count());
    let mut lists = lists.into_iter();
    for node in 0..network.node_count() as u32 {
        for arc in lists.next().ok_or_else(|| miscounted.clone())? {
            let ends = unplaced.as_chunks::<2>().0.get(arc.index());
            let end = ends.and_then(|ends| ends.iter().position(|&end| end == node));
            let stray = || RotationError::StrayArc { node: name(node), arc: arc.index() };
            let dart = 2 * arc.index() + end.ok_or_else(stray)?;
            unplaced[dart] = NONE;
            rotation.push(node, dart as u32);
        }
    }
    if lists.next().is_some() {
        return Err(miscounted);
    }
    match unplaced.iter().position(|&node| node != NONE) {
        Some(dart) => Err(RotationError::MissingArc { node: name(unplaced[dart]), arc: dart / 2 }),
        None => Ok(rotation),
    }
}
