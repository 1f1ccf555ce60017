//! Good embeddings, in which the peelings are concentric cycles.
//!
//! Three rounds of dummy arcs lead there, and none moves a node to another peeling. The first puts each node of `L'_i`
//! on a cycle, the second doubles each bridge between two cycles, and the third joins cycles across the faces that they
//! share.

use std::borrow::Cow;

use crate::DisjointSets;

use super::regular::{Origin, network_of};
use super::rotation::{Rotation, orbit};
use super::{ArcKind, Embedding, NONE, Peelings, Regular, RegularError};
use crate::{ArcId, NodeId};

impl Peelings<'_> {
    /// Whether the embedding is *good*: the network is [3-regular](Embedding::is_regular), and in each component each
    /// `L'_i` is one simple cycle. The time is linear.
    pub fn is_good(&self) -> bool {
        self.embedding.is_regular() && self.first_bad_level().is_none()
    }

    fn first_bad_level(&self) -> Option<usize> {
        let is_one_cycle = |layer: &[u32]| {
            let start = layer.iter().find_map(|&node| self.cycle_dart(node)).unwrap_or(NONE);
            let onward = |dart| self.cycle_dart(self.embedding.rotation.node(dart ^ 1));
            let length = orbit(start, |dart| onward(dart).unwrap_or(start)).count();
            length > 0 && length == layer.iter().filter(|&&node| self.is_core(NodeId(node))).count()
        };
        self.layers().find(|layer| !is_one_cycle(layer)).map(|layer| self.level(NodeId(layer[0])))
    }

    /// The dart by which a cycle of peeling arcs leaves a node. With degree 3 there is at most one.
    fn cycle_dart(&self, node: u32) -> Option<u32> {
        self.embedding.rotation.around(node).find(|&dart| self.is_on_cycle(dart))
    }

    /// The nodes of `L'_i` that lie on no cycle, and one node of each peeling that has no `L'_i`.
    fn nodes_that_need_a_cycle(&self) -> Vec<u32> {
        let mut nodes = Vec::new();
        for layer in self.layers() {
            let mut core = layer.iter().filter(|&&node| self.is_core(NodeId(node))).peekable();
            nodes.extend(core.peek().is_none().then_some(layer[0]));
            nodes.extend(core.filter(|&&node| self.cycle_dart(node).is_none()));
        }
        nodes
    }

    /// A dart of each peeling arc that lies on no cycle but joins two.
    fn bridges_between_cycles(&self) -> Vec<u32> {
        let rotation = &self.embedding.rotation;
        let is_bridge = |&tail: &u32| {
            self.kind(ArcId(tail / 2)) == ArcKind::Peeling
                && [tail, tail + 1].into_iter().all(|dart| {
                    !self.is_on_cycle(dart) && self.cycle_dart(rotation.node(dart)).is_some()
                })
        };
        (0..rotation.dart_count()).step_by(2).filter(is_bridge).collect()
    }

    /// Pairs of darts that follow each other round a face, and whose joining leaves as few cycles as can be.
    fn gaps_between_cycles(&self) -> Vec<[u32; 2]> {
        let rotation = &self.embedding.rotation;
        let mut cycles = DisjointSets::new(rotation.node_count());
        for dart in (0..rotation.node_count() as u32).filter_map(|node| self.cycle_dart(node)) {
            cycles.union(rotation.node(dart), rotation.node(dart ^ 1));
        }
        let mut gaps = Vec::new();
        for face in self.embedding.faces() {
            let mut last = NONE;
            for dart in self.embedding.darts_of(face).filter(|&dart| self.is_on_cycle(dart)) {
                if last != NONE && cycles.union(rotation.node(last), rotation.node(dart)) {
                    gaps.push([last, dart]);
                }
                last = dart;
            }
        }
        gaps
    }
}

