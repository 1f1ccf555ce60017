//! One round of cost scaling: fill the halves that pay too much, and route the excesses that leaves.

use std::collections::VecDeque;

use super::Scaling;
use super::update::Buckets;
use crate::meter::{End, Meter};

/// Flow moves along paths of up to this many halves, which saves most of the pushes that would be undone.
const PATH_LENGTH: usize = 6;

impl Scaling {
    /// Makes the flow feasible, with no half paying more than the error.
    pub(super) fn refine(&mut self, meter: &mut Meter<'_>) -> Result<(), End> {
        let count = self.excesses.len() as u32;
        for node in 0..count {
            let price = self.prices[node as usize];
            for index in self.span(node) {
                let half = self.halves[index];
                if (half.room > 0)
                    & (i64::from(half.cost) + price - self.prices[half.head as usize] < -self.error)
                {
                    self.push(node, index, half.room);
                }
            }
        }
        let mut active: VecDeque<u32> =
            (0..count).filter(|&node| self.excesses[node as usize] > 0).collect();
        let mut buckets = Buckets::new(count as usize);
        let period = count as usize + 1;
        let mut relabels = period;
        let mut path: Vec<(u32, usize)> = Vec::new();
        while let Some(start) = active.pop_front() {
            while self.excesses[start as usize] > 0 {
                if relabels >= period {
                    relabels = 0;
                    self.update_prices(&mut buckets, meter)?;
                    meter.check()?;
                }
                let mut tip = start;
                while path.len() < PATH_LENGTH
                    && self.excesses[tip as usize] >= 0
                    && relabels < period
                {
                    if let Some(half) = self.paying_half(tip) {
                        path.push((tip, half));
                        tip = self.halves[half].head;
                        if path.iter().any(|&(node, _)| node == tip) {
                            break;
                        }
                        continue;
                    }
                    relabels += 1;
                    self.relabel(tip, path.last().map(|&(_, half)| self.twins[half] as usize))?;
                    if let Some((before, _)) = path.pop() {
                        tip = before;
                    }
                }
                for (tail, half) in path.drain(..) {
                    let amount = self.halves[half].room.min(self.excesses[tail as usize]);
                    let head = self.halves[half].head;
                    self.push(tail, half, amount);
                    let excess = self.excesses[head as usize];
                    if excess > 0 && excess <= amount {
                        active.push_back(head);
                    }
                }
            }
        }
        Ok(())
    }

    /// The next half of `node` that has room and pays.
    #[inline(always)]
    fn paying_half(&mut self, node: u32) -> Option<usize> {
        let (first, end) =
            (self.current[node as usize] as usize, self.starts[node as usize + 1] as usize);
        let price = self.prices[node as usize];
        let found = self.halves[first..end].iter().position(|half| {
            (half.room > 0) & (i64::from(half.cost) + price < self.prices[half.head as usize])
        })?;
        self.current[node as usize] = (first + found) as u32;
        Some(first + found)
    }

    /// Lowers the price of `node` as far as the error allows, counting the half `back` as if it had room.
    #[inline(always)]
    fn relabel(&mut self, node: u32, back: Option<usize>) -> Result<(), End> {
        let span = self.span(node);
        let worth = |half: &super::Half| self.prices[half.head as usize] - i64::from(half.cost);
        let open = self.halves[span.clone()]
            .iter()
            .map(|half| if half.room > 0 { worth(half) } else { i64::MIN });
        let best = open.fold(back.map_or(i64::MIN, |half| worth(&self.halves[half])), i64::max);
        if best == i64::MIN {
            return Err(End::Infeasible);
        }
        self.prices[node as usize] = best - self.error;
        self.current[node as usize] = span.start as u32;
        Ok(())
    }
}
