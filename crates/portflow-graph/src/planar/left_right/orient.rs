//! The first pass: a depth-first forest whose edges are ordered by how they nest.

use std::ops::Range;

use crate::Adjacency;
use crate::planar::NONE;
use crate::planar::groups::Groups;

/// An edge, directed away from the root if it is in the tree, and towards it otherwise.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// Its dart in the graph, at the node that it leaves.
    pub(super) dart: u32,
    pub(super) to: u32,
    /// The least height to which it, or a back edge beyond it, returns.
    pub(super) low: u32,
    pub(super) in_tree: bool,
    /// Known only once sides are chosen.
    pub(super) on_left: bool,
}

pub(super) struct Forest {
    pub(super) heights: Vec<u32>,
    /// Grouped by the node that they leave, outermost first.
    pub(super) edges: Vec<Edge>,
    starts: Vec<u32>,
    roots: Vec<u32>,
}

/// A moment in a walk over a [`Forest`], at an edge that leaves `node`.
pub(super) enum Visit {
    Enter {
        node: u32,
        edge: u32,
    },
    /// All that lies beyond the edge has been seen. `parent` is the tree edge into `node`, if any.
    Leave {
        node: u32,
        edge: u32,
        parent: u32,
    },
}

/// A node on the search path.
struct Frame {
    node: u32,
    /// The dart by which the search came.
    entry: u32,
    /// How many of its edges have been tried.
    next: u32,
    /// The two least heights reached from here, starting at the parent's.
    lows: [u32; 2],
}

struct DepthFirst<'a> {
    ends: &'a [u32],
    adjacency: Adjacency,
    heights: Vec<u32>,
    /// Each finished edge, and its nesting depth.
    found: Vec<(Edge, u32)>,
    path: Vec<Frame>,
}

impl DepthFirst<'_> {
    fn descend(&mut self, node: u32, entry: u32) {
        let height = self.path.len() as u32;
        self.heights[node as usize] = height;
        self.path.push(Frame { node, entry, next: 0, lows: [height.saturating_sub(1); 2] });
    }

    fn run(&mut self, root: u32) {
        self.descend(root, NONE);
        while let Some(frame) = self.path.last_mut() {
            let Some(half) = self.adjacency.leaving(frame.node as usize).get(frame.next as usize)
            else {
                let (entry, lows) = (frame.entry, frame.lows);
                self.path.pop();
                self.finish(entry, lows, true);
                continue;
            };
            frame.next += 1;
            let (dart, to) = (half.id() as u32, half.head() as u32);
            let height = self.path.len() as u32 - 1;
            match self.heights[to as usize] {
                NONE => self.descend(to, dart),
                // The parent and the descendants have already directed their edges.
                reached if reached + 1 < height => self.finish(dart, [reached, height], false),
                _ => {}
            }
        }
    }

    /// Records an edge that leaves the last node of the path.
    fn finish(&mut self, dart: u32, [low, second]: [u32; 2], in_tree: bool) {
        let length = self.path.len() as u32;
        let Some(Frame { lows, .. }) = self.path.last_mut() else { return };
        *lows = match low.cmp(&lows[0]) {
            std::cmp::Ordering::Less => [low, lows[0].min(second)],
            std::cmp::Ordering::Equal => [low, lows[1].min(second)],
            std::cmp::Ordering::Greater => [lows[0], lows[1].min(low)],
        };
        let edge = Edge { dart, to: self.ends[dart as usize ^ 1], low, in_tree, on_left: false };
        self.found.push((edge, 2 * low + u32::from(second + 1 < length)));
    }
}

impl Forest {
    pub(super) fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        let ends = edges.as_flattened();
        let mut search = DepthFirst {
            ends,
            adjacency: Adjacency::new(nodes, edges),
            heights: vec![NONE; nodes],
            found: Vec::with_capacity(edges.len()),
            path: Vec::new(),
        };
        let mut roots = Vec::new();
        for node in 0..nodes as u32 {
            if search.heights[node as usize] == NONE {
                roots.push(node);
                search.run(node);
            }
        }
        let DepthFirst { heights, found, .. } = search;
        let by_depth = Groups::new(2 * nodes, found.iter().map(|&(_, depth)| depth).zip(0..));
        let source = |&at: &u32| (ends[found[at as usize].0.dart as usize], at);
        let Groups { starts, items } = Groups::new(nodes, by_depth.items.iter().map(source));
        let edges = items.into_iter().map(|at| found[at as usize].0).collect();
        Self { heights, edges, starts, roots }
    }

    #[inline]
    pub(super) fn outgoing(&self, node: u32) -> Range<u32> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    /// Enters and leaves every edge, depth first.
    pub(super) fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut roots = self.roots.iter();
        // The entered edges, each with the node that it leaves.
        let mut path: Vec<(u32, u32)> = Vec::new();
        let (mut node, mut rest) = (NONE, 0..0);
        std::iter::from_fn(move || {
            loop {
                if let Some(edge) = rest.next() {
                    let visit = Visit::Enter { node, edge };
                    path.push((node, edge));
                    let Edge { to, in_tree, .. } = self.edges[edge as usize];
                    (node, rest) = (to, if in_tree { self.outgoing(to) } else { 0..0 });
                    return Some(visit);
                }
                if let Some((from, edge)) = path.pop() {
                    (node, rest) = (from, edge + 1..self.outgoing(from).end);
                    let parent = path.last().map_or(NONE, |&(_, parent)| parent);
                    return Some(Visit::Leave { node, edge, parent });
                }
                node = *roots.next()?;
                rest = self.outgoing(node);
            }
        })
    }
}
