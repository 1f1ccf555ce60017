//! Which units are columns of the simplex. One that has always been fixed is only a constant.
//!
//! A unit without a square has a column for each side of zero. Where its value does not matter it then rests at zero, and not at
//! a bound: no flow goes round a cycle for nothing.

use super::Model;
use crate::Column;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    Whole,
    Above,
    Below,
}

impl Part {
    fn of(self, unit: &Column) -> Column {
        match self {
            Self::Whole => *unit,
            Self::Above => unit.within(unit.lower.max(0.0), unit.upper.max(0.0)),
            Self::Below => unit.within(unit.lower.min(0.0), unit.upper.min(0.0)),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Columns {
    parts: Vec<(u32, Part)>,
    /// For each unit, the column of each part, plus one. It is 0 if there is none.
    of_unit: Vec<[u32; 3]>,
    /// Column, node and share.
    feeds: Vec<(u32, u32, f64)>,
    /// The part of each unit's value that is in no column.
    pub(super) constants: Vec<f64>,
}

impl Columns {
    pub(super) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(super) fn unit(&self, column: usize) -> usize {
        self.parts[column].0 as usize
    }

    /// Whether this column, or a later one, feeds a node.
    pub(super) fn feed_from(&self, column: usize) -> bool {
        self.feeds.last().is_some_and(|feed| feed.0 as usize >= column)
    }

    /// Adds the columns that the model's units now need, and sets the constants.
    pub(super) fn update(&mut self, model: &Model) {
        self.of_unit.resize(model.units.len(), [0; 3]);
        self.constants.resize(model.units.len(), 0.0);
        for (index, unit) in model.units.iter().enumerate() {
            let is_new = self.of_unit[index] == [0; 3];
            let is_whole = self.of_unit[index][0] > 0 || (is_new && unit.square > 0.0);
            let parts: &[Part] =
                if is_whole { &[Part::Whole] } else { &[Part::Above, Part::Below] };
            self.constants[index] = 0.0;
            for &part in parts {
                let Column { lower, upper, .. } = part.of(unit);
                match self.of_unit[index][part as usize] {
                    0 if lower == upper => self.constants[index] += lower,
                    0 => self.add(model, index, part),
                    _ => {}
                }
            }
        }
    }

    fn add(&mut self, model: &Model, unit: usize, part: Part) {
        let column = self.parts.len() as u32;
        self.parts.push((unit as u32, part));
        self.of_unit[unit][part as usize] = column + 1;
        let feeds = model.feeds_of(unit).iter();
        self.feeds.extend(feeds.map(|&(_, node, share)| (column, node as u32, share)));
    }

    pub(super) fn columns<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = Column> + 'a {
        self.parts.iter().map(|&(unit, part)| part.of(&model.units[unit as usize]))
    }

    /// The value of each unit, from those of the columns.
    pub(super) fn values(&self, model: &Model, columns: &[f64]) -> Vec<f64> {
        let mut values = self.constants.clone();
        for (&(unit, part), value) in self.parts.iter().zip(columns) {
            let bounds = part.of(&model.units[unit as usize]);
            values[unit as usize] += value.max(bounds.lower).min(bounds.upper);
        }
        values
    }

    /// The coefficients of a sum with a weight for what enters each node, and for some units' values.
    pub(super) fn row(&self, of_node: impl Fn(usize) -> f64, units: &[(usize, f64)]) -> Vec<f64> {
        let mut row = vec![0.0; self.parts.len()];
        for &(column, node, share) in &self.feeds {
            row[column as usize] += share * of_node(node as usize);
        }
        for &(unit, weight) in units {
            let columns = self.of_unit[unit].into_iter().filter(|&column| column > 0);
            columns.for_each(|column| row[column as usize - 1] += weight);
        }
        row
    }
}
