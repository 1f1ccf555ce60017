//! Boykov and Kolmogorov's method: search trees from both ends that are mended after each path, and not grown afresh.
//!
//! It has no good bound on its work, so it stops at an allowance.

use std::collections::VecDeque;

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::room::augment;
use crate::stop::{Spent, Watch};

/// When to leave the rest to a bulk method.
pub(crate) struct Limits {
    /// Of the whole graph.
    scans: u64,
    paths: u32,
}

impl Limits {
    /// About what a bulk method needs for an easy network. More paths are a sign of a wide cut, where that is faster.
    pub(crate) const FEW_PATHS: Self = Self { scans: 16, paths: 128 };
    /// Any number of paths, if they stay local: the trees then cost little more than growing them once.
    pub(crate) const SHORT_PATHS: Self = Self { scans: 6, paths: u32::MAX };
}

const ROOT: u32 = u32::MAX;
const ORPHAN: u32 = u32::MAX - 1;
/// The side of a node that is in no tree. The others are those of [`Side`](crate::search::Side).
const FREE: u8 = 2;

#[derive(Clone, Copy)]
struct Node {
    /// The node before, `ROOT` or `ORPHAN`.
    parent: u32,
    /// The half-edge that flow would use between the two; for a root, its position in the balances.
    link: u32,
    /// The number of paths so far when `depth` was last known to lead to a root.
    checked: u32,
    depth: u32,
    side: u8,
    /// Whether it is in each side's queue.
    is_queued: [bool; 2],
}

pub(crate) struct BoykovKolmogorov<'a, W> {
    graph: &'a Adjacency,
    room: &'a mut [W],
    balances: &'a mut [(u32, W)],
    nodes: Vec<Node>,
    /// For each side, the nodes that may have a neighbour outside it.
    active: [VecDeque<u32>; 2],
    orphans: VecDeque<u32>,
    path: Vec<u32>,
    paths: u32,
    work: u64,
}

impl<'a, W: Weight> BoykovKolmogorov<'a, W> {
    pub(crate) fn new(
        graph: &'a Adjacency,
        room: &'a mut [W],
        balances: &'a mut [(u32, W)],
    ) -> Self {
        let free = Node {
            parent: ORPHAN,
            link: 0,
            checked: 0,
            depth: 0,
            side: FREE,
            is_queued: [false; 2],
        };
        let nodes = vec![free; graph.node_count()];
        let (active, orphans, path) = Default::default();
        let mut trees =
            Self { graph, room, balances, nodes, active, orphans, path, paths: 0, work: 0 };
        for position in 0..trees.balances.len() {
            let (node, ref balance) = trees.balances[position];
            if *balance != W::ZERO {
                let side = u8::from(*balance < W::ZERO);
                trees.nodes[node as usize] =
                    Node { parent: ROOT, link: position as u32, side, ..free };
                trees.activate(node, side);
            }
        }
        trees
    }

    /// Gives the amount moved, and whether no path is left.
    pub(crate) fn run(mut self, limits: Limits, mut watch: Watch<'_>) -> Result<(W, bool), Spent> {
        let allowance = limits.scans * 2 * self.graph.edge_count() as u64;
        let mut moved = W::ZERO;
        while self.work < allowance && self.paths < limits.paths {
            watch.check(self.work)?;
            let side = u8::from(self.active[1].len() < self.active[0].len());
            let Some(&node) = self.active[usize::from(side)].front() else {
                return Ok((moved, true));
            };
            if let Some((ends, bridge)) = self.grow(node, side) {
                moved = moved.plus(&self.send(ends, bridge));
                while let Some(orphan) = self.orphans.pop_front() {
                    watch.check(self.work)?;
                    self.adopt(orphan);
                }
            } else {
                self.active[usize::from(side)].pop_front();
                self.nodes[node as usize].is_queued[usize::from(side)] = false;
            }
        }
        Ok((moved, false))
    }

    #[inline(always)]
    fn activate(&mut self, node: u32, side: u8) {
        if !std::mem::replace(&mut self.nodes[node as usize].is_queued[usize::from(side)], true) {
            self.active[usize::from(side)].push_back(node);
        }
    }

