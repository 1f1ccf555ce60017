//! Making a network 3-regular.

use super::rotation::{Rotation, orbit};
use super::{Embedding, NONE, RegularError};
use crate::{ArcId, Interval, Network, NetworkBuilder, NodeId};

/// What an arc of a regular network stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// An arc of the original network, or a part of one.
    Arc(ArcId),
    /// An arc `[0, inf]` of the directed cycle that replaces a node.
    Cycle,
    /// An arc `[0, 0]`.
    Dummy,
}

/// A [3-regular](Embedding::is_regular) network with the typing of another, and the way back to that one.
///
/// A node that already has three distinct neighbours, or two and a port, stays. Any other becomes a directed cycle of
/// arcs `[0, inf]`, with a node for each of its arcs. Below degree 3 the cycle gets more nodes, paired by dummy arcs
/// `[0, 0]`. Loops are dropped, as no typing depends on them. No bounds are combined, so an infeasible network stays so.
/// Ports and components keep their order, and a supply goes to the first node of its cycle.
///
/// From `m` arcs and ports, and `s` nodes that have fewer than three besides their loops, come at most `2m + 4s` nodes
/// and `3m + 6s` arcs.
#[derive(Debug, Clone, PartialEq)]
pub struct Regular {
    pub(super) network: Network,
    pub(super) embedding: Option<Embedding>,
    pub(super) node_origins: Vec<NodeId>,
    pub(super) arc_origins: Vec<Origin>,
}

impl Regular {
    /// Makes any network 3-regular, planar or not, in linear time.
    ///
    /// # Errors
    /// If the result would be too large.
    pub fn new(network: &Network) -> Result<Self, RegularError> {
        let rotation = Rotation::blank(network.node_count(), network.arc_count());
        let expansion = Expansion::new(network, &rotation.completed(network))?;
        let expanded = expansion.network(network)?;
        Ok(expansion.finish(expanded, None))
    }

    /// Makes a network 3-regular and keeps its embedding, in linear time. The outerplanarity at most doubles.
    ///
    /// # Errors
    /// If the embedding is of another network, or the result would be too large.
    pub fn embedded(network: &Network, embedding: &Embedding) -> Result<Self, RegularError> {
        if !embedding.is_of(network) {
            return Err(RegularError::OtherNetwork);
        }
        let mut expansion = Expansion::new(network, &embedding.rotation)?;
        let expanded = expansion.network(network)?;
        let outer = expansion.outer_darts(network, embedding);
        let embedding = Embedding::traced(std::mem::take(&mut expansion.rotation), outer);
        Ok(expansion.finish(expanded, Some(embedding)))
    }

    /// The 3-regular network. Its nodes are numbered, and only its ports have names.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Its embedding, if it was made with one.
    pub fn embedding(&self) -> Option<&Embedding> {
        self.embedding.as_ref()
    }

    /// The original node that a node replaces. A node that divides an arc belongs to one of that arc's ends.
    pub fn original_node(&self, node: NodeId) -> NodeId {
        self.node_origins[node.index()]
    }

    /// The original arc whose flow an arc carries, unless it is a dummy or part of a node's cycle.
    pub fn original_arc(&self, arc: ArcId) -> Option<ArcId> {
        match self.arc_origins[arc.index()] {
            Origin::Arc(original) => Some(original),
            Origin::Cycle | Origin::Dummy => None,
        }
    }
}

/// The network of a rotation. Each arc copies the arc of `source` that is its origin; `first_copy` places supplies.
pub(super) fn network_of(
    rotation: &Rotation,
    origins: &[Origin],
    source: &Network,
    first_copy: impl Fn(NodeId) -> NodeId,
) -> Result<Network, RegularError> {
    let mut builder = NetworkBuilder::with_numbered_nodes(rotation.node_count());
    for (&origin, tail) in origins.iter().zip((0..).step_by(2)) {
        let [from, to] = [tail, tail + 1].map(|dart| rotation.node(dart));
        let bounds = match origin {
            Origin::Arc(arc) => source.arc(arc).bounds().clone(),
            Origin::Cycle => Interval::NON_NEGATIVE,
            Origin::Dummy => Interval::ZERO,
        };
        match origin {
            Origin::Arc(arc) if from == NONE || to == NONE => {
                let port = source.arc(arc).port().expect("only a port dangles");
                builder.port(port.name(), port.direction(), NodeId(from.min(to)), bounds)
            }
            _ => builder.arc(NodeId(from), NodeId(to), bounds),
        };
    }
    source.supplies().for_each(|(node, range)| builder.supply(first_copy(node), range.clone()));
    builder.build().map_err(|_| RegularError::TooLarge)
}

