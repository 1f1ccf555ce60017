//! One step of the simplex method.

use std::mem;

use super::inverse::NOISE;
use super::{Column, Simplex};
use crate::model::NONE;
use crate::number::{Number, scrambled};

/// What falls more slowly than this is not pivoted on: it would spoil the inverse.
const LEAST_RATE: f64 = 1e-9;

/// What grows from zero.
#[derive(Clone, Copy)]
pub(super) enum Entering {
    /// A trip's spare path.
    Path { trip: usize, spare: usize },
    /// The room of a binding row.
    Room(usize),
}

/// What falls to zero first.
#[derive(Clone, Copy)]
enum Leaving {
    Column(usize),
    Key(usize),
    Room(usize),
}

/// The least step so far, what limits it, and how fast that falls.
struct Limit<N> {
    step: N,
    leaving: Option<(Leaving, N)>,
    /// Ties are broken as if at random, so that exact numbers, which have no perturbation, cannot cycle for ever.
    draws: u64,
}

impl<N: Number> Limit<N> {
    #[inline]
    fn consider(&mut self, leaving: Leaving, value: &N, rate: &N) {
        if *rate <= N::slight(LEAST_RATE)
            || (self.leaving.is_some() && *value > self.step.times(rate))
        {
            return;
        }
        let step = value.at_least_zero().over(rate);
        self.draws += 1;
        if step < self.step || (step == self.step && scrambled(self.draws).is_multiple_of(2)) {
            (self.step, self.leaving) = (step, Some((leaving, rate.clone())));
        }
    }
}

