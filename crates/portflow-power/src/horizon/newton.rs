//! Newton's equations for a horizon.
//!
//! Each step's rows are eliminated by themselves. What is left is over the ties, and is banded in time.

use rayon::prelude::*;

use super::block::Block;
use super::skyline::{Skyline, add_multiple, dot};
use super::variable::Variable;

/// A tie, less its fixed units.
#[derive(Debug)]
pub(super) struct Knot {
    /// Its position among the horizon's ties.
    pub(super) tie: usize,
    pub(super) constant: f64,
    /// What the variables should sum to, once it is in play.
    pub(super) sum: Option<Variable>,
}

#[derive(Debug)]
pub(super) struct System<'a> {
    pub(super) blocks: Vec<Block<'a>>,
    /// In the order of their last steps, but for those that span many, which come last.
    pub(super) knots: Vec<Knot>,
    /// For each knot.
    pub(super) prices: Vec<f64>,
    pub(super) price_changes: Vec<f64>,
    /// For each knot in play, its row in the factor.
    pub(super) places: Vec<Option<usize>>,
    pub(super) factor: Skyline,
}

impl Block<'_> {
    /// The knots in play that share a variable with the rows.
    fn knots(&self, places: &[Option<usize>]) -> Vec<usize> {
        let terms = self.terms.iter().filter(|&&(variable, ..)| self.slots[variable].1 != 0.0);
        let mut knots: Vec<usize> =
            terms.map(|term| term.1).filter(|&knot| places[knot].is_some()).collect();
        knots.sort_unstable();
        knots.dedup();
        knots
    }

    fn factorise(&mut self, knots: Vec<usize>) {
        let mut gives = vec![0.0; self.slot_count()];
        for (variable, &(slot, share)) in self.variables.iter().zip(&self.slots) {
            gives[slot] += share * share * variable.give;
        }
        self.factor.reset(self.rows.iter().map(|_| 0));
        let mut weighted = gives.clone();
        for (at, row) in self.rows.iter().enumerate() {
            let (nodes, extras) = weighted.split_at_mut(row.nodes.len());
            nodes
                .iter_mut()
                .zip(&gives)
                .zip(row.nodes.iter())
                .for_each(|((it, give), own)| *it = give * own);
            let extra_gives = &gives[row.nodes.len()..];
            extras
                .iter_mut()
                .zip(extra_gives)
                .zip(&row.extras)
                .for_each(|((it, give), own)| *it = give * own);
            for (other, earlier) in self.rows[..=at].iter().enumerate() {
                *self.factor.at(at, other) = earlier.times(&weighted);
            }
            *self.factor.at(at, at) += row.sum.give;
        }
        self.factor.factorise();

        self.coupled = knots.into_iter().map(|knot| (knot, vec![0.0; self.rows.len()])).collect();
        for &(variable, knot, weight) in &self.terms {
            let Ok(at) = self.coupled.binary_search_by_key(&knot, |it| it.0) else { continue };
            let (slot, share) = self.slots[variable];
            let scale = weight * share * self.variables[variable].give;
            for (product, row) in
                self.coupled[at].1.iter_mut().zip(&self.rows).filter(|_| share != 0.0)
            {
                *product += scale
                    * row.nodes.get(slot).unwrap_or_else(|| &row.extras[slot - row.nodes.len()]);
            }
        }
        self.coupled.iter_mut().for_each(|(_, products)| self.factor.forward(products));
    }
}

