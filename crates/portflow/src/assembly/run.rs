//! Running the plan of one cluster.

use std::sync::{Mutex, PoisonError};

use portflow_number::scaled::{BigInt, Scale, Units, Weight};
use portflow_number::{Amount, with_weight};
use portflow_typing::table::Table;
use portflow_typing::{Component, Outcome, TypingError};
use rayon::prelude::*;

use super::cluster::Cluster;
use super::plan::Plan;
use super::{AssemblyError, Composed, blame, order};
use crate::Solver;

/// The variable that all supplies share. It is the last, as the ground's bit is in a [`Component`].
const GROUND: u32 = u32::MAX;
/// Less work than this is not worth sharing between threads.
const PARALLEL_FROM: u64 = 1 << 18;

/// A cluster with a plan that fits the limits.
pub(super) struct Job<'a> {
    pub(super) cluster: &'a Cluster<'a>,
    pub(super) plan: Plan,
    /// How many table entries fit in memory.
    pub(super) room: u64,
    solver: &'a Solver,
    open_slots: Vec<usize>,
    scale: Scale,
    is_parallel: bool,
}

/// Where the climb from one piece ended, other than waiting for a sibling.
enum Arrival<W> {
    Root(Table<W>),
    /// The pieces under this step admit no flow.
    Infeasible(u32),
}

impl<'a> Job<'a> {
    pub(super) fn new(cluster: &'a Cluster<'a>, solver: &'a Solver) -> Result<Self, AssemblyError> {
        let open_slots = cluster.open_slots()?;
        let plan = order::plan(cluster).ok_or(AssemblyError::TooWide)?;
        let scale = Scale::of(cluster.pieces.iter().flat_map(|piece| piece.component.cuts()))?;
        let entry = entry_bytes(&scale);
        let result = (size_of::<Amount>() as u64) << plan.steps[plan.steps.len() - 1].width();
        let [needed, in_parallel] =
            plan.peaks().map(|peak| peak.saturating_mul(entry).saturating_add(result));
        let limit = solver.settings.memory_limit;
        if needed > limit {
            return Err(AssemblyError::OutOfMemory { needed, limit });
        }
        solver.settings.expect(plan.work);
        let is_parallel = plan.work >= PARALLEL_FROM && in_parallel <= limit;
        Ok(Self { cluster, plan, room: limit / entry, solver, open_slots, scale, is_parallel })
    }

    pub(super) fn run(&self) -> Composed<Component> {
        with_weight!(self.scale.width(), W => self.run_on(&self.scale.saturating_units::<W>()))
    }

    fn run_on<W: Weight>(&self, units: &Units<W>) -> Composed<Component> {
        let mut pieces = self.plan.subtree(self.plan.steps.len() as u32 - 1);
        pieces.retain(|&step| self.plan.step(step).inputs.is_none());
        pieces.reverse();
        let waiting: Vec<_> =
            self.plan.steps[pieces.len()..].iter().map(|_| Mutex::new(None)).collect();
        let climb = |&piece: &u32| self.climb(piece, &waiting, units);
        let arrivals: Vec<Arrival<W>> = if self.is_parallel {
            pieces.par_iter().filter_map(climb).collect()
        } else {
            pieces.iter().filter_map(climb).collect()
        };
        drop(waiting);
        let mut infeasible = Vec::new();
        for arrival in arrivals {
            match arrival {
                Arrival::Root(table) => {
                    return Ok(Outcome::Feasible(self.component(&table, units)?));
                }
                Arrival::Infeasible(step) => infeasible.push((self.plan.step(step).pieces, step)),
            }
        }
        let (_, smallest) =
            infeasible.into_iter().min().expect("only infeasibility stops short of the root");
        Ok(Outcome::Infeasible(blame::explain(self, smallest, units)))
    }

    /// Takes a piece's table up the tree. The first table to reach a merge waits there, and the second goes on, so
    /// nothing blocks and nothing recurses.
    fn climb<W: Weight>(
        &self,
        mut step: u32,
        waiting: &[Mutex<Option<Table<W>>>],
        units: &Units<W>,
    ) -> Option<Arrival<W>> {
        let mut table = self.piece_table(step, units);
        loop {
            self.solver.settings.advance(self.plan.step(step).work());
            if least_end(&table).0 < &W::ZERO {
                return Some(Arrival::Infeasible(step));
            }
            let Some(parent) = self.plan.step(step).parent else {
                return Some(Arrival::Root(table));
            };
            let place = &waiting[parent as usize - self.cluster.pieces.len()];
            let mut place = place.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(sibling) = place.take() else {
                *place = Some(table);
                return None;
            };
            table = table.merge(&sibling, &self.plan.step(parent).bound, units.ceiling());
            step = parent;
        }
    }

    /// A piece's table before its ports bind to each other.
    pub(super) fn unbound_table<W: Weight>(&self, piece: u32, units: &Units<W>) -> Table<W> {
        let piece = &self.cluster.pieces[piece as usize];
        piece.component.to_table(
            units,
            |port| self.cluster.wiring.variable(piece.first_slot + port),
            GROUND,
        )
    }

    pub(super) fn piece_table<W: Weight>(&self, piece: u32, units: &Units<W>) -> Table<W> {
        let table = self.unbound_table(piece, units);
        match self.plan.step(piece).bound.as_slice() {
            [] => table,
            bound => table.merge(&Table::zero(), bound, units.ceiling()),
        }
    }

    fn component<W: Weight>(
        &self,
        table: &Table<W>,
        units: &Units<W>,
    ) -> Result<Component, TypingError> {
        let ports = self.open_slots.iter().map(|&slot| self.cluster.wiring.open_position(slot));
        let cuts = units.amounts(table.values());
        let component = Component::from_cuts(ports.collect(), cuts)?.into_result();
        Ok(component.expect("the climb checked both ends of the table"))
    }
}

/// The lesser of a table's first and last entries, and whether it is the last. It is negative if no flow exists.
pub(super) fn least_end<W: Weight>(table: &Table<W>) -> (&W, bool) {
    let values = table.values();
    (&values[0], false).min((&values[values.len() - 1], true))
}

fn entry_bytes(scale: &Scale) -> u64 {
    let digits = || scale.saturating_units::<BigInt>().ceiling().bits();
    scale.width().bits().map_or_else(
        || size_of::<BigInt>() as u64 + digits().div_ceil(8),
        |bits| u64::from(bits / 8),
    )
}
