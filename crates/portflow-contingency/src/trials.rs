//! Many trials of one change each: by repairs while those stay short, and else by a tree of tables.
//!
//! A repair on a meshed network stays near its change. On a strip or a star it may run the length of the network or
//! round its hub, and those are the networks on which a change recomputes only one short path of small tables.

use portflow_graph::{Direction, NetworkBuilder, NodeId};
use portflow_number::Interval;
use portflow_number::scaled::Weight;
use rayon::prelude::*;

use crate::circuit::Edges;
use crate::ladder::Ladder;
use crate::solution::Solution;
use portflow_engine::tables::{KeptTables, edge_leaf};
use portflow_engine::{Core, Engine, Error, Fallback, Job, Problem, Terminals};

/// Fewer repairs than this are not worth a copy of the flow for another thread.
pub(crate) const REPAIRS_PER_TASK: usize = 128;
/// Repairs may look at each edge this often before tables are tried: by then they have cost as much as filling those.
const STEPS_PER_EDGE: u64 = 1 << 8;

/// How many steps all repairs may take before tables are tried.
pub(crate) fn patience<W>(solution: &Solution<'_, W>) -> u64 {
    STEPS_PER_EDGE * solution.capacities.len() as u64
}

/// The answer to each trial. Both ways must give the same.
pub(crate) fn answer_each<'a, W: Weight, Trial: Sync, Answer: Send>(
    solution: &'a Solution<'a, W>,
    trials: &[Trial],
    by_repair: impl Fn(&mut Ladder<'_, W>, &Trial) -> Answer + Sync,
    by_tables: impl Fn(&Tabled<W>, &Trial) -> Answer + Sync,
) -> Result<Vec<Answer>, Error> {
    let (settings, ladder) = (solution.settings, Ladder::new(solution));
    let fallback = Fallback::new(settings, patience(solution));
    let answer = |own: &mut Option<Ladder<'a, W>>, trial: &Trial| {
        settings.check()?;
        if let Some(tabled) = fallback.tables(|| Tabled::new(solution)) {
            return Ok(by_tables(tabled, trial));
        }
        let own = own.get_or_insert_with(|| ladder.clone());
        let before = own.rungs.local.steps();
        let answer = by_repair(own, trial);
        fallback.spend(own.rungs.local.steps() - before);
        Ok(answer)
    };
    let tasks = trials.par_chunks(REPAIRS_PER_TASK).map_with(None, |own, trials| {
        settings.advance(trials.len() as u64);
        trials.iter().map(|trial| answer(own, trial)).collect()
    });
    let answers: Vec<Vec<Answer>> = tasks.collect::<Result<_, Error>>()?;
    settings.check().map(|()| answers.into_iter().flatten().collect())
}

/// A circuit as a tree of tables.
pub(crate) struct Tabled<W: Weight> {
    core: Core<'static, W>,
    tables: KeptTables<W>,
}

impl<W: Weight> Tabled<W> {
    /// `None` if the circuit is too wide.
    pub(crate) fn new(solution: &Solution<'_, W>) -> Option<Self> {
        as_job(solution, |job, core| {
            Some(Self { tables: job.tables_for_trials(&core, &solution.units)?, core })
        })
    }

    /// What the first terminal sends and the last takes, while each of the `edges` has these capacities. `None` if there
    /// is no flow.
    pub(crate) fn totals_with(&self, edges: &[usize], capacities: &[W; 2]) -> Option<[W; 2]> {
        let mut edges = Edges::from_slice(edges);
        edges.sort_unstable();
        let changes = self.tables.changes(&edges, &|tree, edge| {
            let is_changed = edges.binary_search(&edge).is_ok();
            edge_leaf(
                tree,
                &self.core,
                edge,
                if is_changed { capacities } else { &self.core.capacities[edge] },
            )
        });
        totals_of(&self.tables.cuts(&changes))
    }
}

/// Shows `plan` the circuit as the engine sees a problem, with the same numbers for its edges.
pub(crate) fn as_job<W: Weight, T>(
    solution: &Solution<'_, W>,
    plan: impl FnOnce(&Job<'_>, Core<'static, W>) -> Option<T>,
) -> Option<T> {
    // Tables are planned for networks, so one with the circuit's shape stands in.
    let inner = solution.circuit.inner as u32;
    let (mut shape, mut of_port) =
        (NetworkBuilder::with_numbered_nodes(inner as usize), Vec::new());
    for &[from, to] in &solution.circuit.ends {
        let [tail, head] = [from, to].map(|end| NodeId::new(end as usize));
        let Some(terminal) = from.max(to).checked_sub(inner) else {
            shape.arc(tail, head, Interval::ZERO);
            continue;
        };
        let (direction, node) =
            if to < inner { (Direction::In, head) } else { (Direction::Out, tail) };
        shape.port(&of_port.len().to_string(), direction, node, Interval::ZERO);
        of_port.push(terminal);
    }
    let shape = shape.build().ok()?;
    let grouping = Terminals::new(of_port, solution.circuit.terminals as u32 - 1);
    let problem = Problem::whole(&shape, &grouping);
    let mut core = Core::new(&problem, &solution.units).into_owned();
    core.capacities.clone_from(&solution.capacities);
    let mut settings = solution.settings.clone();
    // Repairs can always finish the work, so tables are never forced past the width at which they pay.
    if settings.engine == Engine::Tables {
        settings.engine = Engine::Auto;
    }
    plan(&Job::new(&settings, &problem), core)
}

/// What the first terminal sends and the last takes, by the cut of each set of terminals. `None` if there is no flow.
pub(crate) fn totals_of<W: Weight>(cuts: &[W]) -> Option<[W; 2]> {
    let all = cuts.len() - 1;
    (cuts[0] == W::ZERO && cuts[all] == W::ZERO).then(|| [cuts[1].clone(), cuts[all / 2].clone()])
}