    /// Takes in the free neighbours of `node`. On meeting the other side, gives the node of each and the half-edge between.
    #[inline]
    fn grow(&mut self, node: u32, side: u8) -> Option<([u32; 2], u32)> {
        let own = Some(self.nodes[node as usize]).filter(|own| own.side == side)?;
        let halves = self.graph.leaving(node as usize);
        self.work += halves.len() as u64;
        for half in halves {
            let (head, used) = (half.head() as u32, half.id() ^ usize::from(side));
            let other = &mut self.nodes[head as usize];
            if other.side == side || self.room[used] <= W::ZERO {
                continue;
            }
            if other.side != FREE {
                return Some((if side == 0 { [node, head] } else { [head, node] }, used as u32));
            }
            let (link, depth, is_queued) = (used as u32, own.depth + 1, other.is_queued);
            *other = Node { parent: node, link, depth, is_queued, ..own };
            self.activate(head, side);
        }
        None
    }

    /// Fills the path through `bridge`, and orphans the nodes that it cuts off from their roots.
    fn send(&mut self, ends: [u32; 2], bridge: u32) -> W {
        self.path.clear();
        self.path.push(bridge);
        let positions = ends.map(|mut node| {
            loop {
                let Node { parent, link, .. } = self.nodes[node as usize];
                if parent == ROOT {
                    break link as usize;
                }
                self.path.push(link);
                node = parent;
            }
        });
        let amount = augment(self.room, &self.path, self.balances, positions);
        for mut node in ends {
            while node != ROOT {
                let Node { parent, link, .. } = &mut self.nodes[node as usize];
                let left = match *parent {
                    ROOT => &self.balances[*link as usize].1,
                    _ => &self.room[*link as usize],
                };
                let next = *parent;
                if *left == W::ZERO {
                    *parent = ORPHAN;
                    // Those nearest to the root go first, so that the others may find a way through them.
                    self.orphans.push_front(node);
                }
                node = next;
            }
        }
        self.paths += 1;
        self.work += 2 * self.path.len() as u64;
        amount
    }

    /// Gives an orphan the shallowest parent that it can have, or else frees it and orphans its children.
    fn adopt(&mut self, orphan: u32) {
        let side = self.nodes[orphan as usize].side;
        let halves = self.graph.leaving(orphan as usize);
        let inward = 1 ^ usize::from(side);
        self.work += 2 * halves.len() as u64;
        let mut best = None;
        for half in halves {
            if self.nodes[half.head()].side == side
                && self.room[half.id() ^ inward] > W::ZERO
                && let Some(depth) = self.depth(half.head() as u32)
                && best.is_none_or(|(least, _)| depth < least)
            {
                best = Some((depth, half));
            }
        }
        let node = &mut self.nodes[orphan as usize];
        if let Some((depth, half)) = best {
            let (parent, link) = (half.head() as u32, (half.id() ^ inward) as u32);
            *node = Node { parent, link, checked: self.paths, depth: depth + 1, ..*node };
            return;
        }
        node.side = FREE;
        for half in halves {
            let neighbour = &mut self.nodes[half.head()];
            if neighbour.side != side {
                continue;
            }
            if neighbour.parent == orphan {
                neighbour.parent = ORPHAN;
                self.orphans.push_back(half.head() as u32);
            }
            if self.room[half.id() ^ inward] > W::ZERO {
                self.activate(half.head() as u32, side);
            }
        }
    }

    /// How far `start` is from its root, unless an orphan is in the way. The nodes on the way remember the answer.
    #[inline]
    fn depth(&mut self, start: u32) -> Option<u32> {
        let (mut at, mut steps) = (start, 0);
        let total = loop {
            let node = self.nodes[at as usize];
            self.work += 1;
            match node.parent {
                ORPHAN => return None,
                ROOT => break steps,
                _ if node.checked == self.paths => break steps + node.depth,
                parent => (at, steps) = (parent, steps + 1),
            }
        };
        at = start;
        for step in 0..steps {
            let node = &mut self.nodes[at as usize];
            (node.checked, node.depth, at) = (self.paths, total - step, node.parent);
        }
        Some(total)
    }
}
