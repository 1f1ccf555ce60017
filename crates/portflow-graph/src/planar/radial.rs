//! Breadth-first search that alternates between faces and their nodes. From an outer face it finds the peelings.

use super::groups::Groups;
use super::{Embedding, FaceId, NONE};

pub(super) struct RadialSearch {
    /// The faces at each node and the nodes on each face. Following the rotation instead would wait on memory at
    /// every step.
    faces_at: Groups,
    nodes_on: Groups,
    /// Each node's peeling, from 1, or 0 if it has not been reached.
    pub(super) levels: Vec<u32>,
    /// How many peelings must go before each face joins the outer one, or `NONE`.
    pub(super) depths: Vec<u32>,
    /// The nodes reached, in order.
    pub(super) nodes: Vec<u32>,
    faces: Vec<FaceId>,
}

impl RadialSearch {
    pub(super) fn new(embedding: &Embedding) -> Self {
        let corner = |dart| (embedding.rotation.node(dart), embedding.right_face(dart).0);
        let corners = (0..embedding.rotation.dart_count()).map(corner);
        let corners = corners.filter(|&(node, _)| node != NONE);
        Self {
            faces_at: Groups::new(embedding.node_count(), corners.clone()),
            nodes_on: Groups::new(
                embedding.faces().len(),
                corners.map(|(node, face)| (face, node)),
            ),
            levels: vec![0; embedding.node_count()],
            depths: vec![NONE; embedding.faces().len()],
            nodes: Vec::with_capacity(embedding.node_count()),
            faces: Vec::with_capacity(embedding.faces().len()),
        }
    }

    /// Searches the component of `face`, and gives one of its deepest nodes.
    pub(super) fn spread_from_face(&mut self, face: FaceId) -> u32 {
        let start = self.nodes.len();
        self.reach_face(face, 0);
        self.spread(start)
    }

    fn spread(&mut self, mut next: usize) -> u32 {
        while let Some(&node) = self.nodes.get(next) {
            next += 1;
            for corner in self.faces_at.range(node) {
                let face = FaceId(self.faces_at.items[corner]);
                if self.depths[face.index()] == NONE {
                    self.reach_face(face, self.levels[node as usize]);
                }
            }
        }
        self.nodes[next - 1]
    }

    fn reach_face(&mut self, face: FaceId, depth: u32) {
        self.depths[face.index()] = depth;
        self.faces.push(face);
        for corner in self.nodes_on.range(face.0) {
            self.reach_node(self.nodes_on.items[corner], depth + 1);
        }
    }

    #[inline]
    fn reach_node(&mut self, node: u32, level: u32) {
        if self.levels[node as usize] == 0 {
            self.levels[node as usize] = level;
            self.nodes.push(node);
        }
    }

    fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.levels[node as usize] = 0);
        self.faces.drain(..).for_each(|face| self.depths[face.index()] = NONE);
    }

    /// The face of least outerplanarity among at most `rounds` of one component, starting with `face`.
    ///
    /// A search back from the deepest node bounds the outerplanarity of every face from below. The face with the least
    /// bound is tried next, until no bound is below the best result.
    fn central_face(&mut self, mut face: FaceId, rounds: usize, bounds: &mut [u32]) -> FaceId {
        let mut best = (u32::MAX, face);
        for round in 1.. {
            self.clear();
            let deepest = self.spread_from_face(face);
            if self.levels[deepest as usize] < best.0 {
                best = (self.levels[deepest as usize], face);
            }
            if best.0 == 1 || round == rounds {
                break;
            }
            self.clear();
            self.reach_node(deepest, 1);
            self.spread(0);
            for other in self.faces.iter().map(|face| face.index()) {
                bounds[other] = bounds[other].max(self.depths[other]);
            }
            face = self.faces.iter().copied().min_by_key(|f| bounds[f.index()]).unwrap_or(face);
            if bounds[face.index()] >= best.0 {
                break;
            }
        }
        best.1
    }
}

/// For each component, given by a first guess, an outer face that makes the outerplanarity small.
pub(super) fn central_faces(embedding: &Embedding, guesses: Vec<FaceId>) -> Vec<FaceId> {
    const EXACT_UP_TO_ARCS: usize = 4096;
    const ROUNDS_BEYOND: usize = 4;
    let rounds = if embedding.arc_count() <= EXACT_UP_TO_ARCS { usize::MAX } else { ROUNDS_BEYOND };
    let mut search = RadialSearch::new(embedding);
    let mut bounds = vec![0; embedding.faces().len()];
    guesses.into_iter().map(|guess| search.central_face(guess, rounds, &mut bounds)).collect()
}
