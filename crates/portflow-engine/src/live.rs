//! What one component of a live typing keeps between edits.

use std::fmt::Debug;

use portflow_graph::Adjacency;
use portflow_maxflow::{CutOptions, Residual};
use portflow_number::scaled::{Scale, Units, Weight, Width};
use portflow_number::{Interval, with_weight};

use crate::compact::shrink;
use crate::flows::KeptFlow;
use crate::memory::finishing_bytes;
use crate::survey::capacities_of;
use crate::tables::{Changes, KeptTables, edge_leaf};
use crate::{Core, CutTable, Error, Job, Problem, Settings, read_cuts};

/// Up to this many terminals, a wide component keeps a flow for every set of them.
const KEPT_FLOWS_UP_TO: usize = 7;
/// A larger batch starts its flows afresh, which also bounds the imbalance that a repair must hold.
const REPAIRED_UP_TO: usize = 16;
/// The edges in the smallest piece whose table is kept lie in this range, near the root of all the edges. Smaller
/// pieces would take more memory than the network, and larger ones longer to recompute than the path above them.
const GRAIN: [u64; 2] = [4, 192];
/// A kept flow holds about this many integers for each edge, with its searches.
const INTEGERS_PER_EDGE: u64 = 4;

/// A component, whatever its integers.
pub trait LiveComponent: Debug + Send + Sync {
    /// The present cuts, or `None` if there is no feasible flow.
    fn table(&self) -> Option<&CutTable>;
    /// Whether the integers in use can hold these new bounds of distinct edges.
    fn accepts(&self, edges: &[(usize, &Interval)]) -> bool;
    fn update(&mut self, edges: &[(usize, &Interval)]);
}

/// A component and its scale, which has the denominator of `grain` too unless that calls for slow integers.
pub fn start(
    settings: &Settings,
    problem: &Problem<'_>,
    grain: &Scale,
) -> Result<(Box<dyn LiveComponent>, Scale), Error> {
    let job = Job::new(settings, problem);
    // Room to double, so that edits near a width's limit do not keep starting afresh.
    let own = job.survey()?.scale.clone().join(&job.survey()?.scale)?;
    let finer = own.clone().join(grain).ok();
    let scale = finer.filter(|finer| finer.width() <= own.width().max(Width::I64)).unwrap_or(own);
    let component: Box<dyn LiveComponent> = with_weight!(scale.width(), W => {
        let units = scale.saturating_units::<W>();
        settings.reserve(finishing_bytes(problem.terminals.len(), &units))?;
        Box::new(Followed::new(&job, units))
    });
    settings.check()?;
    Ok((component, scale))
}

#[derive(Debug)]
struct Followed<W: Weight> {
    core: Core<'static, W>,
    units: Units<W>,
    /// The sum of all finite magnitudes, which must stay within the units' limit.
    total: W,
    upkeep: Upkeep<W>,
    table: CutTable,
    is_feasible: bool,
}

#[derive(Debug)]
enum Upkeep<W> {
    Tables(KeptTables<W>),
    /// A flow for each set of terminals; none before the first solve.
    Flows(Adjacency, Vec<KeptFlow<W>>),
    /// Too many sets to keep a flow each: they repair one another's instead.
    Subsets,
}

impl<W: Weight> Followed<W> {
    fn new(job: &Job<'_>, units: Units<W>) -> Self {
        let core = Core::new(job.problem, &units).into_owned();
        let edges = core.ends.len() as u64;
        let flow_bytes = INTEGERS_PER_EDGE * edges * units.weight_bytes();
        let flows_fit = flow_bytes << core.terminals <= job.settings.room();
        let (method, grain) =
            (job.method_for_edits(&core, &units), edges.isqrt().clamp(GRAIN[0], GRAIN[1]) as u32);
        let upkeep = match KeptTables::of_problem(method, &core, &units, grain, job.settings) {
            Some(tables) => Upkeep::Tables(tables),
            None if core.terminals <= KEPT_FLOWS_UP_TO && flows_fit => {
                Upkeep::Flows(job.adjacency().clone(), Vec::new())
            }
            None => Upkeep::Subsets,
        };
        let total =
            core.capacities.iter().fold(W::ZERO, |sum, pair| sum.plus(&finite_size(pair, &units)));
        let table = CutTable { terminals: job.problem.terminals.clone(), cuts: Vec::new() };
        let mut kept = Self { core, units, total, upkeep, table, is_feasible: false };
        kept.solve();
        kept
    }

