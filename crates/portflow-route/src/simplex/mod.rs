//! A primal simplex method on paths, whose matrix has a row only for each capacity that binds.
//!
//! Each row says `load + room = level × capacity`. Each trip has a *key* path, which carries whatever its other paths do
//! not, so trips need no rows (Dantzig and Van Slyke's generalised upper bounds). Any other path in the basis is a column:
//! its difference from its key. The level is the first column. It is lowered until it meets its floor, which is one more
//! row; from then on it is fixed, and the cost is lowered. So utilisation is the first phase alone with a floor of 0,
//! throughput the second alone, and cost both with a floor of 1.

mod inverse;
mod pivot;
mod pricing;
mod rounds;
mod shorten;
mod vertex;

use inverse::Inverse;
pub(crate) use rounds::Goal;

use crate::Search;
use crate::model::{Graph, NONE, Path, Split, Terms, length};
use crate::number::{Number, scrambled};

/// In floats each capacity is moved by one to two times this share, so that no two rows bind at once and no pivot stalls.
/// It is far above rounding errors, and far below the last digit of real data.
pub(crate) const PERTURBATION: f64 = 1e-10;

pub(crate) struct Simplex<'a, N> {
    graph: &'a Graph,
    terms: &'a Terms<N>,
    /// For each trip.
    bundles: Vec<Bundle<N>>,
    /// By position.
    columns: Vec<Column<N>>,
    /// The row in each slot, and for each row its slot or `NONE`.
    binding: Vec<usize>,
    slots: Vec<u32>,
    inverse: Inverse<N>,
    /// For each row, as are the next two. The floor is the last.
    prices: Vec<N>,
    room: Vec<N>,
    /// The room with no load and at level zero.
    allowances: Vec<N>,
    /// For each lane, its price, and its cost once the level is fixed.
    lengths: Vec<N>,
    floor: i32,
    is_level_fixed: bool,
    /// Whether the costs count beside the level, even before that is fixed.
    is_tilted: bool,
    /// Scratch for a pivot: how fast each row's room and each trip's key falls.
    row_rates: Vec<N>,
    key_rates: Vec<N>,
    pivots: u64,
    /// How often the inverse has been updated since it was computed.
    updates: usize,
}

struct Bundle<N> {
    key: Path,
    flow: N,
    /// Paths outside the basis, oldest first.
    spare: Vec<Path>,
}

struct Column<N> {
    trip: usize,
    path: Path,
    flow: N,
    /// Rows and entries, in order.
    entries: Vec<(usize, N)>,
}

impl<N> Column<N> {
    /// A column that is no path: the level, or a row's room.
    fn pathless(flow: N, entries: Vec<(usize, N)>) -> Self {
        Self { trip: usize::MAX, path: Path::default(), flow, entries }
    }
}

