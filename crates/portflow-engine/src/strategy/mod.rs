//! The one place that chooses how to compute: it prices the ways, and takes the cheapest that the engine allows.
//!
//! Each planner gets the price of the best way so far as its budget, and gives up on passing it. Prices are rough
//! nanoseconds; only their ratios matter.

mod mixed;
pub(crate) mod single;

use std::borrow::Cow;
use std::fmt;

use portflow_graph::Adjacency;
use portflow_number::scaled::{Units, Weight};
use portflow_schedule::elimination::{Budget, MergeTree, Price, Sweep};
use tracing::{debug, debug_span};

pub(crate) use self::mixed::{
    cheap_merges, for_glued, isolation_before_cuts, isolation_before_solves, merges_among_tables,
};
use crate::compact::shrink;
use crate::memory::{finishing_bytes, merging_bytes, widest_table};
use crate::tables::sweep;
use crate::{Core, Error, Job, Settings};

/// Bytes of table entries that the kernels visit in a nanosecond.
const BYTES_PER_NANOSECOND: u64 = 12;
/// Below this many edges, shrinking before a full typing costs too little to be worth avoiding.
const SWEEP_UNSHRUNK_FROM: usize = 1 << 12;
/// From this many edges, the long paths of a thin network make even one solve dearer than a fairly wide sweep.
const LONG_FROM: usize = 1 << 15;
/// The entries for each edge at which a sweep without terminals ties with solves: on a short network, and a long one.
const SWEEP_WORK: [u64; 2] = [1 << 6, 1 << 10];
/// Up to this many, each terminal doubles the price of solves as it does a sweep's. Past it, solves skip most sets.
const DOUBLING_TERMINALS: usize = 6;
/// How many visits to each edge a single max-flow solve may take before tables are considered.
const PATIENCE: u64 = 400;
/// A tree of tables that follows edits may always be this wide: its merges take microseconds.
const KEPT_WIDTH: u32 = 12;
/// Vector kernels visit about 2 to this power of entries while a repair visits one edge.
const ENTRY_BITS_PER_EDGE: u32 = 4;
/// The most entries for each edge that filling a kept tree may take: a few microseconds, as a solve does.
const KEPT_WORK: u64 = 1 << 13;
/// A kept tree with fewer entries for each edge is too cheap to be worth planning another.
const KEPT_CHEAP: u64 = 1 << 10;
/// From this many edges, planning a second kept tree costs more than it could save.
const ONE_KEPT_PLAN_FROM: u64 = 1 << 16;
/// From this many edges, repairing a loss along a narrow network can be slower than a path of tables.
const LOSSES_BY_TABLES_FROM: usize = 1 << 13;
/// The same on a network that a sweep of `THIN_WIDTH` covers, where nearly every repair runs the whole length.
const THIN_LOSSES_FROM: usize = 1 << 8;
const THIN_WIDTH: u32 = 7;

/// A way to compute cut values. All give the same answers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Prices the others for each component, and takes the cheapest. Width is never a reason to refuse.
    #[default]
    Auto,
    /// Tables indexed by boundary nodes: linear time on narrow networks.
    Tables,
    /// Max-flow solves on one residual network, each repairing the last: for wide networks.
    Flows,
    /// The paper's algorithm, for planar networks: see the `paper` module.
    Paper,
}

/// Writes `auto`, `tables`, `flows` or `paper`.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Tables => "tables",
            Self::Flows => "flows",
            Self::Paper => "paper",
        })
    }
}

/// How some work is to be done. Every planner gives one, and a [`Plan`](crate::Plan) describes them to a user.
#[derive(Debug)]
pub(crate) enum Method<'a> {
    /// Shrinking already showed that there is no flow.
    Infeasible,
    Sweep(Cow<'a, Sweep>),
    Merges(MergeTree),
    /// If `patience` runs out, the problem is shrunk and priced again.
    Flows {
        symmetric: bool,
        patience: u64,
    },
}

impl Method<'_> {
    fn flows(symmetric: bool) -> Self {
        Self::Flows { symmetric, patience: u64::MAX }
    }

    pub(crate) fn into_owned(self) -> Method<'static> {
        match self {
            Self::Infeasible => Method::Infeasible,
            Self::Sweep(sweep) => Method::Sweep(Cow::Owned(sweep.into_owned())),
            Self::Merges(tree) => Method::Merges(tree),
            Self::Flows { symmetric, patience } => Method::Flows { symmetric, patience },
        }
    }

    /// What its tables cost, if it has any.
    pub(crate) fn price(&self) -> Option<Price> {
        match self {
            Self::Sweep(sweep) => Some(sweep.price()),
            Self::Merges(tree) => Some(tree.price()),
            Self::Infeasible | Self::Flows { .. } => None,
        }
    }

    /// The most bytes that it holds at once, the result included.
    pub(crate) fn bytes<W: Weight>(&self, terminals: usize, units: &Units<W>) -> u64 {
        let merging = self.price().map(|price| merging_bytes(price.width(), units.weight_bytes()));
        merging.unwrap_or(0).max(finishing_bytes(terminals, units))
    }
}