impl<N: Number> Simplex<'_, N> {
    /// Brings in something that changes the objective by `slope` for each unit. False if rounding errors prevent it.
    pub(super) fn pivot(&mut self, entering: Entering, slope: &N) -> bool {
        let mut column = match entering {
            Entering::Path { trip, spare } => {
                let bundle = &mut self.bundles[trip];
                let path = bundle.spare.remove(spare);
                let entries = self.terms.difference(self.graph, &bundle.key, &path);
                Column { trip, path, flow: N::ZERO, entries }
            }
            Entering::Room(row) => Column::pathless(N::ZERO, vec![(row, N::from(1))]),
        };
        if self.moves_freely(&column) {
            let bundle = &mut self.bundles[column.trip];
            column.entries.iter().for_each(|(row, it)| self.room[*row] -= &it.times(&bundle.flow));
            bundle.spare.push(mem::replace(&mut bundle.key, column.path));
            self.pivots += 1;
            return true;
        }
        let mut rates = self.inverse.solve(self.in_slots(&column.entries));
        rates[1..].iter_mut().filter(|rate| rate.is_within(NOISE)).for_each(|rate| *rate = N::ZERO);
        if self.is_level_fixed {
            rates[0] = N::ZERO;
        }
        let Some((leaving, rate)) = self.step(&mut column, &rates) else { return false };
        self.pivots += 1;

        let position = match leaving {
            Leaving::Column(position) => position,
            Leaving::Room(row) => {
                self.bind(row);
                rates.push(rate);
                rates.len() - 1
            }
            Leaving::Key(trip) => {
                let Some(position) = self.change_key(trip) else {
                    // The trip moves whole from one path to another, and the matrix stays as it is.
                    let bundle = &mut self.bundles[trip];
                    bundle.spare.push(mem::replace(&mut bundle.key, column.path));
                    bundle.flow = column.flow;
                    return true;
                };
                if column.trip == trip {
                    column.entries =
                        self.terms.difference(self.graph, &self.bundles[trip].key, &column.path);
                }
                rates[position] = rate;
                position
            }
        };
        self.updates += 1;
        for (slot, entry) in self.inverse.replace(position, &rates) {
            let row = self.binding[slot];
            self.set_price(row, self.prices[row].clone() - &slope.times(&entry));
        }
        let left = mem::replace(&mut self.columns[position], column);
        if let Some(bundle) = self.bundles.get_mut(left.trip) {
            bundle.spare.push(left.path);
        }
        if let Entering::Room(row) = entering {
            self.release(row, position);
        }
        if !self.is_level_fixed && self.slots[self.floor_row()] != NONE {
            self.is_level_fixed = true;
            self.prices.fill(N::ZERO);
            self.refresh_prices();
        }
        true
    }

    /// Whether a whole trip can take this path and change nothing else. Most can, and then no other row need be read.
    fn moves_freely(&self, column: &Column<N>) -> bool {
        let Some(bundle) = self.bundles.get(column.trip) else { return false };
        let has_room = |(row, entry): &(usize, N)| {
            self.slots[*row] == NONE && entry.times(&bundle.flow) < self.room[*row]
        };
        column.entries.iter().all(has_room) && self.columns.iter().all(|it| it.trip != column.trip)
    }

    /// Raises the new column, while the others fall at their `rates`, until something reaches zero.
    fn step(&mut self, entering: &mut Column<N>, rates: &[N]) -> Option<(Leaving, N)> {
        let mut limit = Limit { step: N::INFINITY, leaving: None, draws: self.pivots << 32 };
        let moving = || rates.iter().enumerate().filter(|(_, rate)| **rate != N::ZERO);
        let mut trips = Vec::new();
        let rising = moving().map(|(position, rate)| (&self.columns[position], -rate.clone()));
        for (column, rise) in rising.chain([(&*entering, N::from(1))]) {
            column
                .entries
                .iter()
                .for_each(|(row, entry)| self.row_rates[*row] += &entry.times(&rise));
            if let Some(rate) = self.key_rates.get_mut(column.trip) {
                *rate += &rise;
                trips.push(column.trip);
            }
        }
        for (position, rate) in moving().filter(|&(position, _)| position > 0) {
            limit.consider(Leaving::Column(position), &self.columns[position].flow, rate);
        }
        for &trip in &trips {
            limit.consider(Leaving::Key(trip), &self.bundles[trip].flow, &self.key_rates[trip]);
        }
        self.binding.iter().for_each(|&row| self.row_rates[row] = N::ZERO);
        for (row, (room, rate)) in self.room.iter().zip(&self.row_rates).enumerate() {
            limit.consider(Leaving::Room(row), room, rate);
        }

        let step = if limit.leaving.is_some() { limit.step } else { N::ZERO };
        moving().for_each(|(position, rate)| self.columns[position].flow -= &step.times(rate));
        for trip in trips {
            self.bundles[trip].flow -=
                &step.times(&mem::replace(&mut self.key_rates[trip], N::ZERO));
        }
        for (room, rate) in self.room.iter_mut().zip(&mut self.row_rates) {
            *room -= &step.times(&mem::replace(rate, N::ZERO));
        }
        entering.flow = step;
        limit.leaving
    }

    /// Gives a row a slot, and its room the last position.
    fn bind(&mut self, row: usize) {
        let entry = |(position, column): (usize, &Column<N>)| {
            let at = column.entries.binary_search_by_key(&row, |&(row, _)| row).ok()?;
            Some((position, column.entries[at].1.clone()))
        };
        let entries: Vec<_> = self.columns.iter().enumerate().filter_map(entry).collect();
        self.inverse.grow(&entries);
        self.slots[row] = self.binding.len() as u32;
        self.binding.push(row);
        self.columns.push(Column::pathless(N::ZERO, Vec::new()));
    }

    /// Takes a row out of the matrix, with its room, which is at `position`.
    fn release(&mut self, row: usize, position: usize) {
        let slot = mem::replace(&mut self.slots[row], NONE) as usize;
        self.inverse.shrink(slot, position);
        self.room[row] = self.columns.swap_remove(position).flow;
        self.binding.swap_remove(slot);
        if let Some(&moved) = self.binding.get(slot) {
            self.slots[moved] = slot as u32;
        }
        self.set_price(row, N::ZERO);
    }

    /// Swaps a trip's key with one of its columns, if it has any, and gives that position.
    fn change_key(&mut self, trip: usize) -> Option<usize> {
        let family: Vec<_> =
            (1..self.columns.len()).filter(|&at| self.columns[at].trip == trip).collect();
        let position = *family.first()?;
        let (bundle, column) = (&mut self.bundles[trip], &mut self.columns[position]);
        mem::swap(&mut bundle.key, &mut column.path);
        mem::swap(&mut bundle.flow, &mut column.flow);
        for &at in &family {
            self.columns[at].entries =
                self.terms.difference(self.graph, &bundle.key, &self.columns[at].path);
        }
        self.inverse.pivot_family(position, &family);
        Some(position)
    }
}
