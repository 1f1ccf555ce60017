//! From a problem to its table of cuts: scale, choose a route, run it.

pub(crate) mod kept_flow;
pub(crate) mod kept_tables;
pub(crate) mod merges;
mod route;
pub(crate) mod shrink;
pub(crate) mod sweep;

use std::borrow::Cow;
use std::sync::OnceLock;

use portflow_graph::{Adjacency, Network};
use portflow_maxflow::{CutOptions, Residual};
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, with_weight};
use portflow_schedule::elimination::Sweep;
use rayon::prelude::*;
use tracing::{Span, debug_span};

pub(crate) use route::{Route, entry_bytes, flows_nanoseconds, widest_table};

use crate::problem::{CutTable, Grouping, OVERLAP_FROM, Problem};
use crate::survey::{Survey, capacities};
use crate::{Engine, Error, Solver, paper};

/// A problem in integers, perhaps shrunk.
#[derive(Debug, Clone)]
pub(crate) struct Core<'a, W> {
    pub(crate) nodes: usize,
    pub(crate) terminals: usize,
    pub(crate) ends: Cow<'a, [[u32; 2]]>,
    pub(crate) capacities: Vec<[W; 2]>,
    pub(crate) ceiling: W,
}

impl<'a, W: Weight> Core<'a, W> {
    pub(crate) fn new(problem: &'a Problem<'_>, units: &Units<W>) -> Self {
        let _span = debug_span!("scale", to = %W::WIDTH).entered();
        Self {
            nodes: problem.node_count(),
            terminals: problem.terminals.len(),
            ends: Cow::Borrowed(&problem.ends),
            capacities: capacities(problem, units),
            ceiling: units.ceiling().clone(),
        }
    }

    pub(crate) fn into_owned(self) -> Core<'static, W> {
        let Self { nodes, terminals, ends, capacities, ceiling } = self;
        Core { nodes, terminals, ends: Cow::Owned(ends.into_owned()), capacities, ceiling }
    }

    pub(crate) fn inner(&self) -> usize {
        self.nodes - self.terminals
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.capacities.iter().all(|[forward, backward]| forward == backward)
    }
}

/// A problem, with the work on it that does not depend on its numbers, done at most once.
#[derive(Debug)]
pub(crate) struct Job<'a> {
    pub(crate) solver: &'a Solver,
    pub(crate) problem: &'a Problem<'a>,
    adjacency: OnceLock<Adjacency>,
    sweep: OnceLock<Option<Sweep>>,
    survey: OnceLock<Survey>,
    /// Set once max-flow solves have given the cuts.
    pub(crate) solved_by_flows: OnceLock<()>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(solver: &'a Solver, problem: &'a Problem<'a>) -> Self {
        let (adjacency, sweep, survey, solved_by_flows) = Default::default();
        Self { solver, problem, adjacency, sweep, survey, solved_by_flows }
    }

    pub(crate) fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| {
            let _span = debug_span!("index").entered();
            Adjacency::new(self.problem.node_count(), &self.problem.ends)
        })
    }

    pub(crate) fn survey(&self) -> Result<&Survey, Error> {
        if let Some(survey) = self.survey.get() {
            return Ok(survey);
        }
        let survey = debug_span!("survey").in_scope(|| Survey::new(self.problem))?;
        Ok(self.survey.get_or_init(|| survey))
    }

    /// The least cut for each set of terminals, or `None` if there is no feasible flow.
    pub(crate) fn cuts(&self) -> Result<Option<Vec<Amount>>, Error> {
        if self.problem.ends.len() < OVERLAP_FROM {
            return self.cuts_at_any_width();
        }
        let span = Span::current();
        let plan = || span.in_scope(|| (self.adjacency(), self.quick_sweep()));
        // Another thread plans while this one scales. If none is free, the plan is made when it is first needed.
        rayon::join(|| span.in_scope(|| self.cuts_at_any_width()), plan).0
    }

    fn cuts_at_any_width(&self) -> Result<Option<Vec<Amount>>, Error> {
        let survey = self.survey()?;
        let mut cuts = None;
        for width in survey.widths(self.problem) {
            cuts = with_weight!(width, W => self.cuts_in(&survey.scale.saturating_units::<W>())?);
            if cuts.iter().flatten().all(Amount::is_finite) {
                break;
            }
        }
        Ok(cuts)
    }

    fn cuts_in<W: Weight>(&self, units: &Units<W>) -> Result<Option<Vec<Amount>>, Error> {
        let mut route = self.route(units)?;
        let cuts = loop {
            match route {
                Route::Infeasible => return Ok(None),
                Route::Sweep(plan, core) => break sweep::cuts(&plan, &core, &self.solver.meter),
                Route::Merges(tree, core) => break merges::cuts(&tree, &core, &self.solver.meter),
                Route::Flows { core, symmetric, patience } => {
                    let adjacency = match &core.ends {
                        Cow::Borrowed(_) => self.adjacency().clone(),
                        Cow::Owned(ends) => Adjacency::new(core.nodes, ends),
                    };
                    let _span = debug_span!("flows", nodes = core.nodes).entered();
                    let Core { capacities, terminals, ceiling, .. } = core;
                    let Ok(residual) = Residual::new(&adjacency, capacities, terminals, &ceiling)
                    else {
                        return Ok(None);
                    };
                    self.solver.meter.expect(if terminals > 2 { 1 << terminals } else { 0 });
                    let report = |sets: u64| self.solver.meter.advance(sets);
                    let options = CutOptions::default()
                        .symmetric(symmetric)
                        .patience(patience)
                        .progress(&report);
                    if let Some(cuts) = residual.terminal_cuts(&ceiling, options) {
                        self.solved_by_flows.get_or_init(|| ());
                        break cuts;
                    }
                    route = self.route_after_shrinking(&Core::new(self.problem, units))?;
                }
            }
        };
        Ok(read_cuts(&cuts, units))
    }
}

/// A table as amounts, or `None` if it shows that there is no feasible flow.
pub(crate) fn read_cuts<W: Weight>(cuts: &[W], units: &Units<W>) -> Option<Vec<Amount>> {
    let is_feasible = cuts.first() == Some(&W::ZERO) && cuts.last() == Some(&W::ZERO);
    is_feasible.then(|| units.amounts(cuts))
}

impl Solver {
    /// The tables of `problems`, which together are `network` under `grouping`, or `None` if there is no feasible flow.
    pub(crate) fn cut_tables(
        &self,
        network: &Network,
        grouping: &Grouping,
        problems: &[Problem<'_>],
    ) -> Result<Option<Vec<CutTable>>, Error> {
        if self.engine == Engine::Paper {
            return paper::cut_tables(self, network, grouping);
        }
        let span = Span::current();
        let table = |problem: &Problem<'_>| {
            let cuts = span.in_scope(|| Job::new(self, problem).cuts())?;
            Ok(cuts.map(|cuts| CutTable { terminals: problem.terminals.clone(), cuts }))
        };
        let tables: Vec<Result<Option<CutTable>, Error>> = match problems {
            [only] => vec![table(only)],
            _ => problems.par_iter().with_max_len(1).map(table).collect(),
        };
        // Gathered in order, so that which error comes first does not depend on the threads.
        Ok(tables.into_iter().collect::<Result<Vec<_>, Error>>()?.into_iter().collect())
    }
}
