//! One side of a tree arc, and the links that could take over from that arc.
//!
//! An overload that is relieved often moves on to an arc further out, whose side holds this one. The side then only grows,
//! as the settled nodes do in Dijkstra's method, and its prices are moved once, at the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Link;
use super::incidence::Incidence;
use super::tree::Tree;
use crate::Integer;

pub(super) struct Cut<C> {
    /// Whether the side must take in more, and so needs the links that enter it.
    pub(super) is_short: bool,
    members: Vec<u32>,
    inside: Vec<bool>,
    /// What every crossing link's reduced cost has fallen by. The members' prices do not show it yet.
    fall: C,
    /// Reduced costs before that fall. Only the first `count` are of this cut.
    reduced: Vec<C>,
    /// Their arcs, kept apart so that a search can use vector instructions.
    arcs: Vec<u32>,
    count: usize,
    taken: usize,
    heap: BinaryHeap<Reverse<(C, u32)>>,
}

impl<C: Integer> Cut<C> {
    /// Most cuts give only a few links, for which a search costs less than a heap.
    const SEARCHES: usize = 12;

    /// So few crossing links say nothing about the shape of the network.
    const FEW: usize = 16;

    pub(super) fn new(nodes: usize) -> Self {
        let (members, reduced, arcs, heap) = Default::default();
        let inside = vec![false; nodes];
        Self {
            is_short: false,
            members,
            inside,
            fall: C::ZERO,
            reduced,
            arcs,
            count: 0,
            taken: 0,
            heap,
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.members.len() as u32
    }

    /// Whether few links cross for the number of members, as in a grid.
    pub(super) fn is_narrow(&self) -> bool {
        self.count + self.heap.len() <= self.members.len() + Self::FEW
    }

    /// How far the members' true prices are above those on record.
    fn rise(&self) -> C {
        if self.is_short { self.fall.clone() } else { self.fall.negated() }
    }

    /// Records the members' prices, and empties the side.
    pub(super) fn close(&mut self, prices: &mut [C]) {
        let rise = self.rise();
        for member in self.members.drain(..) {
            self.inside[member as usize] = false;
            prices[member as usize] = prices[member as usize].plus(&rise);
        }
        self.heap.clear();
        (self.fall, self.count, self.taken) = (C::ZERO, 0, 0);
    }

    /// Makes the side the `count` nodes from `ends[0]` to `ends[1]` in preorder, and gives the work done.
    pub(super) fn grow<F: Integer>(
        &mut self,
        tree: &mut Tree<F, C>,
        incidence: &Incidence<C>,
        ends: [u32; 2],
        count: u32,
    ) -> u64 {
        let (old, rise) = (self.members.len(), self.rise());
        if old == 0 {
            Tree::<F, C>::stretch([&tree.next, &tree.previous], ends, count, |member| {
                self.inside[member as usize] = true;
                self.members.push(member);
            });
        } else {
            // The old members are one stretch in the middle.
            for (mut at, steps) in [(ends[0], &tree.next), (ends[1], &tree.previous)] {
                while self.members.len() < count as usize && !self.inside[at as usize] {
                    self.inside[at as usize] = true;
                    self.members.push(at);
                    tree.prices[at as usize] = tree.prices[at as usize].minus(&rise);
                    at = steps[at as usize];
                }
            }
        }
        match self.is_short {
            true => self.scan::<true>(old, incidence, &tree.prices),
            false => self.scan::<false>(old, incidence, &tree.prices),
        }
    }

    fn scan<const ENTERING: bool>(
        &mut self,
        first: usize,
        incidence: &Incidence<C>,
        prices: &[C],
    ) -> u64 {
        let inside = &self.inside[..prices.len()];
        let (mut found, mut work) = (self.count, 4 * (self.members.len() - first));
        for &member in &self.members[first..] {
            let entries = incidence.at(member, ENTERING);
            if self.arcs.len() < found + entries.len() {
                self.reduced.resize(2 * (found + entries.len()), C::ZERO);
                self.arcs.resize(self.reduced.len(), 0);
            }
            let own = prices[member as usize].clone();
            let (costs, arcs) = (&mut self.reduced[..self.arcs.len()], &mut self.arcs[..]);
            // Every link is written down, and only one that crosses is kept: a branch here would be a coin toss.
            for entry in entries {
                let gap = own.minus(&prices[entry.other as usize]);
                let reduced = if ENTERING { entry.cost.minus(&gap) } else { entry.cost.plus(&gap) };
                (costs[found], arcs[found]) = (reduced, entry.arc);
                found += usize::from(!inside[entry.other as usize]);
            }
            work += entries.len();
        }
        self.count = found;
        2 * work as u64
    }

    /// Removes the crossing link with the least reduced cost, and lets that cost fall to zero.
    #[inline]
    pub(super) fn take_cheapest(&mut self, links: &[Link<C>]) -> Option<u32> {
        loop {
            let (reduced, arc) = self.take_least()?;
            let link = &links[arc as usize];
            if !(self.inside[link.tail as usize] && self.inside[link.head as usize]) {
                self.fall = reduced;
                return Some(arc);
            }
        }
    }

    #[inline]
    fn take_least(&mut self) -> Option<(C, u32)> {
        self.taken += 1;
        let (costs, arcs) = (&mut self.reduced[..self.count], &mut self.arcs[..self.count]);
        if self.taken <= Self::SEARCHES {
            let position = position_of_least(costs)?;
            self.count -= 1;
            costs.swap(position, self.count);
            arcs.swap(position, self.count);
            return Some((costs[self.count].clone(), arcs[self.count]));
        }
        self.heap.extend(costs.iter().zip(arcs).map(|(cost, arc)| Reverse((cost.clone(), *arc))));
        self.count = 0;
        self.heap.pop().map(|Reverse(cheapest)| cheapest)
    }
}

#[inline]
fn position_of_least<C: Integer>(costs: &[C]) -> Option<usize> {
    const BLOCK: usize = 32;
    let first = costs.first()?;
    if costs.len() <= BLOCK {
        let least = costs.iter().fold(first.clone(), |least, cost| least.least(cost));
        return costs.iter().position(|cost| *cost == least);
    }
    C::vectorized(
        #[inline(always)]
        || {
            let (mut best, mut start) = (first.clone(), 0);
            for (index, block) in costs.chunks(BLOCK).enumerate() {
                let least = block.iter().fold(best.clone(), |least, cost| least.least(cost));
                start = if least < best { index * BLOCK } else { start };
                best = least;
            }
            Some(start + costs[start..].iter().position(|cost| *cost == best)?)
        },
    )
}