impl<'a, N: Number> Simplex<'a, N> {
    /// Starts with each trip wholly on the path that has most of it in `start`, or refused if that may be and it does not fit.
    pub(crate) fn new(
        graph: &'a Graph,
        terms: &'a Terms<N>,
        goal: &Goal,
        start: Vec<Split<f64>>,
    ) -> Self {
        let rows = terms.capacities.len();
        let mut loads = vec![N::ZERO; rows];
        let bundles = first_bundles(graph, terms, start, &mut loads);
        let share = |row: usize| loads[row].float() / terms.capacities[row].float();
        let scale = (0..rows).map(share).fold(0.0, f64::max).min(1.0).max(goal.floor.into());
        let allowance = |(row, capacity): (usize, &N)| {
            let spread = 1.0 + scrambled(row as u64) as f64 / u64::MAX as f64;
            capacity.times(&N::slight(goal.perturbation * spread * scale))
        };
        let mut allowances: Vec<_> = terms.capacities.iter().enumerate().map(allowance).collect();
        // The floor has the largest capacity, so that its room changes as fast as any other.
        let largest = terms.capacities.iter().reduce(|a, b| if b > a { b } else { a });
        let largest = largest.cloned().unwrap_or(N::from(1));
        allowances.push(-largest.times(&N::from(goal.floor)));
        loads.push(N::ZERO);
        let capacities: Vec<_> = terms.capacities.iter().chain([&largest]).collect();
        let level_at = |row: usize| (loads[row].clone() - &allowances[row]).over(capacities[row]);
        let levels = (0..=rows).map(|row| (row, level_at(row)));
        let (fullest, level) =
            levels.reduce(|a, b| if b.1 >= a.1 { b } else { a }).expect("the floor is a row");

        let mut inverse = Inverse::identity(1);
        inverse.replace(0, &[-capacities[fullest].clone()]);
        let mut slots = vec![NONE; rows + 1];
        slots[fullest] = 0;
        let entries = capacities.iter().map(|&capacity| -capacity.clone()).enumerate().collect();
        let mut simplex = Self {
            graph,
            terms,
            key_rates: vec![N::ZERO; bundles.len()],
            bundles,
            columns: vec![Column::pathless(level, entries)],
            binding: vec![fullest],
            slots,
            inverse,
            prices: vec![N::ZERO; rows + 1],
            room: Vec::new(),
            allowances,
            lengths: Vec::new(),
            floor: goal.floor,
            is_level_fixed: fullest == rows,
            is_tilted: false,
            row_rates: vec![N::ZERO; rows + 1],
            pivots: 0,
            updates: 0,
        };
        simplex.refresh_flows();
        simplex.refresh_prices();
        simplex
    }

    fn floor_row(&self) -> usize {
        self.terms.capacities.len()
    }

    /// Whether the routes keep to the floor, so that the prices bound the cost and no longer the level.
    pub(crate) fn is_level_fixed(&self) -> bool {
        self.is_level_fixed
    }

    fn counts_costs(&self) -> bool {
        self.is_level_fixed || self.is_tilted
    }

    /// The entries in binding rows, by slot.
    fn in_slots<M: Clone>(&self, entries: &[(usize, M)]) -> impl Iterator<Item = (usize, M)> {
        let binding = entries.iter().filter(|(row, _)| self.slots[*row] != NONE);
        binding.map(|(row, entry)| (self.slots[*row] as usize, entry.clone()))
    }

    /// What one unit of the column at a position adds to the objective, on some terms.
    fn column_cost<M: Number>(&self, terms: &Terms<M>, position: usize) -> M {
        let column = &self.columns[position];
        match (position, self.is_level_fixed) {
            (0, false) => M::from(1),
            (0, true) => M::ZERO,
            _ if !self.counts_costs() => M::ZERO,
            _ => {
                length(&terms.costs, &column.path)
                    - &length(&terms.costs, &self.bundles[column.trip].key)
            }
        }
    }

    /// Inverts the basis afresh, to be rid of the errors of its updates. False if it has become singular, or the search is stopped.
    fn reinvert(&mut self, search: &Search) -> bool {
        let columns: Vec<_> =
            self.columns.iter().map(|it| self.in_slots(&it.entries).collect()).collect();
        self.updates = 0;
        Inverse::of(&columns, || search.is_stopped())
            .map(|inverse| self.inverse = inverse)
            .is_some()
    }

    /// Recomputes the room, and corrects the flows so that the binding rows have none.
    fn refresh_flows(&mut self) {
        self.room = self.allowances.clone();
        for (bundle, amount) in self.bundles.iter_mut().zip(&self.terms.amounts) {
            self.terms.load(self.graph, &mut self.room, &bundle.key, &-amount.clone());
            bundle.flow = amount.clone();
        }
        for column in &self.columns {
            column
                .entries
                .iter()
                .for_each(|(row, entry)| self.room[*row] -= &entry.times(&column.flow));
        }
        let errors = self.binding.iter().map(|&row| self.room[row].clone()).enumerate();
        let corrections = self.inverse.solve(errors.filter(|(_, error)| *error != N::ZERO));
        for (column, correction) in self.columns.iter_mut().zip(&corrections) {
            column.flow += correction;
            column
                .entries
                .iter()
                .for_each(|(row, entry)| self.room[*row] -= &entry.times(correction));
            if let Some(bundle) = self.bundles.get_mut(column.trip) {
                bundle.flow -= &column.flow;
            }
        }
    }

