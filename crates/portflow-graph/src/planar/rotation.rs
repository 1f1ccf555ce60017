//! The cyclic order of arcs round each node, open to editing.
//!
//! A *dart* is one end of an arc, seen as leaving its node: `2a` is the tail of arc `a`, and `2a + 1` its head.

use super::NONE;
use crate::Network;

/// A doubly linked ring of darts for each node, counter-clockwise. It need not be planar.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Rotation {
    /// Each dart's node, or `NONE` at the dangling end of a port.
    nodes: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// Some dart of each node that has any.
    first: Vec<u32>,
}

/// The node of each dart of a network.
pub(super) fn dart_nodes(network: &Network) -> impl Iterator<Item = u32> + Clone {
    network.arcs().flat_map(|arc| [arc.from(), arc.to()].map(|end| end.map_or(NONE, |node| node.0)))
}

impl Rotation {
    /// Nodes and arcs, with no dart placed yet.
    pub(super) fn blank(nodes: usize, arcs: usize) -> Self {
        let darts = || vec![NONE; 2 * arcs];
        Self { nodes: darts(), next: darts(), previous: darts(), first: vec![NONE; nodes] }
    }

    /// Places the darts that have no place yet, in order. The two ends of a loop thus enclose nothing.
    pub(super) fn completed(mut self, network: &Network) -> Self {
        for (node, dart) in dart_nodes(network).zip(0..) {
            if node != NONE && self.node(dart) == NONE {
                self.push(node, dart);
            }
        }
        self
    }

    pub(super) fn node_count(&self) -> usize {
        self.first.len()
    }

    pub(super) fn dart_count(&self) -> u32 {
        self.nodes.len() as u32
    }

    #[inline]
    pub(super) fn node(&self, dart: u32) -> u32 {
        self.nodes[dart as usize]
    }

    #[inline]
    pub(super) fn next(&self, dart: u32) -> u32 {
        self.next[dart as usize]
    }

    #[inline]
    pub(super) fn previous(&self, dart: u32) -> u32 {
        self.previous[dart as usize]
    }

    #[inline]
    pub(super) fn is_port(&self, dart: u32) -> bool {
        self.node(dart ^ 1) == NONE
    }

    /// The dart that leads back. A walk along a port turns round at its dangling end.
    #[inline]
    pub(super) fn twin(&self, dart: u32) -> u32 {
        if self.is_port(dart) { dart } else { dart ^ 1 }
    }

    /// The darts of a node, counter-clockwise.
    #[inline]
    pub(super) fn around(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        orbit(self.first[node as usize], |dart| self.next(dart))
    }

    /// The darts of the face to the right of `dart`, from that one on.
    #[inline]
    pub(super) fn along_face(&self, dart: u32) -> impl Iterator<Item = u32> + Clone {
        orbit(dart, |dart| self.next(self.twin(dart)))
    }

    /// Whether a node has three darts that lead to three other nodes, or to two and a port.
    pub(super) fn is_cubic(&self, node: u32) -> bool {
        let mut others = self.around(node).map(|dart| self.node(dart ^ 1));
        let [Some(a), Some(b), Some(c), None] = [(); 4].map(|()| others.next()) else {
            return false;
        };
        // A loop shows as the same neighbour twice, as do parallel arcs and two ports.
        a != b && b != c && a != c
    }

    pub(super) fn add_node(&mut self) -> u32 {
        self.first.push(NONE);
        self.first.len() as u32 - 1
    }

    /// Adds an arc whose darts have no place yet, and gives its tail.
    pub(super) fn add_arc(&mut self) -> u32 {
        for column in [&mut self.nodes, &mut self.next, &mut self.previous] {
            column.extend([NONE; 2]);
        }
        self.dart_count() - 2
    }

    /// Places `dart` last at `node`.
    #[inline]
    pub(super) fn push(&mut self, node: u32, dart: u32) {
        match self.first[node as usize] {
            NONE => {
                self.first[node as usize] = dart;
                self.nodes[dart as usize] = node;
                self.link(dart, dart);
            }
            first => self.insert_after(self.previous(first), dart),
        }
    }

    #[inline]
    pub(super) fn insert_after(&mut self, anchor: u32, dart: u32) {
        self.nodes[dart as usize] = self.node(anchor);
        self.link(dart, self.next(anchor));
        self.link(anchor, dart);
    }

    /// Places `dart` just before `anchor`, and first if that was first.
    #[inline]
    pub(super) fn insert_before(&mut self, anchor: u32, dart: u32) {
        self.insert_after(self.previous(anchor), dart);
        let first = &mut self.first[self.nodes[dart as usize] as usize];
        if *first == anchor {
            *first = dart;
        }
    }

    /// Puts `new` where `old` is, and leaves `old` to be placed again.
    pub(super) fn replace(&mut self, old: u32, new: u32) {
        self.insert_after(old, new);
        self.link(self.previous(old), new);
        self.first[self.nodes[new as usize] as usize] = new;
    }

    #[inline]
    fn link(&mut self, before: u32, after: u32) {
        self.next[before as usize] = after;
        self.previous[after as usize] = before;
    }
}

/// `start`, then each `step` from it until it comes round. It is empty if `start` is `NONE`.
#[inline]
pub(super) fn orbit(
    start: u32,
    step: impl Fn(u32) -> u32 + Clone,
) -> impl Iterator<Item = u32> + Clone {
    std::iter::successors((start != NONE).then_some(start), move |&dart| {
        Some(step(dart)).filter(|&next| next != start)
    })
}
