//! Lowering all prices at once, so that every excess has a paying path to a node that is short.

use super::Scaling;
use crate::meter::{End, Meter};

const UNSEEN: u32 = u32::MAX;

/// Nodes by their distance, in errors. A node may be listed again nearer, and is then passed over.
pub(super) struct Buckets {
    distances: Vec<u32>,
    /// The last entry at each distance.
    tops: Vec<u32>,
    /// A node, and the entry before it at the same distance.
    entries: Vec<[u32; 2]>,
}

impl Buckets {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            distances: vec![UNSEEN; nodes],
            tops: vec![UNSEEN; 4 * nodes + 64],
            entries: Vec::new(),
        }
    }

    #[inline(always)]
    fn list(&mut self, node: u32, distance: u32) {
        self.distances[node as usize] = distance;
        let before =
            std::mem::replace(&mut self.tops[distance as usize], self.entries.len() as u32);
        self.entries.push([node, before]);
    }
}

impl Scaling {
    /// Searches back from the nodes that are short, until it has met every excess.
    pub(super) fn update_prices(
        &mut self,
        buckets: &mut Buckets,
        meter: &mut Meter<'_>,
    ) -> Result<(), End> {
        buckets.distances.fill(UNSEEN);
        buckets.entries.clear();
        let mut waiting = 0;
        for (node, &excess) in self.excesses.iter().enumerate() {
            waiting += usize::from(excess > 0);
            if excess < 0 {
                buckets.list(node as u32, 0);
            }
        }
        let (limit, inverse) = (buckets.tops.len() as u32 - 1, 1.0 / self.error as f64);
        let (mut distance, mut farthest, mut taken) = (0, 0, 0);
        while waiting > 0 {
            let Some(&[node, before]) =
                buckets.entries.get(buckets.tops[distance as usize] as usize)
            else {
                if taken == buckets.entries.len() {
                    return Err(End::Infeasible);
                }
                distance += 1;
                continue;
            };
            buckets.tops[distance as usize] = before;
            taken += 1;
            if buckets.distances[node as usize] != distance {
                continue;
            }
            waiting -= usize::from(self.excesses[node as usize] > 0);
            let (span, price) = (self.span(node), self.prices[node as usize]);
            for (half, &is_open) in self.halves[span.clone()].iter().zip(&self.is_twin_open[span]) {
                let reduced = self.prices[half.head as usize] - i64::from(half.cost) - price;
                let steps = ((reduced + self.error) as f64 * inverse) as i64;
                let through = (i64::from(distance) + steps.max(0)).min(limit.into()) as u32;
                if is_open & (through < buckets.distances[half.head as usize]) {
                    buckets.list(half.head, through);
                    farthest = farthest.max(through);
                }
            }
        }
        buckets.tops[distance as usize..=farthest as usize].fill(UNSEEN);
        for (price, &own) in self.prices.iter_mut().zip(&buckets.distances) {
            *price -= i64::from(own.min(distance)) * self.error;
        }
        self.current.copy_from_slice(&self.starts);
        meter.work += 8 * self.halves.len() as u64;
        Ok(())
    }
}