/// The shape of a regular network. It is laid out node by node, so that what is close stays close in memory.
struct Expansion {
    rotation: Rotation,
    node_origins: Vec<NodeId>,
    arc_origins: Vec<Origin>,
    /// For each original arc, its tail dart here, or `NONE` for a loop.
    copies: Vec<u32>,
    first_copies: Vec<u32>,
}

impl Expansion {
    fn new(network: &Network, original: &Rotation) -> Result<Self, RegularError> {
        let is_loop = |dart: u32| original.node(dart) == original.node(dart ^ 1);
        let mut expansion = Self {
            rotation: Rotation::default(),
            node_origins: Vec::new(),
            arc_origins: Vec::new(),
            copies: Vec::with_capacity(network.arc_count()),
            first_copies: Vec::with_capacity(network.node_count()),
        };
        for arc in network.arcs().map(|arc| arc.id()) {
            let copy = if is_loop(2 * arc.0) { NONE } else { expansion.add_arc(Origin::Arc(arc)) };
            expansion.copies.push(copy);
        }
        let mut darts = Vec::new();
        for node in network.nodes() {
            darts.clear();
            darts.extend(original.around(node.0).filter_map(|dart| expansion.copy_of(dart)));
            expansion.first_copies.push(expansion.node_origins.len() as u32);
            if original.is_cubic(node.0) {
                let copy = expansion.rotation.add_node();
                darts.iter().for_each(|&dart| expansion.rotation.push(copy, dart));
            } else {
                expansion.add_cycle(&darts);
            }
            expansion.node_origins.resize(expansion.rotation.node_count(), node);
            if expansion.arc_origins.len() > Network::MAX_SIZE {
                return Err(RegularError::TooLarge);
            }
        }
        Ok(expansion)
    }

    fn copy_of(&self, dart: u32) -> Option<u32> {
        let tail = self.copies[dart as usize / 2];
        (tail != NONE).then_some(tail | (dart & 1))
    }

    fn add_arc(&mut self, origin: Origin) -> u32 {
        self.arc_origins.push(origin);
        self.rotation.add_arc()
    }

    /// A cycle that has `darts` on its outside, padded if they are fewer than three.
    fn add_cycle(&mut self, darts: &[u32]) {
        if darts.len() >= 3 {
            return self.add_cycle_with(darts, NONE);
        }
        let chord = self.add_arc(Origin::Dummy);
        if let &[first, second] = darts {
            return self.add_cycle_with(&[first, chord, second, chord + 1], chord);
        }
        // Four nodes pair off across each other, so one of their dummy arcs runs outside.
        let bow = self.add_arc(Origin::Dummy);
        let slots = [darts.first().copied().unwrap_or(NONE), chord, bow, chord + 1, bow + 1];
        self.add_cycle_with(&slots[1 - darts.len()..], chord);
    }

    /// A counter-clockwise cycle with a node for each dart. Only the arc whose tail is `chord` lies inside it.
    fn add_cycle_with(&mut self, darts: &[u32], chord: u32) {
        let first_arc = self.rotation.dart_count();
        let mut arriving = first_arc + 2 * darts.len() as u32 - 1;
        for _ in darts {
            self.add_arc(Origin::Cycle);
        }
        for (&dart, leaving) in darts.iter().zip((first_arc..).step_by(2)) {
            let node = self.rotation.add_node();
            let inside = dart & !1 == chord;
            let order = if inside { [leaving, dart, arriving] } else { [leaving, arriving, dart] };
            order.into_iter().for_each(|dart| self.rotation.push(node, dart));
            arriving = leaving + 1;
        }
    }

    /// A dart with the outer face to its right, for each component.
    fn outer_darts(&self, network: &Network, embedding: &Embedding) -> Vec<u32> {
        let original = &embedding.rotation;
        let components = network.components();
        let mut outer = vec![NONE; components.count()];
        for start in embedding.outer.iter().filter_map(|&face| embedding.darts_of(face).next()) {
            // Dropping a loop joins the corners on both sides of its dart.
            let mut darts = orbit(start, |dart| original.next(dart));
            let copy = darts.find_map(|dart| self.copy_of(dart));
            outer[components.of(NodeId(original.node(start)))] = copy.unwrap_or(NONE);
        }
        for (node, &copy) in network.nodes().zip(&self.first_copies) {
            // A node with no arcs became a K4, of which any face will do.
            let dart = &mut outer[components.of(node)];
            if *dart == NONE {
                *dart = self.rotation.around(copy).next().unwrap_or(NONE);
            }
        }
        outer
    }

    fn network(&self, source: &Network) -> Result<Network, RegularError> {
        let first_copy = |node: NodeId| NodeId(self.first_copies[node.index()]);
        network_of(&self.rotation, &self.arc_origins, source, first_copy)
    }

    fn finish(self, network: Network, embedding: Option<Embedding>) -> Regular {
        let Self { node_origins, arc_origins, .. } = self;
        Regular { network, embedding, node_origins, arc_origins }
    }
}
