//! Exact distances to the nearest deficit.

use portflow_number::scaled::Weight;

use super::preflow::Preflow;
use crate::stop::Spent;

/// The label of a node that can reach no deficit.
pub(super) const CUT_OFF: u32 = u32::MAX - 1;

/// A set of numbers that is small enough to stay in the cache.
pub(super) struct Bits(Vec<u64>);

impl Bits {
    pub(super) fn new(len: usize) -> Self {
        Self(vec![0; len.div_ceil(64)])
    }

    fn positive<W: Weight>(values: &[W]) -> Self {
        let word = |values: &[W]| {
            values.iter().rev().fold(0, |word, value| word << 1 | u64::from(*value > W::ZERO))
        };
        Self(values.chunks(64).map(word).collect())
    }

    #[inline(always)]
    fn contains(&self, number: usize) -> bool {
        self.0[number / 64] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    fn insert_if(&mut self, number: usize, condition: bool) {
        self.0[number / 64] |= u64::from(condition) << (number % 64);
    }

    /// Whether there are enough `nodes` to pay for a pass over the set.
    fn is_worth_a_pass(&self, nodes: &[u32]) -> bool {
        nodes.len() >= self.0.len()
    }

    /// Moves the members to `nodes`, ascending.
    fn drain_into(&mut self, nodes: &mut Vec<u32>) {
        for (word, first) in self.0.iter_mut().zip((0..).step_by(64)) {
            while *word != 0 {
                nodes.push(first + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
    }

    /// Sorts distinct `nodes` if they are many, so that their edges are read in the order of memory. The set must be empty.
    pub(super) fn sort_if_many(&mut self, nodes: &mut Vec<u32>) {
        if self.is_worth_a_pass(nodes) {
            nodes.drain(..).for_each(|node| self.insert_if(node as usize, true));
            self.drain_into(nodes);
        }
    }
}

impl<W: Weight> Preflow<'_, W> {
    /// Labels each node with its distance to a deficit, and gives how many distances there are.
    pub(super) fn measure(&mut self, labels: &mut Vec<u32>) -> Result<usize, Spent> {
        let nodes = self.excess.len();
        labels.clear();
        labels.resize(nodes, CUT_OFF);
        let (mut seen, mut found, mut open) = (Bits::new(nodes), Bits::new(nodes), None);
        let mut level: Vec<u32> =
            (0..nodes as u32).filter(|&node| self.excess[node as usize] < W::ZERO).collect();
        level.iter().for_each(|&node| seen.insert_if(node as usize, true));
        let (mut next, mut depth) = (Vec::new(), 0);
        while !level.is_empty() {
            // A wide level touches nothing out of order but bits, and has no branch to mispredict.
            let is_wide = found.is_worth_a_pass(&level);
            let open = is_wide.then(|| &*open.get_or_insert_with(|| Bits::positive(self.room)));
            for node in level.drain(..) {
                labels[node as usize] = depth;
                let halves = self.graph.leaving(node as usize);
                self.allowance.spend(halves.len())?;
                if let Some(open) = open {
                    for half in halves {
                        found.insert_if(half.head(), open.contains(half.id() ^ 1));
                    }
                    continue;
                }
                for half in halves {
                    if !seen.contains(half.head()) && self.room[half.id() ^ 1] > W::ZERO {
                        seen.insert_if(half.head(), true);
                        next.push(half.head() as u32);
                    }
                }
            }
            if is_wide {
                for (found, seen) in found.0.iter_mut().zip(&mut seen.0) {
                    (*found, *seen) = (*found & !*seen, *found | *seen);
                }
                found.drain_into(&mut next);
            }
            std::mem::swap(&mut level, &mut next);
            depth += 1;
        }
        Ok(depth as usize)
    }

    /// Labels that need no search: 0 for a deficit, and 1 for every other node.
    pub(super) fn flat_labels(&self) -> Vec<u32> {
        self.excess.iter().map(|excess| u32::from(*excess >= W::ZERO)).collect()
    }

    /// About how many edge visits it takes to [measure](Self::measure) and start afresh.
    pub(super) fn measuring_cost(&self) -> u64 {
        /// Setting up a node costs about this many visits to an edge.
        const PER_NODE: usize = 4;
        (self.room.len() + PER_NODE * self.excess.len()) as u64
    }
}
