//! Algorithm 3: a table for each node, merged in the order of a schedule.
//!
//! The variables are the terminals, then the inner arcs. An arc's variable sits at its middle, and both halves keep its
//! bounds. Arcs that are bound sooner have larger variables, so each merge eliminates the top bits of its tables.

use portflow_graph::{Adjacency, Network, NodeId};
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Interval, with_weight};
use portflow_schedule::binding::{BindingSchedule, Reassembly, Step};
use portflow_typing::table::Table;
use rayon::prelude::*;
use smallvec::SmallVec;
use tracing::{Span, debug_span};

use super::PaperError;
use crate::integers::read_large_cuts;
use crate::memory::{finishing_bytes, result_bytes};
use crate::{CutTable, Error, Problem, Settings, Terminals, least_flow};

/// Progress is reported after this many steps, so that threads seldom meet there.
const REPORT_EVERY: usize = 64;

/// A network and a schedule, ready to price or to run.
pub(super) struct Binder<'a> {
    problem: Problem<'a>,
    adjacency: Adjacency,
    reassembly: Reassembly,
    /// The variable of each inner arc.
    variables: Vec<u32>,
    span: Span,
}

/// One component that needs solving.
pub(super) struct Task<'a> {
    steps: &'a [Step],
    scale: Scale,
    has_port: bool,
    /// The most that it holds at once, and of that its result.
    pub(super) bytes: u64,
    result_bytes: u64,
}

/// An arc, a port or a supply, as one of its nodes sees it.
struct Incidence<'a> {
    variable: u32,
    bounds: &'a Interval,
    is_outgoing: bool,
    is_port: bool,
}

/// The variables of a table that has not been made.
struct Layout {
    arcs: u32,
    terminals: SmallVec<[u32; 4]>,
}

impl Layout {
    fn new(arcs: u32, mut terminals: SmallVec<[u32; 4]>) -> Self {
        terminals.sort_unstable();
        terminals.dedup();
        Self { arcs, terminals }
    }

    fn width(&self) -> u32 {
        self.arcs + self.terminals.len() as u32
    }
}

/// The entries of a table. Past any memory, the count stops growing.
fn entries(width: u32) -> u128 {
    1 << width.min(u64::BITS)
}

impl<'a> Binder<'a> {
    pub(super) fn new(
        network: &'a Network,
        schedule: &BindingSchedule,
        grouping: &Terminals,
    ) -> Result<Self, PaperError> {
        let span = debug_span!("bind");
        let _entered = span.clone().entered();
        let reassembly = schedule.reassembly(network)?;
        let problem = Problem::whole(network, grouping);
        let adjacency = Adjacency::new(problem.node_count(), &problem.ends);
        let mut variables = vec![0; network.arc_count()];
        for (arc, variable) in reassembly.arcs().iter().rev().zip(grouping.ground + 1..) {
            variables[arc.index()] = variable;
        }
        Ok(Self { problem, adjacency, reassembly, variables, span })
    }

