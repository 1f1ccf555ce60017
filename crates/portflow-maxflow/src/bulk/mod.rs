//! Moving all the flow at once, where paths are too many to find one by one.

mod balances;
mod labels;
mod preflow;
mod pseudoflow;
mod push_relabel;
#[cfg(test)]
mod tests;
mod trees;

use std::collections::BTreeSet;

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::stop::{Allowance, Spent, Watch};
pub(crate) use preflow::Preflow;
use pseudoflow::Start;

/// With a deficit at one node in this many, most paths are short.
const CROWDED: usize = 16;
/// A network below this many nodes fits the cache, so waves have nothing to gain.
const WAVES_FROM: usize = 1 << 13;
/// With more distances than this to a deficit, excess has too far to go for waves.
const SHALLOW: usize = 20;
/// Waves that have not finished after this many measurings are moving little in each.
const WAVE_ROUNDS: u32 = 24;
/// How many neighbourhoods are sampled to tell a mesh from a tangle, and how many half-edges of each.
const SAMPLES: usize = 4;
const SAMPLE_SIZE: usize = 256;
/// In a tangle, fewer than one edge in this many closes a cycle. In a square grid it is one in two.
const RARELY: usize = 12;

impl<W: Weight> Preflow<'_, W> {
    /// Moves excess towards deficits until none of it can get to one, by the method that suits the network.
    pub(crate) fn settle(&mut self) -> Result<(), Spent> {
        let nodes = self.excess.len();
        let deficits = self.excess.iter().filter(|excess| **excess < W::ZERO).count();
        let is_tangle = nodes >= WAVES_FROM && is_tangle(self.graph);
        if !is_tangle && deficits * CROWDED >= nodes {
            return self.pseudoflow(self.flat_labels(), Start::OneByOne);
        }
        let mut labels = Vec::new();
        let depth = self.measure(&mut labels)?;
        if is_tangle && depth <= SHALLOW {
            if self.push_relabel(&mut labels, WAVE_ROUNDS)? {
                return Ok(());
            }
        } else if 4 * depth * depth < nodes {
            // Distances guide the flow along a network that is about as long as it is wide, or longer. In a wider one
            // they only part nodes that flat labels would gather into one tree.
            labels.iter_mut().filter(|label| **label != labels::CUT_OFF).for_each(|label| {
                *label = (*label).min(1);
            });
        }
        self.pseudoflow(labels, Start::Together)
    }
}

/// Moves excess towards deficits, which are negative, until none of it can get to one. What cannot stays wherever it got to.
///
/// Each edge has its room forwards and backwards, and each node its excess.
pub fn settle<W: Weight>(graph: &Adjacency, room: &mut [[W; 2]], excess: &mut [W]) {
    let allowance = Allowance::new(Watch::new(&|| false, 0), u64::MAX);
    let settled = Preflow { graph, room: room.as_flattened_mut(), excess, allowance }.settle();
    debug_assert!(settled.is_ok(), "nothing limits the work");
}

/// Whether the graph has few short cycles, as a random one has. A search of a mesh keeps meeting nodes that it has seen.
pub(crate) fn is_tangle(graph: &Adjacency) -> bool {
    let (mut new, mut old) = (0, 0);
    for sample in 0..SAMPLES {
        let centre = (2 * sample + 1) * graph.node_count() / (2 * SAMPLES);
        let (mut seen, mut queue) = (BTreeSet::from([centre]), vec![[centre; 2]]);
        let (mut next, mut left) = (0, SAMPLE_SIZE);
        while let Some(&[before, node]) = queue.get(next).filter(|_| left > 0) {
            next += 1;
            // A hub is near everything, and says nothing of the rest.
            let halves = Some(graph.leaving(node)).filter(|halves| halves.len() < SAMPLE_SIZE);
            let mut heads: Vec<usize> = halves.into_iter().flatten().map(|it| it.head()).collect();
            heads.sort_unstable();
            heads.dedup();
            left = left.saturating_sub(heads.len());
            for head in heads.into_iter().filter(|&head| head != before) {
                if seen.insert(head) {
                    queue.push([node, head]);
                    new += 1;
                } else {
                    old += 1;
                }
            }
        }
    }
    old * RARELY < new
}
