//! Using all the paths of a search tree in two passes over it, however many and however long they are.

use portflow_number::scaled::Weight;

use super::{Local, magnitude};

/// A place where a search may end.
#[derive(Clone)]
pub(super) struct Offer<W> {
    /// The last node that is in the tree.
    last: u32,
    end: u32,
    way: Way<W>,
}

#[derive(Clone)]
enum Way<W> {
    /// The end is in the tree, and wants this much.
    Wants(W),
    /// The end is a terminal, beyond this half-edge.
    Beyond(u32),
}

impl<W> Offer<W> {
    pub(super) fn new([before, end]: [u32; 2], half: u32, wanted: Option<W>) -> Self {
        match wanted {
            Some(wanted) => Self { last: end, end, way: Way::Wants(wanted) },
            None => Self { last: before, end, way: Way::Beyond(half) },
        }
    }
}

#[derive(Clone)]
pub(super) struct Bulk<W> {
    offers: Vec<Offer<W>>,
    offered: W,
    /// For each node, first what its subtree could use, then what it has yet to hand on. It is zero between searches.
    shares: Vec<W>,
}

impl<W: Weight> Bulk<W> {
    pub(super) fn new() -> Self {
        Self { offers: Vec::new(), offered: W::ZERO, shares: Vec::new() }
    }
}

impl<W: Weight> Local<'_, W> {
    fn size_of(&self, offer: &Offer<W>) -> W {
        match &offer.way {
            Way::Wants(wanted) => wanted.clone(),
            Way::Beyond(half) => self.room.as_flattened()[*half as usize].clone(),
        }
    }

    /// Notes an offer, and tells whether the offers add up to all that `start` has to move.
    pub(super) fn collect(&mut self, start: u32, offer: Offer<W>) -> bool {
        let all = magnitude(&self.held[start as usize]);
        self.bulk.offered = self.bulk.offered.plus(&self.size_of(&offer)).least(&all);
        self.bulk.offers.push(offer);
        self.bulk.offered == all
    }

    /// Moves the most that the tree can carry between `start` and the offers, and tells whether there were any.
    pub(super) fn use_offers(&mut self, start: u32) -> bool {
        if self.bulk.offers.is_empty() {
            return false;
        }
        let Bulk { mut offers, mut shares, .. } = std::mem::replace(&mut self.bulk, Bulk::new());
        shares.resize(self.held.len(), W::ZERO);
        let held = &self.held[start as usize];
        let (all, is_lack) = (magnitude(held), *held < W::ZERO);
        for offer in &offers {
            let share = &mut shares[offer.last as usize];
            *share = share.plus(&self.size_of(offer)).least(&all);
        }
        for node in self.reached[1..].iter().rev().map(|&node| node as usize) {
            let [_, before, half] = self.trail[node].map(|it| it as usize);
            shares[node] = shares[node].least(&self.room.as_flattened()[half]);
            shares[before] = shares[before].plus(&shares[node]).least(&all);
        }

        let take = |share: &mut W, most: &W| {
            let amount = share.least(most);
            *share = share.minus(&amount);
            amount
        };
        for position in 1..self.reached.len() {
            let node = self.reached[position] as usize;
            let ([_, before, half], most) = (self.trail[node], shares[node].clone());
            shares[node] = take(&mut shares[before as usize], &most);
            if shares[node] != W::ZERO {
                self.push(half, &shares[node]);
            }
        }
        for offer in offers.drain(..) {
            let amount = take(&mut shares[offer.last as usize], &self.size_of(&offer));
            if amount == W::ZERO {
                continue;
            }
            if let Way::Beyond(half) = offer.way {
                self.push(half, &amount);
            }
            let moved = if is_lack { amount.negated() } else { amount };
            self.give(start as usize, &moved.negated());
            self.give(offer.end as usize, &moved);
        }
        self.bulk = Bulk { offers, offered: W::ZERO, shares };
        true
    }
}