/// What max-flow solves cost on a shrunk problem.
fn flows_nanoseconds(edges: usize, terminals: usize, symmetric: bool) -> u64 {
    let (edges, sets) =
        (edges as u64, 1_u64 << (terminals - usize::from(symmetric && terminals > 0)));
    // A long, thin network makes every path long: the cold solves' price grows faster than its size.
    let cold = terminals.max(1) as u64 * edges * (10 + edges.isqrt() / 4);
    // The share of sets that need a solve of their own falls as the sets grow in number.
    cold + 100 * edges * sets.isqrt() + 100 * sets
}

impl Settings {
    pub(crate) fn follows_paper(&self) -> bool {
        self.engine == Engine::Paper
    }

    /// What tables may cost where solves would take `nanoseconds`, unless the engine rules tables out.
    fn table_budget(&self, nanoseconds: u64, entry_bytes: u64) -> Option<(u32, u64)> {
        let work = match self.engine {
            Engine::Flows => return None,
            Engine::Tables => u64::MAX,
            _ => nanoseconds.saturating_mul(BYTES_PER_NANOSECOND) / entry_bytes,
        };
        Some((widest_table(self.room(), entry_bytes), work))
    }

    /// Solves, where no plan of tables was found. If only tables will do, that is a refusal.
    fn without_tables(&self, symmetric: bool, entry_bytes: u64) -> Result<Method<'static>, Error> {
        if self.engine != Engine::Tables {
            return Ok(Method::flows(symmetric));
        }
        let too_wide = widest_table(self.room(), entry_bytes).min(Budget::MAX_WIDTH) + 1;
        let needed = merging_bytes(too_wide, entry_bytes);
        Err(Error::OutOfMemory { needed, limit: self.memory_limit })
    }
}

/// Shrinks a problem, and gives what is left with the cheapest way to its cuts.
pub(crate) fn after_shrinking<W: Weight>(
    core: &Core<'_, W>,
    units: &Units<W>,
    settings: &Settings,
) -> Result<(Method<'static>, Core<'static, W>), Error> {
    let symmetric = core.is_symmetric();
    let Some(core) = shrink(core) else { return Ok((Method::Infeasible, core.terminals_alone())) };
    debug!(nodes = core.inner(), edges = core.ends.len(), "shrunk");
    let method = match tables_for_shrunk(&core, symmetric, units, settings) {
        Some(method) => method,
        None => settings.without_tables(symmetric, units.weight_bytes())?,
    };
    Ok((method, core))
}

/// The cheapest tables for the cuts of a shrunk problem, if any beat solves.
fn tables_for_shrunk<W: Weight>(
    core: &Core<'_, W>,
    symmetric: bool,
    units: &Units<W>,
    settings: &Settings,
) -> Option<Method<'static>> {
    let (nodes, terminals) = (core.nodes, core.terminals);
    let solving = flows_nanoseconds(core.ends.len(), terminals, symmetric);
    let (widest, work) = settings.table_budget(solving, units.weight_bytes())?;
    let _span = debug_span!("plan", by = "elimination").entered();
    let tree = MergeTree::by_min_degree(nodes, terminals, &core.ends, Budget::new(widest, work));
    let budget = Budget::new(widest, tree.as_ref().map_or(work, |tree| tree.price().work()));
    let sweep = Sweep::from_far_end(&Adjacency::new(nodes, &core.ends), terminals, budget);
    sweep.map(|sweep| Method::Sweep(Cow::Owned(sweep))).or(tree.map(Method::Merges))
}

/// A sweep from the first terminal, if it is cheaper than solves are likely to be.
fn clear_sweep(graph: &Adjacency, terminals: usize) -> Option<Sweep> {
    let _span = debug_span!("plan", by = "sweep").entered();
    let edges = graph.edge_count();
    let per_edge = SWEEP_WORK[usize::from(edges >= LONG_FROM)] << terminals.min(DOUBLING_TERMINALS);
    Sweep::from_terminal(graph, terminals, Budget::new(Budget::MAX_WIDTH, per_edge * edges as u64))
}

