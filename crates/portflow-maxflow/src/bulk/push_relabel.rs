//! Push-relabel in waves: every node with excess has one turn in each, in the order of memory.
//!
//! It suits networks in which every node is near every other, as in a matching. There trees are torn down as fast as they
//! grow, and the time goes in waiting for memory.

use std::hint::black_box;

use portflow_number::scaled::Weight;

use super::labels::{Bits, CUT_OFF};
use super::preflow::Preflow;
use crate::room::push;
use crate::stop::Spent;

/// The edges of this many nodes are fetched together, so that the cache misses overlap.
const BATCH: usize = 32;
/// Labels are measured again after work of one part in this many of what that costs. A push misses the cache, and
/// measuring does not, so the two then take about the same time.
const MEASURINGS_PER_SCAN: u64 = 3;
/// What a push costs beyond its scan, in edge visits.
const PUSH_COST: usize = 4;

impl<W: Weight> Preflow<'_, W> {
    /// Pushes from exact `labels`, which it measures at most `rounds` times more. Tells whether it finished.
    pub(super) fn push_relabel(
        &mut self,
        labels: &mut Vec<u32>,
        rounds: u32,
    ) -> Result<bool, Spent> {
        let mut sorter = Bits::new(labels.len());
        for _ in 0..rounds {
            let is_active = |&node: &u32| {
                labels[node as usize] != CUT_OFF && self.excess[node as usize] > W::ZERO
            };
            let mut wave: Vec<u32> = (0..labels.len() as u32).filter(is_active).collect();
            let mut next = Vec::new();
            let due = self.allowance.spent() + self.measuring_cost() / MEASURINGS_PER_SCAN;
            while self.allowance.spent() <= due {
                if wave.is_empty() {
                    return Ok(true);
                }
                for batch in wave.chunks(BATCH) {
                    self.fetch(batch, labels);
                    for &node in batch {
                        self.discharge(node as usize, labels, &mut next)?;
                    }
                }
                wave.clear();
                sorter.sort_if_many(&mut next);
                std::mem::swap(&mut wave, &mut next);
            }
            self.measure(labels)?;
        }
        Ok(false)
    }

    #[inline]
    fn fetch(&self, batch: &[u32], labels: &[u32]) {
        let edges = batch.iter().map(|&node| self.graph.leaving(node as usize));
        black_box(edges.clone().flat_map(|halves| halves.first()).fold(0, |all, it| all ^ it.id()));
        black_box(edges.flatten().fold(0, |all, half| {
            all ^ labels[half.head()] ^ u32::from(self.room[half.id()] > W::ZERO)
        }));
    }

    /// Pushes to the lowest open neighbour until nothing is left, and adds the nodes that this wakes to `woken`.
    #[inline]
    fn discharge(
        &mut self,
        node: usize,
        labels: &mut [u32],
        woken: &mut Vec<u32>,
    ) -> Result<(), Spent> {
        let halves = self.graph.leaving(node);
        while self.excess[node] > W::ZERO {
            self.allowance.spend(halves.len() + PUSH_COST)?;
            // The label above the position, so that one minimum finds both.
            let ranks = halves.iter().zip(0..).map(|(half, position)| {
                let label =
                    if self.room[half.id()] > W::ZERO { labels[half.head()] } else { CUT_OFF };
                u64::from(label) << 32 | position
            });
            let best = ranks.fold(u64::MAX, u64::min);
            let lowest = (best >> 32) as u32;
            if lowest as usize >= labels.len() {
                labels[node] = CUT_OFF;
                break;
            }
            labels[node] = lowest + 1;
            for half in &halves[best as u32 as usize..] {
                if labels[half.head()] != lowest || self.room[half.id()] <= W::ZERO {
                    continue;
                }
                let amount = self.excess[node].least(&self.room[half.id()]);
                push(self.room, half.id(), &amount);
                self.excess[node] = self.excess[node].minus(&amount);
                if self.receive(half.head(), &amount) {
                    woken.push(half.head() as u32);
                }
                if self.excess[node] == W::ZERO {
                    break;
                }
            }
        }
        Ok(())
    }
}