    fn solve(&mut self) {
        let core = &self.core;
        let cuts = match &mut self.upkeep {
            Upkeep::Tables(tables) => Some(tables.cuts(&Changes::default())),
            Upkeep::Flows(graph, flows) => {
                flows.extend(
                    (flows.len()..1 << core.terminals).map(|set| KeptFlow::new(core, graph, set)),
                );
                flows.iter_mut().map(|flow| flow.settle(None)).collect()
            }
            Upkeep::Subsets => shrink(core).and_then(|small| {
                let graph = Adjacency::new(small.nodes, &small.ends);
                let residual =
                    Residual::new(&graph, small.capacities, small.terminals, &core.ceiling).ok()?;
                residual.terminal_cuts(
                    &core.ceiling,
                    CutOptions::default().symmetric(core.is_symmetric()),
                )
            }),
        };
        let cuts = cuts.and_then(|cuts| read_cuts(&cuts, &self.units));
        self.is_feasible = cuts.is_some();
        self.table.cuts = cuts.unwrap_or_default();
    }

    /// The total after these changes, unless it passes the limit on the way.
    fn total_after(&self, edges: &[(usize, &Interval)]) -> Option<W> {
        let size = |pair: &[W; 2]| finite_size(pair, &self.units);
        let rest = edges.iter().fold(self.total.clone(), |sum, &(edge, _)| {
            sum.minus(&size(&self.core.capacities[edge]))
        });
        edges.iter().try_fold(rest, |sum, (_, bounds)| {
            let is_exact =
                self.units.represents(bounds.lower()) && self.units.represents(bounds.upper());
            Some(sum.plus(&size(&capacities_of(bounds, &self.units))))
                .filter(|sum| is_exact && sum <= self.units.limit())
        })
    }
}

fn finite_size<W: Weight>(capacities: &[W; 2], units: &Units<W>) -> W {
    let finite = capacities.iter().filter(|&capacity| capacity <= units.limit());
    finite.fold(W::ZERO, |sum, capacity| sum.plus(&capacity.greatest(&capacity.negated())))
}

impl<W: Weight> LiveComponent for Followed<W> {
    fn table(&self) -> Option<&CutTable> {
        self.is_feasible.then_some(&self.table)
    }

    fn accepts(&self, edges: &[(usize, &Interval)]) -> bool {
        self.total_after(edges).is_some()
    }

    fn update(&mut self, edges: &[(usize, &Interval)]) {
        self.total = self.total_after(edges).expect("the change was accepted");
        if let Upkeep::Flows(_, flows) = &mut self.upkeep
            && (edges.len() > REPAIRED_UP_TO || !self.is_feasible)
        {
            flows.clear();
        }
        for &(edge, bounds) in edges {
            let old = std::mem::replace(
                &mut self.core.capacities[edge],
                capacities_of(bounds, &self.units),
            );
            if let Upkeep::Flows(_, flows) = &mut self.upkeep {
                flows.iter_mut().for_each(|flow| {
                    flow.change(edge, self.core.ends[edge], &old, &self.core.capacities[edge])
                });
            }
        }
        if let Upkeep::Tables(tables) = &mut self.upkeep {
            let edges: Vec<usize> = edges.iter().map(|&(edge, _)| edge).collect();
            tables.update(&edges, &|tree, edge| {
                edge_leaf(tree, &self.core, edge, &self.core.capacities[edge])
            });
        }
        self.solve();
    }
}