impl Regular {
    /// An equivalent network whose embedding is [good](Peelings::is_good), made by adding dummy arcs, in linear time.
    /// It has the same outerplanarity and at most twice the nodes and arcs, and maps back to the same original network.
    ///
    /// # Errors
    /// If there is no embedding, or dummy arcs within its faces cannot keep those promises.
    pub fn to_good(&self) -> Result<Self, RegularError> {
        let embedding = self.embedding.as_ref().ok_or(RegularError::NoEmbedding)?;
        let mut surgery = Surgery::new(embedding);
        let rounds: [fn(&mut Surgery, &Peelings<'_>) -> bool; 3] = [
            |surgery, now| surgery.mend(now.nodes_that_need_a_cycle(), Surgery::cut_corner),
            |surgery, now| surgery.mend(now.bridges_between_cycles(), Surgery::bypass),
            |surgery, now| surgery.mend(now.gaps_between_cycles(), Surgery::join),
        ];
        let (mut rounds, mut current) = (rounds.into_iter(), Cow::Borrowed(embedding));
        // Only a round that changes something calls for new peelings.
        let bad_level = loop {
            let peelings = current.peelings();
            if !rounds.any(|round| round(&mut surgery, &peelings)) {
                break peelings.first_bad_level();
            }
            drop(peelings);
            let outer = surgery.outer_darts.iter().copied();
            current = Cow::Owned(Embedding::traced(surgery.rotation.clone(), outer));
        };
        if let Some(level) = bad_level {
            return Err(RegularError::SeparatedCycles { level });
        }
        // Each dummy arc brings two nodes and three arcs, and there are at least 3 arcs to 2 nodes.
        if surgery.nodes.len() > 2 * self.node_origins.len() {
            return Err(RegularError::TooManyDummies);
        }
        let original = |&origin: &Origin| match origin {
            Origin::Arc(arc) => self.arc_origins[arc.index()],
            added => added,
        };
        Ok(Self {
            network: network_of(&surgery.rotation, &surgery.arcs, &self.network, |node| node)?,
            embedding: Some(current.into_owned()),
            node_origins: surgery.nodes.iter().map(|&node| self.original_node(node)).collect(),
            arc_origins: surgery.arcs.iter().map(original).collect(),
        })
    }
}

/// A rotation that gains dummy arcs, with the node or arc of the regular network that each of its own comes from.
struct Surgery {
    rotation: Rotation,
    outer_darts: Vec<u32>,
    nodes: Vec<NodeId>,
    arcs: Vec<Origin>,
}

impl Surgery {
    fn new(embedding: &Embedding) -> Self {
        let rotation = embedding.rotation.clone();
        // A dummy arc can part a bridge from the outer face, but no other dart.
        let lasting = |&face| {
            embedding.darts_of(face).find(|&dart| embedding.right_face(rotation.twin(dart)) != face)
        };
        Self {
            outer_darts: embedding.outer.iter().filter_map(lasting).collect(),
            nodes: (0..embedding.node_count()).map(NodeId::new).collect(),
            arcs: (0..embedding.arc_count()).map(|arc| Origin::Arc(ArcId::new(arc))).collect(),
            rotation,
        }
    }

    /// Mends each fault, and tells whether there were any.
    fn mend<T: Copy>(&mut self, faults: Vec<T>, mend: fn(&mut Self, T)) -> bool {
        faults.iter().for_each(|&fault| mend(self, fault));
        !faults.is_empty()
    }

    /// Closes a triangle at a corner of `node` that has no port.
    fn cut_corner(&mut self, node: u32) {
        let rotation = &self.rotation;
        let corner = rotation
            .around(node)
            .map(|dart| [dart, rotation.next(dart)])
            .find(|corner| !corner.iter().any(|&dart| rotation.is_port(dart)));
        self.span(corner.expect("a regular node has two arcs"));
    }

    /// Adds a dummy arc alongside a bridge, on its right.
    fn bypass(&mut self, bridge: u32) {
        self.span([self.rotation.previous(bridge), self.rotation.next(bridge ^ 1)]);
    }

    /// Adds a dummy arc from the left side of one dart to the right side of another.
    fn span(&mut self, [left, right]: [u32; 2]) {
        self.divide(left);
        let back = self.divide(right);
        self.add_dummy(left, back);
    }

    /// Joins the right sides of two darts by a pair of dummy arcs, side by side.
    fn join(&mut self, [first, second]: [u32; 2]) {
        let [a, b, c, d] = [first, first, second, second].map(|dart| self.divide(dart));
        self.add_dummy(a, d);
        self.add_dummy(b, c);
    }

    /// Puts a new node at the start of `dart`, which then leaves that node. Gives the new dart that leads back.
    fn divide(&mut self, dart: u32) -> u32 {
        self.nodes.push(self.nodes[self.rotation.node(dart) as usize]);
        self.arcs.push(self.arcs[dart as usize / 2]);
        let (node, stub) = (self.rotation.add_node(), self.rotation.add_arc() | (dart & 1));
        self.rotation.replace(dart, stub);
        self.rotation.push(node, stub ^ 1);
        self.rotation.push(node, dart);
        stub ^ 1
    }

    /// Adds a dummy arc whose ends come just after two darts.
    fn add_dummy(&mut self, first: u32, second: u32) {
        self.arcs.push(Origin::Dummy);
        let tail = self.rotation.add_arc();
        self.rotation.insert_after(first, tail);
        self.rotation.insert_after(second, tail + 1);
    }
}