    /// Corrects the prices so that no column of the basis gains or loses, and recomputes the lengths.
    fn refresh_prices(&mut self) {
        let error = |position: usize| {
            let entries = self.columns[position].entries.iter();
            let cost = self.column_cost(self.terms, position);
            (
                position,
                entries.fold(cost, |sum, (row, entry)| sum + &entry.times(&self.prices[*row])),
            )
        };
        let errors: Vec<_> =
            (0..self.columns.len()).map(error).filter(|it| it.1 != N::ZERO).collect();
        self.lengths = match self.counts_costs() {
            true => self.terms.costs.clone(),
            false => vec![N::ZERO; self.graph.ends.len()],
        };
        for (slot, correction) in self.inverse.solve_transposed(&errors).into_iter().enumerate() {
            let row = self.binding[slot];
            self.set_price(row, self.prices[row].clone() - &correction);
        }
    }

    fn set_price(&mut self, row: usize, price: N) {
        if row != self.floor_row() {
            for lane in self.graph.lanes_of(row) {
                let cost = if self.counts_costs() { &self.terms.costs[lane] } else { &N::ZERO };
                self.lengths[lane] = price.times(&self.terms.weights[lane]) + cost;
            }
        }
        self.prices[row] = price;
    }

    /// The paths of the basis, with these flows for the columns. Each trip's key is first, and takes what is left.
    fn splits_with<M: Number>(
        &self,
        amounts: &[M],
        flows: impl Iterator<Item = M>,
    ) -> Vec<Split<M>> {
        let keys = self.bundles.iter().zip(amounts);
        let mut splits: Vec<_> =
            keys.map(|(it, amount)| vec![(it.key.clone(), amount.clone())]).collect();
        for (column, flow) in self.columns.iter().zip(flows).skip(1) {
            splits[column.trip][0].1 -= &flow;
            splits[column.trip].push((column.path.clone(), flow));
        }
        splits
    }

    /// The paths of the basis and their flows.
    pub(crate) fn splits(&self) -> Vec<Split<N>> {
        self.splits_with(&self.terms.amounts, self.columns.iter().map(|column| column.flow.clone()))
    }

    /// The same with the perturbation taken out of the flows. A few may then be slightly negative.
    pub(crate) fn unperturbed_splits(&mut self) -> Vec<Split<N>> {
        let (rows, allowances) = (self.floor_row(), self.allowances.clone());
        self.allowances[..rows].fill(N::ZERO);
        self.refresh_flows();
        let splits = self.splits();
        self.allowances = allowances;
        self.refresh_flows();
        splits
    }
}

fn first_bundles<N: Number>(
    graph: &Graph,
    terms: &Terms<N>,
    start: Vec<Split<f64>>,
    loads: &mut [N],
) -> Vec<Bundle<N>> {
    let bundle = |(mut split, amount): (Split<f64>, &N)| {
        split.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut spare: Vec<_> = split.into_iter().map(|(path, _)| path).collect();
        let fits = |path: &mut Path| {
            let fits = |(row, lane): (usize, usize)| {
                amount.times(&terms.weights[lane]) + &loads[row] <= terms.capacities[row]
            };
            !graph.may_refuse || graph.rows_on(path).all(fits)
        };
        let key = spare.pop_if(fits).unwrap_or_else(|| [graph.refusal()].into());
        terms.load(graph, loads, &key, amount);
        Bundle { key, flow: amount.clone(), spare }
    };
    start.into_iter().zip(&terms.amounts).map(bundle).collect()
}
