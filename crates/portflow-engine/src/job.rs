//! From one problem to its table of cuts: survey, scale, choose a method, run it.

use std::borrow::Cow;
use std::sync::OnceLock;

use portflow_graph::Adjacency;
use portflow_maxflow::{CutOptions, Residual};
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, with_weight};
use portflow_schedule::elimination::Sweep;
use tracing::{Span, debug_span};

use crate::compact::isolate;
use crate::integers::read_large_cuts;
use crate::problem::OVERLAP_FROM;
use crate::strategy::{self, Method, isolation_before_solves};
use crate::survey::Survey;
use crate::tables::{merges, sweep};
use crate::{Core, Error, Problem, Settings, aside};

/// A problem, with the work on it that does not depend on its numbers, done at most once.
#[derive(Debug)]
pub struct Job<'a> {
    pub settings: &'a Settings,
    pub problem: &'a Problem<'a>,
    adjacency: OnceLock<Adjacency>,
    pub(crate) sweep: OnceLock<Option<Sweep>>,
    survey: OnceLock<Survey>,
    /// Set once max-flow solves have given the cuts.
    pub(crate) solved_by_flows: OnceLock<()>,
    /// Set once a solve of the problem as it stands has run out of patience.
    pub(crate) is_slow: OnceLock<()>,
}

impl<'a> Job<'a> {
    pub fn new(settings: &'a Settings, problem: &'a Problem<'a>) -> Self {
        let (adjacency, sweep, survey, solved_by_flows, is_slow) = Default::default();
        Self { settings, problem, adjacency, sweep, survey, solved_by_flows, is_slow }
    }

    pub fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| {
            let _span = debug_span!("index").entered();
            Adjacency::new(self.problem.node_count(), &self.problem.ends)
        })
    }

    pub fn survey(&self) -> Result<&Survey, Error> {
        if let Some(survey) = self.survey.get() {
            return Ok(survey);
        }
        let survey = debug_span!("survey").in_scope(|| Survey::new(self.problem))?;
        Ok(self.survey.get_or_init(|| survey))
    }

    /// The least cut for each set of terminals, or `None` if there is no feasible flow.
    pub(crate) fn cuts(&self) -> Result<Option<Vec<Amount>>, Error> {
        self.settings.check()?;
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
        let mut widths = survey.widths(self.problem).peekable();
        while let Some(width) = widths.next() {
            let cuts =
                with_weight!(width, W => self.cuts_in(&survey.scale.saturating_units::<W>())?);
            if widths.peek().is_none() || cuts.iter().flatten().all(Amount::is_finite) {
                return Ok(cuts);
            }
        }
        unreachable!("the last width is always enough")
    }

    fn cuts_in<W: Weight>(&self, units: &Units<W>) -> Result<Option<Vec<Amount>>, Error> {
        let (mut method, mut core) = self.method_for_cuts(units)?;
        if let Some(work) = isolation_before_solves(&method, &core) {
            let Some(small) = isolate(core.into_owned(), work, self.settings)? else {
                return Ok(None);
            };
            core = small;
        }
        loop {
            let by_flows = matches!(method, Method::Flows { .. });
            let is_whole = matches!(core.ends, Cow::Borrowed(_));
            let graph = (by_flows && is_whole).then(|| self.adjacency());
            match run(method, core, graph, self.settings)? {
                Ran::Infeasible => return Ok(None),
                Ran::Cuts(cuts) => {
                    if by_flows {
                        self.solved_by_flows.get_or_init(|| ());
                    }
                    return read_large_cuts(cuts, units, self.settings);
                }
                Ran::OutOfPatience => {
                    let whole = Core::new(self.problem, units);
                    (method, core) = strategy::after_shrinking(&whole, units, self.settings)?;
                }
            }
        }
    }
}

/// How running a [`Method`] ended.
pub(crate) enum Ran<W> {
    Cuts(Vec<W>),
    Infeasible,
    OutOfPatience,
}

/// Runs a method for the cuts of `core`, whose `graph` may be at hand.
pub(crate) fn run<W: Weight>(
    method: Method<'_>,
    core: Core<'_, W>,
    graph: Option<&Adjacency>,
    settings: &Settings,
) -> Result<Ran<W>, Error> {
    let widest = method.price().map_or(0, |price| price.width()).max(core.terminals as u32);
    if aside::is_huge::<W>(widest) {
        let (method, core, graph) = (method.into_owned(), core.into_owned(), graph.cloned());
        return aside::run(settings, move |settings| {
            run_here(method, core, graph.as_ref(), settings)
        });
    }
    run_here(method, core, graph, settings)
}

fn run_here<W: Weight>(
    method: Method<'_>,
    core: Core<'_, W>,
    graph: Option<&Adjacency>,
    settings: &Settings,
) -> Result<Ran<W>, Error> {
    let (symmetric, patience) = match method {
        Method::Infeasible => return Ok(Ran::Infeasible),
        Method::Sweep(plan) => return sweep::cuts(&plan, &core, settings).map(Ran::Cuts),
        Method::Merges(tree) => return merges::cuts(&tree, &core, settings).map(Ran::Cuts),
        Method::Flows { symmetric, patience } => (symmetric, patience),
    };
    let graph = graph.cloned().unwrap_or_else(|| Adjacency::new(core.nodes, &core.ends));
    let _span = debug_span!("flows", nodes = core.nodes).entered();
    let Core { capacities, terminals, ceiling, .. } = core;
    let residual = Residual::with_stop(&graph, capacities, terminals, &ceiling, settings.stop());
    settings.check()?;
    let Ok(residual) = residual else { return Ok(Ran::Infeasible) };
    settings.expect(if terminals > 2 { 1 << terminals } else { 0 });
    let (report, is_stopped) = (|sets: u64| settings.advance(sets), || settings.is_stopped());
    let options = CutOptions::default().symmetric(symmetric).patience(patience);
    let cuts = residual.terminal_cuts(&ceiling, options.progress(&report).stop(&is_stopped));
    settings.check()?;
    Ok(cuts.map_or(Ran::OutOfPatience, Ran::Cuts))
}
