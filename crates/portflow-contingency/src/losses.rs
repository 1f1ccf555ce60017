//! The flow range with some edges closed, for many choices of edges.

use portflow_number::scaled::{Units, Weight};
use portflow_number::{Interval, with_weight};
use rayon::prelude::*;
use smallvec::SmallVec;

use portflow_engine::flows::KeptFlow;
use portflow_engine::survey::nearest_zero;
use portflow_engine::tables::{Changes, edge_leaf};
use portflow_engine::{Core, Error, Job, range_from, read_cuts};

/// The edges that one loss closes, ascending.
pub type Case = SmallVec<[usize; 2]>;
/// The range with nothing lost, and the range in each case that leaves a feasible flow.
pub type Ranges = (Interval, Vec<Option<Interval>>);

/// Each thread takes about this many batches of cases, so that threads finish together.
const BATCHES_PER_THREAD: usize = 8;
/// A smaller batch does not repay copying the flows.
const SMALLEST_BATCH: usize = 256;

/// The ranges, or `None` if there is no feasible flow even with nothing lost.
pub fn ranges(job: &Job<'_>, cases: &[Case]) -> Result<Option<Ranges>, Error> {
    let scale = &job.survey()?.scale;
    let ranges =
        with_weight!(scale.width(), W => ranges_in(job, &scale.saturating_units::<W>(), cases));
    job.settings.check().map(|()| ranges)
}

fn ranges_in<W: Weight>(job: &Job<'_>, units: &Units<W>, cases: &[Case]) -> Option<Ranges> {
    let core = Core::new(job.problem, units);
    let settings = job.settings;
    settings.expect(cases.len() as u64);
    let batch = cases.len().div_ceil(BATCHES_PER_THREAD * rayon::current_num_threads());
    let chunks = cases.par_chunks(batch.max(SMALLEST_BATCH));

    if let Some(tables) = job.tables_for_losses(&core, units) {
        let range =
            |changes: &Changes<W>| Some(range_from(&read_cuts(&tables.cuts(changes), units)?));
        let intact = range(&Changes::default())?;
        let without = |lost: &Case| {
            range(&tables.changes(lost, &|tree, edge| match lost.binary_search(&edge) {
                Ok(_) => edge_leaf(tree, &core, edge, &[W::ZERO, W::ZERO]),
                Err(_) => edge_leaf(tree, &core, edge, &core.capacities[edge]),
            }))
        };
        let rows = chunks.flat_map_iter(|cases| {
            settings.advance(cases.len() as u64);
            cases.iter().take_while(|_| !settings.is_stopped()).map(without)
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
            .take_while(|_| !settings.is_stopped())
            .map(|lost| range(&forth.without(lost)?, &back.without(lost)?))
            .collect();
        settings.advance(cases.len() as u64);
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
