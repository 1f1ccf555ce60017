//! Paths between terminals that were useful before. Trying one costs its length; a search costs far more.

use portflow_number::scaled::Weight;

use crate::room::augment;

/// How many paths are kept from one terminal to another. Trying more costs as much as a search.
const KEPT: usize = 192;

pub(crate) struct PathCache {
    terminals: usize,
    /// For each source and sink, the paths with the most recently useful first.
    paths: Vec<Vec<Path>>,
}

struct Path {
    /// The half-edge that was full when the path last failed, and so is likely to be full again.
    blocker: u32,
    halves: Box<[u32]>,
}

impl PathCache {
    pub(crate) fn new(terminals: usize) -> Self {
        Self { terminals, paths: (0..terminals * terminals).map(|_| Vec::new()).collect() }
    }

    /// Keeps a path, and its reverse, which undoes it.
    pub(crate) fn remember(&mut self, [source, sink]: [usize; 2], halves: &[u32]) {
        for (from, to, flip) in [(source, sink, 0), (sink, source, 1)] {
            let paths = &mut self.paths[from * self.terminals + to];
            paths.truncate(KEPT - 1);
            let halves: Box<[u32]> = halves.iter().map(|half| half ^ flip).collect();
            paths.insert(0, Path { blocker: halves[0], halves });
        }
    }

    /// Sends flow along known paths until `enough` has moved or all have been tried, and gives the amount.
    pub(crate) fn reuse<W: Weight>(
        &mut self,
        room: &mut [W],
        balances: &mut [(u32, W)],
        enough: &W,
    ) -> W {
        let mut moved = W::ZERO;
        for source in (0..self.terminals).rev() {
            for sink in (0..self.terminals).rev() {
                if balances[source].1 <= W::ZERO {
                    break;
                }
                let paths = &mut self.paths[source * self.terminals + sink];
                for position in 0..paths.len() {
                    if balances[source].1 <= W::ZERO || balances[sink].1 >= W::ZERO {
                        break;
                    }
                    let path = &mut paths[position];
                    if room[path.blocker as usize] <= W::ZERO {
                        continue;
                    }
                    if let Some(&full) =
                        path.halves.iter().find(|&&half| room[half as usize] <= W::ZERO)
                    {
                        path.blocker = full;
                        continue;
                    }
                    moved = moved.plus(&augment(room, &path.halves, balances, [source, sink]));
                    paths[..=position].rotate_right(1);
                    if moved >= *enough {
                        return moved;
                    }
                }
            }
        }
        moved
    }
}
