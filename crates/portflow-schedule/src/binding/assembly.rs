//! Pieces of a network that merge by binding all their joint arcs.

use portflow_graph::planar::Embedding;
use portflow_graph::{ArcId, Network, NodeId};

/// No node, or the end of a list.
pub(super) const NONE: u32 = u32::MAX;

/// The nodes and the arcs' ends: all that a schedule depends on.
pub(super) struct Outline {
    pub(super) nodes: usize,
    /// A port has one end `NONE`.
    pub(super) ends: Vec<[u32; 2]>,
}

impl Outline {
    pub(super) fn of_network(network: &Network) -> Self {
        Self::new(network.node_count(), network.arcs().map(|arc| [arc.from(), arc.to()]))
    }

    pub(super) fn of_embedding(embedding: &Embedding) -> Self {
        let ends = (0..embedding.arc_count()).map(|arc| embedding.ends(ArcId::new(arc)));
        Self::new(embedding.node_count(), ends)
    }

    fn new(nodes: usize, ends: impl Iterator<Item = [Option<NodeId>; 2]>) -> Self {
        let number = |end: Option<NodeId>| end.map_or(NONE, |node| node.index() as u32);
        Self { nodes, ends: ends.map(|ends| ends.map(number)).collect() }
    }

    /// The arcs that are no ports, with their ends.
    pub(super) fn inner_arcs(&self) -> impl Iterator<Item = (ArcId, [u32; 2])> {
        let arcs = self.ends.iter().enumerate().map(|(arc, &ends)| (ArcId::new(arc), ends));
        arcs.filter(|(_, ends)| !ends.contains(&NONE))
    }
}

/// A network part way through reassembly. A piece is known by one of its nodes, which may change when it merges. Ports
/// are ignored, and loops are bound from the start.
pub(super) struct Assembly<'a> {
    /// The node of each half-arc: `2a` is the tail of arc `a`, and `2a + 1` its head.
    nodes: &'a [u32],
    /// A forest with a tree for each piece, united by rank. The planners break ties by a piece's root, so that of
    /// `DisjointSets`, its least node, would give other schedules.
    parents: Vec<u32>,
    ranks: Vec<u8>,
    /// Each piece's list of half-arcs. Those that have been bound stay until it is next read.
    heads: Vec<u32>,
    links: Vec<u32>,
    dimensions: Vec<u32>,
    is_bound: Vec<bool>,
    /// The arcs bound so far, in order.
    pub(super) bound: Vec<ArcId>,
    /// The table entries that the merges so far would visit.
    pub(super) work: u64,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(outline: &'a Outline) -> Self {
        let mut assembly = Self {
            nodes: outline.ends.as_flattened(),
            parents: (0..outline.nodes as u32).collect(),
            ranks: vec![0; outline.nodes],
            heads: vec![NONE; outline.nodes],
            links: vec![NONE; 2 * outline.ends.len()],
            dimensions: vec![0; outline.nodes],
            is_bound: vec![false; outline.ends.len()],
            bound: Vec::with_capacity(outline.ends.len()),
            work: 0,
        };
        for (arc, ends) in outline.inner_arcs() {
            if ends[0] == ends[1] {
                assembly.bound.push(arc);
                continue;
            }
            for (node, half) in ends.into_iter().zip(2 * arc.index() as u32..) {
                assembly.push(node, half);
                assembly.dimensions[node as usize] += 1;
            }
        }
        assembly
    }

    #[inline]
    pub(super) fn piece(&mut self, mut node: u32) -> u32 {
        while self.parents[node as usize] != node {
            let grandparent = self.parents[self.parents[node as usize] as usize];
            self.parents[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }

    #[inline]
    pub(super) fn dimension(&self, piece: u32) -> u32 {
        self.dimensions[piece as usize]
    }

    /// Fills `neighbours` with the piece at the far end of each loose arc of `piece`.
    pub(super) fn list_neighbours(&mut self, piece: u32, neighbours: &mut Vec<u32>) {
        neighbours.clear();
        self.drain(piece, |assembly, half, far| {
            neighbours.push(far);
            assembly.push(piece, half);
        });
    }

    /// Merges the pieces of two nodes, unless they are one, and gives the result. The time is that of reading the
    /// smaller boundary.
    pub(super) fn merge(&mut self, nodes: [u32; 2]) -> u32 {
        let [first, second] = nodes.map(|node| self.piece(node));
        if first == second {
            return first;
        }
        let in_order = self.dimension(first) <= self.dimension(second);
        let [small, large] = if in_order { [first, second] } else { [second, first] };
        let before = self.bound.len();
        self.drain(small, |assembly, half, far| {
            if far == large {
                assembly.is_bound[half as usize / 2] = true;
                assembly.bound.push(ArcId::new(half as usize / 2));
            } else {
                assembly.push(large, half);
            }
        });
        let joint = (self.bound.len() - before) as u32;
        let variables = self.dimension(small) + self.dimension(large) - joint;
        self.work = self.work.saturating_add(1 << variables.min(63));
        let [large_rank, small_rank] = [large, small].map(|piece| self.ranks[piece as usize]);
        let [merged, below] = if large_rank < small_rank { [small, large] } else { [large, small] };
        self.parents[below as usize] = merged;
        self.ranks[merged as usize] += u8::from(large_rank == small_rank);
        self.heads[merged as usize] = self.heads[large as usize];
        self.dimensions[merged as usize] = variables - joint;
        merged
    }

    #[inline]
    fn push(&mut self, piece: u32, half: u32) {
        self.links[half as usize] = std::mem::replace(&mut self.heads[piece as usize], half);
    }

    /// Empties the list of `piece`, and visits each loose half-arc with the piece at its far end.
    #[inline]
    fn drain(&mut self, piece: u32, mut visit: impl FnMut(&mut Self, u32, u32)) {
        let mut next = std::mem::replace(&mut self.heads[piece as usize], NONE);
        while next != NONE {
            let half = next;
            next = self.links[half as usize];
            if !self.is_bound[half as usize / 2] {
                let far = self.piece(self.nodes[half as usize ^ 1]);
                visit(self, half, far);
            }
        }
    }
}
