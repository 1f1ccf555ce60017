//! The onion peelings of an embedding.

use super::radial::RadialSearch;
use super::{Embedding, FaceId};
use crate::{ArcId, NodeId};

/// The part that an arc plays in the [`Peelings`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcKind {
    /// It bounds the outer face once the peelings outside its own are gone. Its level is that of both its ends.
    Peeling,
    /// It joins two peelings, or is a chord of one.
    Cross,
    /// It is a port.
    Port,
}

/// The peelings of an [`Embedding`]. `L_1` has the nodes on the outer faces, `L_2` those on the outer faces once `L_1`
/// is deleted, and so on.
#[derive(Debug, Clone)]
pub struct Peelings<'a> {
    pub(super) embedding: &'a Embedding,
    levels: Vec<u32>,
    depths: Vec<u32>,
    /// The nodes that have arcs, by component and then by level.
    order: Vec<u32>,
    component_sizes: Vec<u32>,
}

impl Embedding {
    /// Peels the embedding, in linear time.
    pub fn peelings(&self) -> Peelings<'_> {
        let mut search = RadialSearch::new(self);
        let size_of_component = |&face: &FaceId| {
            let before = search.nodes.len();
            search.spread_from_face(face);
            (search.nodes.len() - before) as u32
        };
        let component_sizes = self.outer.iter().map(size_of_component).collect();
        let RadialSearch { levels, depths, nodes: order, .. } = search;
        Peelings { embedding: self, levels, depths, order, component_sizes }
    }
}

impl<'a> Peelings<'a> {
    /// The embedding that was peeled.
    pub fn embedding(&self) -> &'a Embedding {
        self.embedding
    }

    /// The number of peelings, found in one pass over the nodes. It is 0 only if there are none.
    pub fn outerplanarity(&self) -> usize {
        self.levels.iter().max().map_or(0, |&level| level.max(1) as usize)
    }

    /// The `i` for which `L_i` has this node.
    #[inline]
    pub fn level(&self, node: NodeId) -> usize {
        // No search reaches a node without arcs, which lies outside everything.
        self.levels[node.index()].max(1) as usize
    }

    /// Whether a node of `L_i` is also in `L'_i`: peeling arcs meet it at least twice.
    pub fn is_core(&self, node: NodeId) -> bool {
        let arcs = self.embedding.rotation(node);
        arcs.filter(|&arc| self.kind(arc) == ArcKind::Peeling).nth(1).is_some()
    }

    /// Whether an arc is a peeling arc, a cross arc or a port.
    #[inline]
    pub fn kind(&self, arc: ArcId) -> ArcKind {
        let [Some(from), Some(to)] = self.embedding.ends(arc) else { return ArcKind::Port };
        let outermost = self.depth_at(2 * arc.0).min(self.depth_at(2 * arc.0 + 1)) as usize;
        if outermost < self.level(from).min(self.level(to)) {
            ArcKind::Peeling
        } else {
            ArcKind::Cross
        }
    }

    /// The nodes of each peeling of each component.
    pub(super) fn layers(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.order[..];
        let components =
            self.component_sizes.iter().filter_map(move |&size| rest.split_off(..size as usize));
        components.flat_map(|nodes| {
            nodes.chunk_by(|&a, &b| self.levels[a as usize] == self.levels[b as usize])
        })
    }

    #[inline]
    fn depth_at(&self, dart: u32) -> u32 {
        self.depths[self.embedding.right_face(dart).index()]
    }

    /// Whether a dart lies on a cycle of peeling arcs, with the outside to its right.
    #[inline]
    pub(super) fn is_on_cycle(&self, dart: u32) -> bool {
        self.depth_at(dart) < self.depth_at(self.embedding.rotation.twin(dart))
    }
}
