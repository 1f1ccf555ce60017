//! The exact flows and prices of a basis that floats found.

use portflow_number::Amount;

use super::Simplex;
use crate::Search;
use crate::exact::Factors;
use crate::model::{Split, Terms};
use crate::number::Number;

/// If floats chose the basis wrongly, some flows are negative, some rows are overloaded, or the tolls prove too little.
pub(crate) struct Vertex {
    pub(crate) splits: Vec<Split<Amount>>,
    /// For each lane.
    pub(crate) tolls: Vec<Amount>,
}

impl Simplex<'_, f64> {
    /// Solves the basis exactly, unless it is singular, the search is hurried, or it `gives_up` when told the work so far.
    pub(crate) fn vertex(
        &self,
        search: &Search,
        terms: &Terms<Amount>,
        gives_up: impl Fn(usize) -> bool,
    ) -> Option<Vertex> {
        let (graph, floor_row) = (self.graph, self.floor_row());
        let capacity = |row: usize| terms.capacities.get(row).cloned().unwrap_or(1.into());
        let mut equations: Vec<_> =
            self.binding.iter().map(|&row| vec![(0, -capacity(row))]).collect();
        for (position, column) in self.columns.iter().enumerate().skip(1) {
            let entries = terms.difference(graph, &self.bundles[column.trip].key, &column.path);
            self.in_slots(&entries)
                .for_each(|(slot, entry)| equations[slot].push((position, entry)));
        }
        let halt = || search.is_hurried();
        let factors = Factors::new(equations, |work| gives_up(work) || halt())?;

        let mut room = vec![Amount::ZERO; floor_row];
        room.push((-self.floor).into());
        for (bundle, amount) in self.bundles.iter().zip(&terms.amounts) {
            terms.load(graph, &mut room, &bundle.key, &-amount);
        }
        let flows =
            factors.solve(self.binding.iter().map(|&row| room[row].clone()).collect(), halt);

        let costs = (0..self.columns.len()).map(|position| -self.column_cost(terms, position));
        let mut tolls = vec![Amount::ZERO; graph.ends.len()];
        for (&row, price) in
            self.binding.iter().zip(factors.solve_transposed(costs.collect(), halt))
        {
            if row != floor_row && price.is_positive() {
                graph
                    .lanes_of(row)
                    .for_each(|lane| tolls[lane] = price.times(&terms.weights[lane]));
            }
        }
        (!halt())
            .then(|| Vertex { splits: self.splits_with(&terms.amounts, flows.into_iter()), tolls })
    }
}
