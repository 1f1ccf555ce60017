//! The edges at each node, in flat arrays.

use std::iter::repeat_n;
use std::sync::Arc;

/// One way along an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HalfEdge {
    head: u32,
    id: u32,
}

impl HalfEdge {
    /// The node that it leads to.
    #[inline(always)]
    pub fn head(self) -> usize {
        self.head as usize
    }

    /// `2 * e` for the way from edge `e`'s first end to its second, and `2 * e + 1` for the way back.
    #[inline(always)]
    pub fn id(self) -> usize {
        self.id as usize
    }
}

/// The edges at each node of a bare multigraph, for hot loops. Loops are left out. Clones share the arrays.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Adjacency {
    starts: Arc<[u32]>,
    halves: Arc<[HalfEdge]>,
    edges: usize,
}

impl Adjacency {
    /// Indexes `edges` between nodes `0..nodes`, in linear time.
    ///
    /// # Panics
    /// If an end is no node, or there are 2^31 edges or more.
    pub fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        assert!(i32::try_from(edges.len()).is_ok(), "half-edge ids are 32 bits");
        let mut shared_starts: Arc<[u32]> = repeat_n(0, nodes + 1).collect();
        let starts = Arc::make_mut(&mut shared_starts);
        for &[from, to] in edges.iter().filter(|[from, to]| from != to) {
            starts[..nodes][from as usize] += 1;
            starts[..nodes][to as usize] += 1;
        }
        let mut total = 0;
        for start in &mut *starts {
            total += *start;
            *start = total;
        }
        // Each node's range fills from its end, which leaves `starts` pointing at the beginnings.
        let mut shared_halves: Arc<[_]> =
            repeat_n(HalfEdge { head: 0, id: 0 }, total as usize).collect();
        let halves = Arc::make_mut(&mut shared_halves);
        for (edge, &[from, to]) in edges.iter().enumerate().rev().filter(|(_, [a, b])| a != b) {
            let id = 2 * edge as u32;
            for (tail, half) in
                [(from, HalfEdge { head: to, id }), (to, HalfEdge { head: from, id: id + 1 })]
            {
                let start = &mut starts[tail as usize];
                *start -= 1;
                halves[*start as usize] = half;
            }
        }
        Self { starts: shared_starts, halves: shared_halves, edges: edges.len() }
    }

    /// How many nodes there are.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many edges were given, loops included.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The half-edges that leave `node`, in the order of their edges.
    #[inline(always)]
    pub fn leaving(&self, node: usize) -> &[HalfEdge] {
        &self.halves[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}
