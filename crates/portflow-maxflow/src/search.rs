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
pub(crate) struct PathSearch {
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

impl PathSearch {
    /// The half-edges of the last path found, in no particular order.
    pub(crate) fn path(&self) -> &[u32] {
        &self.path
    }

    #[inline(always)]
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
            if let Some(found) = self.grow(graph, room, side, level) {
                return found;
            }
        }
    }

    pub(crate) fn start<W: Weight>(&mut self, nodes: usize, balances: &[(u32, W)]) {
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
    ) -> Option<Found> {
        for position in level {
            let node = self.queues[side as usize][position];
            let halves = graph.leaving(node as usize);
            self.work += halves.len() as u64;
            for half in halves {
                let (head, used) = (half.head() as u32, half.id() ^ side as usize);
                if self.reached(head, side) || room[used] <= W::ZERO {
                    continue;
                }
                match self.step(side, node, used as u32, head) {
                    None => self.queues[side as usize].push(head),
                    found => return found,
                }
            }
        }
        None
    }

    /// The nodes from which a side starts.
    pub(crate) fn roots(&self, side: usize) -> &[u32] {
        &self.queues[side]
    }

    /// Takes a side from `node` to `head`, which it has not reached, and gives the path if the other side is there.
    #[inline(always)]
    pub(crate) fn step(&mut self, side: Side, node: u32, used: u32, head: u32) -> Option<Found> {
        let (own, mark) = (self.epoch + side as u32, &mut self.marks[head as usize]);
        if *mark != own ^ 1 {
            *mark = own;
            self.trail[head as usize] = [node, used];
            return None;
        }
        self.path.clear();
        self.path.push(used);
        let mut ends = [self.trace(node), self.trace(head)];
        ends.rotate_left(side as usize);
        Some(Found::Path(ends))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_start_afresh_before_the_epoch_overflows() {
        let (graph, mut search) = (Adjacency::new(3, &[[0, 1], [1, 2]]), PathSearch::default());
        let finds = |search: &mut PathSearch| {
            matches!(search.find(&graph, &[1, 0, 1, 0], &[(0, 1), (2, -1)]), Found::Path([0, 1]))
        };
        assert!(finds(&mut search));
        search.epoch = u32::MAX - 7;
        assert!((0..8).all(|_| finds(&mut search)));
    }
}
