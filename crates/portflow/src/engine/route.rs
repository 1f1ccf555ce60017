//! Pricing the ways to solve a problem, and taking the cheapest.
//!
//! Each planner gets the price of the best way so far as its budget, and gives up on passing it. Prices are rough
//! nanoseconds; only their ratios matter.

use std::borrow::Cow;

use portflow_graph::Adjacency;
use portflow_number::Amount;
use portflow_number::scaled::{Units, Weight, Width};
use portflow_schedule::elimination::{Budget, MergeTree, Sweep};
use tracing::{debug, debug_span};

use super::shrink::shrink;
use super::{Core, Job};
use crate::{Engine, Error};

/// Table entries that the kernels visit in a nanosecond.
const ENTRIES_PER_NANOSECOND: u64 = 3;
/// Below this many edges, shrinking before a full typing costs too little to be worth avoiding.
const SWEEP_UNSHRUNK_FROM: usize = 1 << 12;
/// From this many edges, the long paths of a thin network make even one solve dearer than a fairly wide sweep.
const LONG_FROM: usize = 1 << 15;
/// How many visits to each edge a single max-flow solve may take before tables are considered.
const PATIENCE: u64 = 400;

#[derive(Debug)]
pub(crate) enum Route<'a, W> {
    /// Shrinking already showed that there is no flow.
    Infeasible,
    Sweep(Cow<'a, Sweep>, Core<'a, W>),
    Merges(MergeTree, Core<'a, W>),
    /// If `patience` runs out, the problem is shrunk and priced again.
    Flows {
        core: Core<'a, W>,
        symmetric: bool,
        patience: u64,
    },
}

/// The bytes of one table entry. A big integer is counted at a few words.
pub(crate) fn entry_bytes(width: Width) -> u64 {
    width.bits().map_or(96, |bits| u64::from(bits / 8))
}

/// The most variables that a table may have within `bytes`, given that a merge holds about four tables.
pub(crate) fn widest_table(bytes: u64, width: Width) -> u32 {
    (bytes / (4 * entry_bytes(width))).max(1).ilog2()
}

/// What max-flow solves cost on a shrunk problem.
pub(crate) fn flows_nanoseconds(edges: usize, terminals: usize, symmetric: bool) -> u64 {
    let (edges, sets) =
        (edges as u64, 1_u64 << (terminals - usize::from(symmetric && terminals > 0)));
    // A long, thin network makes every path long: the cold solves' price grows faster than its size.
    let cold = terminals.max(1) as u64 * edges * (10 + edges.isqrt() / 4);
    // The share of sets that need a solve of their own falls as the sets grow in number.
    cold + 100 * edges * sets.isqrt() + 100 * sets
}

impl Job<'_> {
    /// A sweep of the problem as it stands, if that is clearly the way to go. Trying costs little where it is not.
    pub(crate) fn quick_sweep(&self) -> Option<&Sweep> {
        let plan = || {
            let (edges, terminals) = (self.problem.ends.len(), self.problem.terminals.len());
            if self.solver.engine == Engine::Flows || (terminals > 2 && edges < SWEEP_UNSHRUNK_FROM)
            {
                return None;
            }
            let per_edge: u64 = if edges >= LONG_FROM {
                1 << (10 + terminals.min(6))
            } else {
                1 << (6 + terminals.min(6))
            };
            let widest = widest_table(self.solver.memory_limit, Width::Big);
            let adjacency = self.adjacency();
            let _span = debug_span!("plan", by = "sweep").entered();
            Sweep::from_terminal(adjacency, terminals, Budget::new(widest, per_edge * edges as u64))
        };
        self.sweep.get_or_init(plan).as_ref()
    }

    /// Refuses a problem whose final table alone is past the memory limit.
    pub(crate) fn reserve_result(&self, width: Width) -> Result<(), Error> {
        let bytes = size_of::<Amount>() as u64 + 2 * entry_bytes(width);
        self.solver.reserve(bytes << self.problem.terminals.len())
    }

    pub(crate) fn route<W: Weight>(&self, units: &Units<W>) -> Result<Route<'_, W>, Error> {
        self.reserve_result(W::WIDTH)?;
        let core = Core::new(self.problem, units);
        if let Some(sweep) = self.quick_sweep() {
            return Ok(Route::Sweep(Cow::Borrowed(sweep), core));
        }
        if core.terminals > 2 || self.solver.engine == Engine::Tables {
            return self.route_after_shrinking(&core);
        }
        // One solve is usually over before the network could be shrunk.
        let patience = if self.solver.engine == Engine::Flows {
            u64::MAX
        } else {
            PATIENCE * core.ends.len() as u64
        };
        Ok(Route::Flows { symmetric: core.is_symmetric(), core, patience })
    }

    pub(super) fn route_after_shrinking<W: Weight>(
        &self,
        core: &Core<'_, W>,
    ) -> Result<Route<'static, W>, Error> {
        let symmetric = core.is_symmetric();
        let Some(core) = shrink(core) else { return Ok(Route::Infeasible) };
        let (nodes, terminals, edges) = (core.nodes, core.terminals, core.ends.len());
        debug!(nodes = nodes - terminals, edges, "shrunk");

        let widest = widest_table(self.solver.memory_limit, W::WIDTH);
        let speed = ENTRIES_PER_NANOSECOND * entry_bytes(Width::I32);
        let work = match self.solver.engine {
            Engine::Flows => return Ok(Route::Flows { core, symmetric, patience: u64::MAX }),
            Engine::Tables => u64::MAX,
            _ => {
                flows_nanoseconds(edges, terminals, symmetric).saturating_mul(speed)
                    / entry_bytes(W::WIDTH)
            }
        };
        let _span = debug_span!("plan", by = "elimination").entered();
        let tree =
            MergeTree::by_min_degree(nodes, terminals, &core.ends, Budget::new(widest, work));
        let budget = Budget::new(widest, tree.as_ref().map_or(work, |tree| tree.price().work()));
        let sweep = Sweep::from_far_end(&Adjacency::new(nodes, &core.ends), terminals, budget);
        match (sweep, tree) {
            (Some(sweep), _) => Ok(Route::Sweep(Cow::Owned(sweep), core)),
            (None, Some(tree)) => Ok(Route::Merges(tree, core)),
            (None, None) if self.solver.engine == Engine::Tables => {
                let needed = (4 * entry_bytes(W::WIDTH)).saturating_mul(2 << widest.min(40));
                Err(Error::OutOfMemory { needed, limit: self.solver.memory_limit })
            }
            (None, None) => Ok(Route::Flows { core, symmetric, patience: u64::MAX }),
        }
    }
}
