//! What would run, and what it would cost.

use std::fmt;

use portflow_graph::Network;
use portflow_number::scaled::{Units, Weight, Width};
use portflow_number::with_weight;
use portflow_typing::Typing;

use crate::memory::size;
use crate::strategy::Method;
use crate::{Engine, Error, Job, Problem, Settings, Terminals};

/// How a `Solver` would type a network. It displays as one line for each of the largest components.
///
/// The same network gives the same plan, but another release may plan it differently.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plan {
    full_typing: bool,
    components: Vec<ComponentPlan>,
}

/// How one component would be solved.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ComponentPlan {
    nodes: usize,
    arcs: usize,
    terminals: usize,
    core_nodes: usize,
    engine: Engine,
    method: &'static str,
    width: Option<u32>,
    work: u64,
    bytes: u64,
    integers: Width,
}

impl Settings {
    /// Shrinks and prices each component without solving it.
    pub fn plan(&self, network: &Network) -> Result<Plan, Error> {
        let grouping = Terminals::apart(network);
        let mut problems = Problem::components(network, &grouping);
        let full_typing = grouping.most_ports(&problems) <= Typing::MAX_PORTS;
        if !full_typing {
            problems = Problem::for_range(network, &Terminals::of_inputs(network));
        }
        let component = |(problem, others): (&Problem<'_>, u64)| {
            let settings = self.holding(others);
            let job = Job::new(&settings, problem);
            let survey = job.survey()?;
            let width = survey.widths(problem).next().unwrap_or(Width::Big);
            with_weight!(width, W => ComponentPlan::new(&job, &survey.scale.saturating_units::<W>()))
        };
        let components = problems.iter().zip(self.others_results(&problems)?).map(component);
        Ok(Plan { full_typing, components: components.collect::<Result<_, _>>()? })
    }
}

impl Plan {
    /// The engine of the component with the most arcs: `Tables` or `Flows`.
    pub fn engine(&self) -> Engine {
        self.components
            .iter()
            .max_by_key(|plan| plan.arcs)
            .map_or(Engine::Tables, ComponentPlan::engine)
    }

    /// Whether this is the plan of a full typing, rather than of the flow range.
    pub fn is_full_typing(&self) -> bool {
        self.full_typing
    }

    /// The components that need solving: those with ports, and one entry for all others if they force any flow.
    pub fn components(&self) -> &[ComponentPlan] {
        &self.components
    }
}

impl ComponentPlan {
    fn new<W: Weight>(job: &Job<'_>, units: &Units<W>) -> Result<Self, Error> {
        let terminals = job.problem.terminals.len();
        let (chosen, core) = job.method_for_cuts(units)?;
        let (engine, method) = match chosen {
            Method::Infeasible => (Engine::Tables, "shrinking, which finds no feasible flow"),
            Method::Sweep(_) => (Engine::Tables, "one sweep"),
            Method::Merges(_) => (Engine::Tables, "a tree of merges"),
            Method::Flows { .. } => (Engine::Flows, "max-flow solves"),
        };
        let price = chosen.price();
        let width = price.map(|price| price.width());
        Ok(Self {
            nodes: job.problem.inner,
            arcs: job.problem.arc_count(),
            terminals,
            core_nodes: core.inner(),
            engine,
            method,
            width,
            work: price.map_or((1_u64 << terminals).saturating_sub(2), |price| price.work()),
            bytes: chosen.bytes(terminals, units),
            integers: W::WIDTH,
        })
    }

    /// How many nodes the component has.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// How many arcs it has, ports included.
    pub fn arcs(&self) -> usize {
        self.arcs
    }

    /// How many nodes are left to the engine, after any shrinking.
    pub fn core_nodes(&self) -> usize {
        self.core_nodes
    }

    /// `Tables` or `Flows`.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// For tables, the most variables in one.
    pub fn width(&self) -> Option<u32> {
        self.width
    }

    /// For tables, about how many entries are visited. For flows, the most solves; usually far fewer are needed.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The most bytes that its tables take at once, the result included.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}

impl fmt::Display for ComponentPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} nodes, {} arcs, {} terminals", self.nodes, self.arcs, self.terminals)?;
        if self.core_nodes < self.nodes {
            write!(f, ", shrunk to {} nodes", self.core_nodes)?;
        }
        write!(f, ": {} by {}", self.engine, self.method)?;
        match self.width {
            Some(width) => write!(f, " of width {width}, about {} entries", self.work)?,
            None if self.engine == Engine::Flows => write!(f, ", at most {}", self.work)?,
            None => {}
        }
        write!(f, ", on {}, in {}", self.integers, size(self.bytes))
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 10;
        let mut largest: Vec<&ComponentPlan> = self.components.iter().collect();
        largest.sort_by_key(|plan| std::cmp::Reverse(plan.arcs));
        largest.iter().take(SHOWN).try_for_each(|plan| writeln!(f, "{plan}"))?;
        match largest.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "and {more} smaller components"),
        }
    }
}