    /// One table for each component that has a port, or `None` if any component has no feasible flow.
    pub(super) fn cut_tables(&self, settings: &Settings) -> Result<Option<Vec<CutTable>>, Error> {
        let tasks = self.tasks(settings)?;
        let _entered = self.span.enter();
        settings.expect(tasks.iter().map(|task| task.steps.len() as u64).sum());
        let run = |task: &Task<'_>| {
            let table = with_weight!(task.scale.width(), W => {
                self.run(task.steps, &task.scale.saturating_units::<W>(), settings)
            });
            table.map(|table| table.map(|table| task.has_port.then_some(table)))
        };
        let at_once = tasks.iter().map(|task| task.bytes).fold(0, u64::saturating_add);
        let tables: Result<Vec<_>, Error> = if at_once <= settings.room() {
            tasks.par_iter().map(run).collect()
        } else {
            tasks.iter().map(run).collect()
        };
        let tables: Option<Vec<_>> = tables?.into_iter().collect();
        Ok(tables.map(|tables| tables.into_iter().flatten().collect()))
    }

    /// The components that have a port or force some flow, once each is known to fit in memory.
    pub(super) fn tasks(&self, settings: &Settings) -> Result<Vec<Task<'_>>, Error> {
        let _entered = self.span.enter();
        let mut tasks = Vec::new();
        for steps in self.reassembly.components() {
            let incidences = || {
                let node =
                    |step: &Step| if let Step::Node(node) = *step { Some(node) } else { None };
                steps.iter().filter_map(node).flat_map(|node| self.incidences(node))
            };
            let has_port = incidences().any(|end| end.is_port);
            if has_port || incidences().any(|end| !least_flow(end.bounds).is_zero()) {
                let amounts = incidences().flat_map(|end| [end.bounds.lower(), end.bounds.upper()]);
                let scale = Scale::of(amounts)?;
                let (entries, terminals) = self.peak_entries(steps);
                let (bytes, result_bytes) = with_weight!(scale.width(), W => {
                    let units = scale.saturating_units::<W>();
                    let merging = u64::try_from(entries * u128::from(units.weight_bytes()));
                    let bytes = merging.unwrap_or(u64::MAX).max(finishing_bytes(terminals, &units));
                    (bytes, result_bytes(terminals, &units))
                });
                tasks.push(Task { steps, scale, has_port, bytes, result_bytes });
            }
        }
        let results = tasks.iter().map(|task| task.result_bytes).fold(0, u64::saturating_add);
        let peaks = tasks.iter().map(|task| task.bytes.saturating_add(results - task.result_bytes));
        settings.reserve(peaks.max().unwrap_or(0))?;
        Ok(tasks)
    }

    #[inline]
    fn incidences(&self, node: NodeId) -> impl Iterator<Item = Incidence<'a>> {
        self.adjacency.leaving(node.index()).iter().map(|half| {
            let (edge, terminal) = (half.id() / 2, half.head().checked_sub(self.problem.inner));
            Incidence {
                variable: terminal.map_or_else(|| self.variables[edge], |terminal| terminal as u32),
                bounds: self.problem.bounds_of(edge),
                is_outgoing: half.id() % 2 == 0,
                is_port: terminal.is_some() && edge < self.problem.arc_count(),
            }
        })
    }

    /// The most entries that are held at once, and the terminals of the last table.
    fn peak_entries(&self, steps: &[Step]) -> (u128, usize) {
        /// A merge may copy a table, with up to this many more variables.
        const PADDING: u32 = 4;
        let (mut stack, mut held, mut peak) = (Vec::<Layout>::new(), 0, 0);
        for &step in steps {
            let (layout, scratch, freed) = match step {
                Step::Node(node) => {
                    let is_terminal =
                        |&variable: &u32| variable < self.problem.terminals.len() as u32;
                    let variables = || self.incidences(node).map(|end| end.variable);
                    let arcs = variables().filter(|variable| !is_terminal(variable)).count();
                    let layout =
                        Layout::new(arcs as u32, variables().filter(is_terminal).collect());
                    let scratch = entries(layout.width());
                    (layout, scratch, 0)
                }
                Step::Merge(joint) => {
                    let [mut a, b] = pop_two(&mut stack);
                    let widths = [a.width(), b.width()];
                    a.terminals.extend_from_slice(&b.terminals);
                    let layout = Layout::new(a.arcs + b.arcs - 2 * joint, a.terminals);
                    let copies = widths.map(|width| (width + PADDING).min(layout.width() + joint));
                    (layout, copies.map(entries).iter().sum(), widths.map(entries).iter().sum())
                }
            };
            held += entries(layout.width());
            peak = peak.max(held + scratch);
            held -= freed;
            stack.push(layout);
        }
        (peak, stack.pop().map_or(0, |layout| layout.terminals.len()))
    }

    /// The table of one component, or `None` if it has no feasible flow.
    fn run<W: Weight>(
        &self,
        steps: &[Step],
        units: &Units<W>,
        settings: &Settings,
    ) -> Result<Option<CutTable>, Error> {
        let mut stack: Vec<Table<W>> = Vec::new();
        for batch in steps.chunks(REPORT_EVERY) {
            for &step in batch {
                let table = match step {
                    Step::Node(node) => self.one_node(node, units),
                    Step::Merge(joint) => {
                        let [first, second] = pop_two(&mut stack);
                        let kept = first.variables().len() - joint as usize;
                        let (bound, stop) = (&first.variables()[kept..], || settings.is_stopped());
                        first.merge_until(&second, bound, units.ceiling(), &stop)
                    }
                };
                stack.push(table);
                settings.check()?;
            }
            settings.advance(batch.len() as u64);
        }
        let table = stack.pop().expect("a component has a node");
        let terminals = table.variables().to_vec();
        let cuts = read_large_cuts(table.into_values_over(&terminals), units, settings)?;
        Ok(cuts.map(|cuts| CutTable { terminals, cuts }))
    }

    fn one_node<W: Weight>(&self, node: NodeId, units: &Units<W>) -> Table<W> {
        let arcs = self.incidences(node).map(|end| {
            let along = units.weight(end.bounds.upper());
            let against = units.weight(end.bounds.lower()).negated();
            (end.variable, if end.is_outgoing { [against, along] } else { [along, against] })
        });
        Table::one_node(arcs, units.ceiling())
    }
}

fn pop_two<T>(stack: &mut Vec<T>) -> [T; 2] {
    [(); 2].map(|()| stack.pop().expect("a merge comes after both its pieces"))
}