impl System<'_> {
    /// Factorises the equations, unless that would take more than `budget` multiplications.
    pub(super) fn factorise(&mut self, budget: f64) -> Option<()> {
        let mut count = 0..;
        self.places =
            self.knots.iter().map(|knot| knot.sum.as_ref().and_then(|_| count.next())).collect();
        let places = &self.places;
        let coupled: Vec<_> = self.blocks.iter().map(|block| block.knots(places)).collect();
        let mut firsts: Vec<usize> = (0..count.start).collect();
        let mut link = |knots: &mut dyn Iterator<Item = usize>| {
            let mut rows = knots.filter_map(|knot| places[knot]).peekable();
            let first = rows.peek().copied().unwrap_or(0);
            rows.for_each(|row| firsts[row] = firsts[row].min(first));
        };
        let mut work = 0.0;
        for (block, knots) in self.blocks.iter().zip(&coupled) {
            link(&mut knots.iter().copied());
            block
                .terms
                .chunk_by(|one, next| one.0 == next.0)
                .for_each(|own| link(&mut own.iter().map(|it| it.1)));
            let [rows, slots, knots] =
                [block.rows.len(), block.slot_count(), knots.len()].map(|it| it as f64);
            work += rows * (rows * (slots + rows / 3.0 + knots) + knots * knots) / 2.0;
        }
        // A row meets each earlier one over no more than that one's length.
        let mut lengths = vec![0.0_f64];
        for (row, &first) in firsts.iter().enumerate() {
            work += (lengths[row] - lengths[first]).min(((row - first) as f64).powi(2) / 2.0);
            lengths.push(lengths[row] + (row - first + 1) as f64);
        }
        if work > budget {
            return None;
        }

        self.blocks.par_iter_mut().zip(coupled).for_each(|(block, knots)| block.factorise(knots));
        self.factor.reset(firsts.into_iter());
        for (knot, place) in self.knots.iter().zip(places) {
            knot.sum.iter().zip(*place).for_each(|(sum, row)| *self.factor.at(row, row) = sum.give);
        }
        for block in &self.blocks {
            for own in block.terms.chunk_by(|one, next| one.0 == next.0) {
                let (give, rows) = (
                    block.variables[own[0].0].give,
                    own.iter().filter_map(|it| Some((places[it.1]?, it.2))),
                );
                for (at, (row, weight)) in rows.clone().enumerate() {
                    rows.clone()
                        .take(at + 1)
                        .for_each(|(other, by)| *self.factor.at(row, other) += give * weight * by);
                }
            }
            let rows = block
                .coupled
                .iter()
                .filter_map(|(knot, products)| Some((places[*knot]?, products)));
            for (at, (row, products)) in rows.clone().enumerate() {
                rows.clone()
                    .take(at + 1)
                    .for_each(|(other, by)| *self.factor.at(row, other) -= dot(products, by));
            }
        }
        self.factor.factorise();
        Some(())
    }

    /// What each knot's variables sum to.
    pub(super) fn sums(&self, of: impl Fn(&Variable) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.knots.len()];
        for block in &self.blocks {
            block
                .terms
                .iter()
                .for_each(|&(at, knot, weight)| sums[knot] += weight * of(&block.variables[at]));
        }
        sums
    }

    /// Gives every variable and price the direction in which all rows hold, and each product nears `aim`.
    pub(super) fn direct(&mut self, aim: f64, correction: f64) {
        let start = |block: &mut Block<'_>| {
            block.variables.iter_mut().for_each(|variable| variable.aim(aim, correction));
            block.rows.iter_mut().for_each(|row| row.sum.aim(aim, correction));
            let slots = block.gather(Variable::drifted);
            let mut errors: Vec<f64> =
                block.rows.iter().map(|row| row.sum.drifted() - row.times(&slots)).collect();
            block.factor.forward(&mut errors);
            errors
        };
        let errors: Vec<Vec<f64>> = self.blocks.par_iter_mut().map(start).collect();
        let mut sums = self.sums(Variable::drifted);
        for (block, errors) in self.blocks.iter().zip(&errors) {
            block.coupled.iter().for_each(|(knot, products)| sums[*knot] += dot(products, errors));
        }
        let error = |(knot, found): (&mut Knot, f64)| {
            knot.sum.as_mut().map(|sum| {
                sum.aim(aim, correction);
                sum.drifted() - found
            })
        };
        let mut changes: Vec<f64> = self.knots.iter_mut().zip(sums).filter_map(error).collect();
        self.factor.forward(&mut changes);
        self.factor.backward(&mut changes);
        self.price_changes =
            self.places.iter().map(|place| place.map_or(0.0, |row| changes[row])).collect();

        let of_knots = &self.price_changes;
        for (knot, change) in self.knots.iter_mut().zip(of_knots) {
            knot.sum.iter_mut().for_each(|sum| sum.direct(-change));
        }
        self.blocks.par_iter_mut().zip(errors).for_each(|(block, mut changes)| {
            block.coupled.iter().for_each(|(knot, products)| {
                add_multiple(&mut changes, -of_knots[*knot], products)
            });
            block.factor.backward(&mut changes);
            for (row, change) in block.rows.iter_mut().zip(changes) {
                row.price_change = change;
                row.sum.direct(-change);
            }
            let paid = block.paid(|row| row.price_change, of_knots);
            block.variables.iter_mut().zip(paid).for_each(|(variable, more)| variable.direct(more));
        });
    }
}
