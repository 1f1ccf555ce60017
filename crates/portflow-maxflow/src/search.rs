//! Breadth-first search for one augmenting path, from both ends.
//!
//! The smaller frontier grows first, so a search that fails costs only about twice the smaller side of the cut.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

/// As a number, what turns a half-edge that a side explores into the half-edge that flow would use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Source = 0,
    Sink = 1,
}

pub(crate) enum Found {
    /// A path between these two positions in the balances.
    Path([usize; 2]),
    /// This side has reached all that it can.
    Closed(Side),
}

const ROOT: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub(crate) struct Search {
    /// `epoch + side` for the nodes that the present search has reached.
    marks: Vec<u32>,
    /// The node before and the half-edge that flow would use; for a root, `ROOT` and its position in the balances.
    trail: Vec<[u32; 2]>,
    epoch: u32,
    queues: [Vec<u32>; 2],
    path: Vec<u32>,
    /// Half-edges and roots visited so far.
    pub(crate) work: u64,
}

impl Search {
    /// The half-edges of the last path found, in no particular order.
    pub(crate) fn path(&self) -> &[u32] {
        &self.path
    }

    pub(crate) fn reached(&self, node: u32, side: Side) -> bool {
        self.marks[node as usize] == self.epoch + side as u32
    }

    pub(crate) fn find<W: Weight>(
        &mut self,
        graph: &Adjacency,
        room: &[W],
        balances: &[(u32, W)],
    ) -> Found {
        self.start(graph.node_count(), balances);
        let mut done = [0, 0];
        loop {
            let waiting = [0, 1].map(|side| self.queues[side].len() - done[side]);
            let side = if waiting[0] <= waiting[1] { Side::Source } else { Side::Sink };
            let level = done[side as usize]..self.queues[side as usize].len();
            if level.is_empty() {
                return Found::Closed(side);
            }
            done[side as usize] = level.end;
            if let Some((near, half, far)) = self.grow(graph, room, side, level) {
                self.path.clear();
                self.path.push(half);
                let mut ends = [self.trace(near), self.trace(far)];
                ends.rotate_left(side as usize);
                return Found::Path(ends);
            }
        }
    }

    fn start<W: Weight>(&mut self, nodes: usize, balances: &[(u32, W)]) {
        if self.marks.len() != nodes || self.epoch > u32::MAX - 4 {
            (self.marks, self.trail, self.epoch) = (vec![0; nodes], vec![[0; 2]; nodes], 0);
        }
        self.epoch += 2;
        self.work += balances.len() as u64;
        self.queues.iter_mut().for_each(Vec::clear);
        for (position, (node, balance)) in balances.iter().enumerate() {
            if *balance != W::ZERO {
                let side = usize::from(*balance < W::ZERO);
                self.marks[*node as usize] = self.epoch + side as u32;
                self.trail[*node as usize] = [ROOT, position as u32];
                self.queues[side].push(*node);
            }
        }
    }

    /// Explores one level, and stops at the first half-edge that meets the other side.
    #[inline]
    fn grow<W: Weight>(
        &mut self,
        graph: &Adjacency,
        room: &[W],
        side: Side,
        level: std::ops::Range<usize>,
    ) -> Option<(u32, u32, u32)> {
        let (own, queue) = (self.epoch + side as u32, &mut self.queues[side as usize]);
        for position in level {
            let node = queue[position];
            let halves = graph.leaving(node as usize);
            self.work += halves.len() as u64;
            for half in halves {
                let (mark, used) = (&mut self.marks[half.head()], half.id() ^ side as usize);
                if *mark == own || room[used] <= W::ZERO {
                    continue;
                }
                if *mark == own ^ 1 {
                    return Some((node, used as u32, half.head() as u32));
                }
                *mark = own;
                self.trail[half.head()] = [node, used as u32];
                queue.push(half.head() as u32);
            }
        }
        None
    }

    /// Adds the way from `node` back to its root to the path, and gives the root's position.
    fn trace(&mut self, mut node: u32) -> usize {
        loop {
            let [before, half] = self.trail[node as usize];
            if before == ROOT {
                return half as usize;
            }
            self.path.push(half);
            node = before;
        }
    }
}