impl Job<'_> {
    /// A sweep of the problem as it stands, if that is clearly the way to go. Trying costs little where it is not.
    pub(crate) fn quick_sweep(&self) -> Option<&Sweep> {
        let plan = || {
            let (edges, terminals) = (self.problem.ends.len(), self.problem.terminals.len());
            let is_small_typing = terminals > 2 && edges < SWEEP_UNSHRUNK_FROM;
            if self.settings.engine == Engine::Flows || is_small_typing {
                return None;
            }
            clear_sweep(self.adjacency(), terminals)
        };
        self.sweep.get_or_init(plan).as_ref()
    }

    /// The way to the cut of every set of terminals, and the problem that it runs on.
    pub(crate) fn method_for_cuts<W: Weight>(
        &self,
        units: &Units<W>,
    ) -> Result<(Method<'_>, Core<'_, W>), Error> {
        let (settings, terminals) = (self.settings, self.problem.terminals.len());
        settings.reserve(finishing_bytes(terminals, units))?;
        let core = Core::new(self.problem, units);
        let sweep = self.quick_sweep().map(|sweep| Method::Sweep(Cow::Borrowed(sweep)));
        if let Some(sweep) = sweep.filter(|sweep| sweep.bytes(terminals, units) <= settings.room())
        {
            return Ok((sweep, core));
        }
        if terminals > 2 || settings.engine == Engine::Tables || self.is_slow.get().is_some() {
            return after_shrinking(&core, units, settings);
        }
        // One solve is usually over before the network could be shrunk.
        let patience = single::patience(settings, core.ends.len());
        Ok((Method::Flows { symmetric: core.is_symmetric(), patience }, core))
    }

    /// The way to a flow on each edge, once its value is known: back down tables where the network is narrow.
    pub(crate) fn method_for_flow<W: Weight>(
        &self,
        core: &Core<'_, W>,
        units: &Units<W>,
    ) -> Method<'_> {
        let (bytes, entry_bytes) = (self.settings.room(), units.weight_bytes());
        if let Some(plan) = self.quick_sweep()
            && plan.price().width() <= widest_table(bytes / sweep::tables_held(plan), entry_bytes)
        {
            return Method::Sweep(Cow::Borrowed(plan));
        }
        let pays = match self.settings.engine {
            _ if self.solved_by_flows.get().is_some() => return Method::flows(false),
            Engine::Tables => u64::MAX,
            _ => flows_nanoseconds(core.ends.len(), 2, false),
        };
        // Every table is kept, so the work is also the memory.
        let budget = Budget::new(u32::MAX, pays.min(bytes / entry_bytes));
        let tree = MergeTree::by_min_degree(core.nodes, 2, &core.ends, budget);
        tree.map_or(Method::flows(false), Method::Merges)
    }

    /// The way to follow edits: a balanced tree of tables where the network is narrow, and else repairs of flows.
    pub(crate) fn method_for_edits<W: Weight>(
        &self,
        core: &Core<'_, W>,
        units: &Units<W>,
    ) -> Method<'static> {
        let _span = debug_span!("plan", by = "balancing").entered();
        let edges = core.ends.len() as u64;
        let fits = widest_table(self.settings.room(), units.weight_bytes());
        // No one merge may take longer than a pass over the network, or repairing flows would be quicker.
        let pays = (edges.max(1).ilog2() + ENTRY_BITS_PER_EDGE).max(KEPT_WIDTH);
        let budget = match self.settings.engine {
            Engine::Flows => return Method::flows(false),
            Engine::Tables => Budget::new(fits, u64::MAX),
            _ => Budget::new(fits.min(pays + core.terminals as u32 / 2), edges * KEPT_WORK),
        };
        let sweep = Sweep::from_far_end(self.adjacency(), core.terminals, budget);
        let swept =
            sweep.and_then(|sweep| MergeTree::from_sweep(&sweep, core.nodes, &core.ends, budget));
        let is_enough = swept.as_ref().is_some_and(|tree| {
            edges >= ONE_KEPT_PLAN_FROM || tree.price().work() <= edges * KEPT_CHEAP
        });
        let other = (!is_enough).then(|| {
            MergeTree::by_min_degree(core.nodes, core.terminals, &core.ends, budget)?
                .balanced(&core.ends, budget)
        });
        let best = swept.into_iter().chain(other.flatten()).min_by_key(|tree| tree.price().work());
        best.map_or(Method::flows(false), Method::Merges)
    }

    /// The way to try many losses: as for edits, but on a small, meshed network a repair always wins.
    pub(crate) fn method_for_losses<W: Weight>(
        &self,
        core: &Core<'_, W>,
        units: &Units<W>,
    ) -> Method<'static> {
        let is_thin = || {
            let budget = Budget::new(THIN_WIDTH, u64::MAX);
            core.ends.len() >= THIN_LOSSES_FROM
                && Sweep::from_far_end(self.adjacency(), core.terminals, budget).is_some()
        };
        let is_large = core.ends.len() >= LOSSES_BY_TABLES_FROM;
        if self.settings.engine == Engine::Tables || is_large || is_thin() {
            self.method_for_edits(core, units)
        } else {
            Method::flows(false)
        }
    }
}
