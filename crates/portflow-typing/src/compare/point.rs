//! Finite points of a principal typing, found without linear programming.
//!
//! Values for some ports extend to all of them exactly when they meet the types of their own sets. So ports can take
//! values one at a time, and never need to give one up.

use portflow_number::Amount;

use crate::lattice::members;
use crate::lp::End;
use crate::sums::{minus, plus};
use crate::{Component, PortSet, Typing};

/// Inflows whose sum over `set` is past `limit`, given that the type of `set` is. The sum is at the end of the type if
/// that is finite.
pub(super) fn point_past(typing: &Typing, set: &PortSet, end: End, limit: &Amount) -> Vec<Amount> {
    let partition = typing.partition();
    let mut parts: Vec<Partial> =
        typing.components().iter().map(|part| Partial::new(part, end)).collect();
    partition.masks(set).for_each(|(part, mask)| parts[part].assign(mask));

    let goal = plus(&end.outward(limit), &1.into());
    let mut wanted = parts.iter().fold(goal, |wanted, part| minus(&wanted, part.total()));
    for part in &mut parts {
        for index in 0..part.order.len() {
            let room = part.room(index);
            let rise = if room.is_finite() { room } else { wanted.clone().max(Amount::ZERO) };
            part.raise(index, &rise);
            wanted = minus(&wanted, &rise);
        }
        part.assign((1 << part.component.ports().len()) - 1);
    }
    partition.places().map(|(part, bit)| end.outward(parts[part].value(bit))).collect()
}

/// Values for some of a component's ports, with signs turned so that `end` is the upper end.
struct Partial<'a> {
    component: &'a Component,
    end: End,
    /// The bits of the ports that have values.
    order: Vec<usize>,
    /// The mask and the sum of each set of those ports. Bit `i` of an index stands for `order[i]`.
    sums: Vec<(usize, Amount)>,
}

impl<'a> Partial<'a> {
    fn new(component: &'a Component, end: End) -> Self {
        Self { component, end, order: Vec::new(), sums: vec![(0, Amount::ZERO)] }
    }

    /// The largest sum that `mask` may have.
    fn most(&self, mask: usize) -> &Amount {
        let cuts = self.component.cuts();
        &cuts[if self.end == End::Upper { mask } else { (cuts.len() - 1) ^ mask }]
    }

    /// Gives each port of `mask` that has no value the one nearest to zero.
    fn assign(&mut self, mask: usize) {
        let everything = self.component.cuts().len() - 1;
        for bit in members(mask & !self.sums[self.sums.len() - 1].0) {
            let mut value = Amount::ZERO;
            // Clamping to each range in turn ends within all of them, because they meet.
            for (others, sum) in &self.sums {
                let set = others | 1 << bit;
                value = value
                    .min(minus(self.most(set), sum))
                    .max(-plus(self.most(everything ^ set), sum));
            }
            for index in 0..self.sums.len() {
                let (others, sum) = &self.sums[index];
                self.sums.push((others | 1 << bit, plus(sum, &value)));
            }
            self.order.push(bit);
        }
    }

    /// How far the value of `order[index]` can rise.
    fn room(&self, index: usize) -> Amount {
        let sets = self.sums.iter().filter(|(mask, _)| mask >> self.order[index] & 1 == 1);
        sets.map(|(mask, sum)| minus(self.most(*mask), sum)).fold(Amount::INFINITY, Amount::min)
    }

    fn raise(&mut self, index: usize, rise: &Amount) {
        let sets = self.sums.iter_mut().filter(|(mask, _)| mask >> self.order[index] & 1 == 1);
        sets.for_each(|(_, sum)| *sum = plus(sum, rise));
    }

    fn total(&self) -> &Amount {
        &self.sums[self.sums.len() - 1].1
    }

    fn value(&self, bit: usize) -> &Amount {
        let index = self.order.iter().position(|&other| other == bit);
        &self.sums[1 << index.expect("every port has a value")].1
    }
}
