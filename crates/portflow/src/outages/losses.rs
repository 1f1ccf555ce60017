//! The flow range with some edges closed, for many choices of edges.

use portflow_number::Interval;
use portflow_number::scaled::{Units, Weight};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::Loss;
use crate::Engine;
use crate::engine::kept_flow::KeptFlow;
use crate::engine::kept_tables::{Changes, KeptTables, edge_leaf};
use crate::engine::{Core, Job, read_cuts};
use crate::survey::nearest_zero;
use crate::types::range_from;

/// A loss, and the edges that it closes, ascending.
pub(super) type Case = (Loss, SmallVec<[usize; 2]>);

/// From this many edges, a repair along a narrow network can be slower than a path of tables.
const TABLES_FROM: usize = 1 << 13;

/// The range with nothing lost and the range in each case, or `None` if even the first is infeasible.
pub(super) fn ranges<W: Weight>(
    job: &Job<'_>,
    units: &Units<W>,
    cases: &[Case],
) -> Option<(Interval, Vec<Option<Interval>>)> {
    let core = Core::new(job.problem, units);
    let meter = &job.solver.meter;
    meter.expect(cases.len() as u64);
    let chunks = cases.par_chunks(cases.len().div_ceil(8 * rayon::current_num_threads()).max(256));
    let tables = (job.solver.engine == Engine::Tables || core.ends.len() >= TABLES_FROM)
        .then(|| KeptTables::of_problem(job, &core, 8));

    if let Some(tables) = tables.flatten() {
        let range =
            |changes: &Changes<W>| Some(range_from(&read_cuts(&tables.cuts(changes), units)?));
        let intact = range(&Changes::default())?;
        let without = |(_, lost): &Case| {
            range(&tables.changes(lost, &|tree, edge| match lost.binary_search(&edge) {
                Ok(_) => edge_leaf(tree, &core, edge, &[W::ZERO, W::ZERO]),
                Err(_) => edge_leaf(tree, &core, edge, &core.capacities[edge]),
            }))
        };
        let rows = chunks.flat_map_iter(|cases| {
            meter.advance(cases.len() as u64);
            cases.iter().map(without)
        });
        return Some((intact, rows.collect()));
    }

    let [forth, back] = [0b01, 0b10]
        .map(|sources| Optimum::new(&core, KeptFlow::new(&core, job.adjacency(), sources)));
    let optima = [forth?, back?];
    let range =
        |sends: &W, takes: &W| Interval::new(-units.amount(takes), units.amount(sends)).ok();
    let intact = range(&optima[0].value, &optima[1].value)?;
    let rows = chunks.map_with(optima, |[forth, back], cases| {
        let rows: Vec<_> = cases
            .iter()
            .map(|(_, lost)| range(&forth.without(lost)?, &back.without(lost)?))
            .collect();
        meter.advance(cases.len() as u64);
        rows
    });
    Some((intact, rows.flatten_iter().collect()))
}

/// A maximum flow of the intact problem, which each loss disturbs and then restores.
#[derive(Clone)]
struct Optimum<'a, W: Weight> {
    core: &'a Core<'a, W>,
    flow: KeptFlow<W>,
    value: W,
}

impl<'a, W: Weight> Optimum<'a, W> {
    fn new(core: &'a Core<'a, W>, mut flow: KeptFlow<W>) -> Option<Self> {
        Some(Self { core, value: flow.settle(None)?, flow })
    }

    fn without(&mut self, lost: &[usize]) -> Option<W> {
        let (Core { ends, capacities, .. }, closed) = (self.core, [W::ZERO, W::ZERO]);
        if lost.iter().all(|&edge| self.flow.on(edge, &capacities[edge]) == W::ZERO) {
            return Some(self.value.clone());
        }
        lost.iter()
            .for_each(|&edge| self.flow.change(edge, ends[edge], &capacities[edge], &closed));
        // Only the loss of a forced flow can raise the maximum.
        let is_forced = lost.iter().any(|&edge| nearest_zero(&capacities[edge]) != W::ZERO);
        let value = self.flow.settle((!is_forced).then_some(&self.value));
        lost.iter()
            .for_each(|&edge| self.flow.change(edge, ends[edge], &closed, &capacities[edge]));
        self.flow.settle(Some(&self.value));
        value
    }
}
