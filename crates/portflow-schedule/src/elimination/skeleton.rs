//! A simple graph from which nodes can be removed, and to which edges can be added, in constant time each.

use foldhash::HashMap;

const END: u32 = u32::MAX;
/// A node's list is searched for an edge only this far. A longer one is indexed.
const LONGEST_SEARCH: usize = 24;
/// Looking for one edge costs about as much as reading this many neighbours.
const READS_PER_SEARCH: usize = 4;

/// A graph with no loops or parallel edges, for eliminating nodes one by one.
///
/// Half-edges are numbered as [`HalfEdge`](portflow_graph::HalfEdge)s are, in the order in which edges are first linked.
#[derive(Debug, Clone)]
pub struct Skeleton {
    nodes: Vec<Node>,
    halves: Vec<Half>,
    /// The half-edge from each indexed node to each of its neighbours.
    between: HashMap<[u32; 2], u32>,
}

#[derive(Debug, Clone, Copy)]
struct Node {
    first: u32,
    /// `END` once the node is removed.
    degree: u32,
    /// The `sign` of every node that was ever a neighbour, which shows at once that most edges are new.
    signs: u32,
    is_indexed: bool,
}

#[inline(always)]
fn sign(node: u32) -> u32 {
    1 << (node.wrapping_mul(0x9e37_79b1) >> 27)
}

#[derive(Debug, Clone, Copy)]
struct Half {
    head: u32,
    next: u32,
}

impl Skeleton {
    /// `nodes` nodes and no edges, with room for about `edges` of them.
    pub fn new(nodes: usize, edges: usize) -> Self {
        Self {
            nodes: vec![Node { first: END, degree: 0, signs: 0, is_indexed: false }; nodes],
            halves: Vec::with_capacity(3 * edges),
            between: HashMap::default(),
        }
    }

    /// The half-edge from one node to another, which is added if it is new. Neither may have been removed.
    #[inline]
    pub fn link(&mut self, from: u32, to: u32) -> usize {
        debug_assert!(from != to && self.degree(from).and(self.degree(to)).is_some());
        let [own, other] = [from, to].map(|node| self.nodes[node as usize]);
        if (own.signs & sign(to) != 0) & (other.signs & sign(from) != 0) {
            let is_turned = !own.is_indexed && (other.is_indexed || other.degree < own.degree);
            if let Some(half) = self.find(if is_turned { [to, from] } else { [from, to] }) {
                return half as usize ^ usize::from(is_turned);
            }
        }
        self.add(from, to)
    }

    /// Adds an edge that is known to be new.
    #[inline(always)]
    fn add(&mut self, from: u32, to: u32) -> usize {
        let half = self.halves.len();
        self.add_half(from.min(to), from.max(to));
        self.add_half(from.max(to), from.min(to));
        half + usize::from(from > to)
    }

    #[inline(always)]
    fn add_half(&mut self, tail: u32, head: u32) {
        let (node, half) = (&mut self.nodes[tail as usize], self.halves.len() as u32);
        node.degree += 1;
        node.signs |= sign(head);
        self.halves.push(Half { head, next: std::mem::replace(&mut node.first, half) });
        if node.is_indexed {
            self.between.insert([tail, head], half);
        }
    }

    /// Links each two of some distinct nodes. `is_apart` has a `false` for each node, and is left so.
    pub(super) fn link_all(&mut self, nodes: &[u32], is_apart: &mut [bool]) {
        for (index, &node) in nodes.iter().enumerate() {
            let earlier = &nodes[..index];
            if self.nodes[node as usize].degree as usize > READS_PER_SEARCH * index {
                earlier.iter().for_each(|&other| _ = self.link(node, other));
                continue;
            }
            earlier.iter().for_each(|&other| is_apart[other as usize] = true);
            self.visit_neighbours(node, |other, _| is_apart[other as usize] = false);
            for &other in earlier {
                if std::mem::take(&mut is_apart[other as usize]) {
                    self.add(node, other);
                }
            }
        }
    }

    fn find(&mut self, [from, to]: [u32; 2]) -> Option<u32> {
        let node = &mut self.nodes[from as usize];
        if !node.is_indexed {
            let next = |&half: &u32| Some(self.halves[half as usize].next).filter(|&it| it != END);
            let list = std::iter::successors(Some(node.first).filter(|&it| it != END), next);
            let head = |half: u32| self.halves[half as usize].head;
            let mut rest = list.clone();
            let found = rest.by_ref().take(LONGEST_SEARCH).find(|&half| head(half) == to);
            if found.is_some() || rest.next().is_none() {
                return found;
            }
            self.between.extend(list.map(|half| ([from, head(half)], half)));
            node.is_indexed = true;
        }
        self.between.get(&[from, to]).copied()
    }

    /// How many neighbours a node has, or `None` once it is removed.
    #[inline]
    pub fn degree(&self, node: u32) -> Option<usize> {
        Some(self.nodes[node as usize].degree).filter(|&degree| degree != END).map(|d| d as usize)
    }

    /// Replaces the contents of `into` by each neighbour of `node`, with the half-edge to it.
    #[inline]
    pub fn neighbours(&mut self, node: u32, into: &mut Vec<(u32, usize)>) {
        into.clear();
        self.visit_neighbours(node, |other, half| into.push((other, half)));
    }

    #[inline(always)]
    fn visit_neighbours(&mut self, node: u32, mut visit: impl FnMut(u32, usize)) {
        let mut half = std::mem::replace(&mut self.nodes[node as usize].first, END);
        // Edges to removed nodes are dropped here, when they are next met.
        while half != END {
            let Half { head, next } = self.halves[half as usize];
            if self.degree(head).is_some() {
                visit(head, half as usize);
                self.halves[half as usize].next =
                    std::mem::replace(&mut self.nodes[node as usize].first, half);
            }
            half = next;
        }
    }

    /// Removes a node and its edges.
    #[inline]
    pub fn remove(&mut self, node: u32) {
        let node = &mut self.nodes[node as usize];
        node.degree = END;
        let mut half = std::mem::replace(&mut node.first, END);
        while half != END {
            let Half { head, next } = self.halves[half as usize];
            let neighbour = &mut self.nodes[head as usize];
            neighbour.degree -= u32::from(neighbour.degree != END);
            half = next;
        }
    }
}
