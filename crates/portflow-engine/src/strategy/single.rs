//! The choices for one range that is taken straight from the network.

use portflow_graph::{Adjacency, Network};
use portflow_number::scaled::Weight;
use portflow_schedule::elimination::Sweep;

use super::{Engine, LONG_FROM, PATIENCE};
use crate::Settings;
use crate::memory::merging_bytes;

/// Two tables over this many nodes still fit the first-level cache.
pub(crate) const WIDEST_BAND: usize = 12;
/// The entries for each arc at which sliding along a band ties with a solve: on a short network, and a long one.
const BAND_WORK: [usize; 2] = [1 << 8, 1 << 12];
/// With more places in its diagonals for each arc, a band is mostly empty, and larger than an index.
const PLACES_PER_ARC: usize = 3;
/// Where one node in this many meets a terminal, paths are short, and no sweep beats a solve.
const CROWDED: usize = 8;
/// This many nodes at the terminals are few on any network.
const FEW: usize = 64;

/// Up to this width, running a sweep takes less time than planning one.
const CHEAP_WIDTH: u32 = 7;

/// Whether to run a sweep that is planned already, though the short way may find a leaner one.
pub(crate) fn is_cheaper_than_planning(sweep: &Sweep) -> bool {
    sweep.price().width() <= CHEAP_WIDTH
}

/// Whether the engine lets a range skip the general way, which has every kind of table.
pub(crate) fn folds(settings: &Settings) -> bool {
    matches!(settings.engine, Engine::Auto | Engine::Flows)
}

/// Whether to slide a table along the nodes in their own order. Bit `i` of `spans` is set if arcs join nodes `i` apart.
pub(crate) fn suits_band(settings: &Settings, network: &Network, spans: u32) -> bool {
    let (width, arcs) = (spans.checked_ilog2().unwrap_or(0), network.arc_count() as u64);
    let places = u64::from(spans.count_ones()) * network.node_count() as u64;
    settings.engine == Engine::Auto
        && width as usize <= WIDEST_BAND
        && places <= PLACES_PER_ARC as u64 * arcs
        && places << width <= BAND_WORK[usize::from(arcs >= LONG_FROM as u64)] as u64 * arcs
        && merging_bytes(width, size_of::<i64>() as u64) <= settings.room()
}

/// Whether so few `openings` among the `nodes` meet a terminal that a sweep is worth planning.
pub(crate) fn has_few_openings(settings: &Settings, openings: usize, nodes: usize) -> bool {
    settings.engine != Engine::Flows && openings <= FEW.max(nodes / CROWDED)
}

/// How many edge visits one solve may take before the network is shrunk and priced.
pub(crate) fn patience(settings: &Settings, edges: usize) -> u64 {
    if settings.engine == Engine::Flows { u64::MAX } else { PATIENCE * edges as u64 }
}

impl Settings {
    /// A sweep between the graph's last two nodes, if that is clearly the way to go.
    pub(crate) fn sweep_for_one_flow<W: Weight>(&self, graph: &Adjacency) -> Option<Sweep> {
        let fits = |sweep: &Sweep| {
            merging_bytes(sweep.price().width(), size_of::<W>() as u64) <= self.room()
        };
        super::clear_sweep(graph, 2).filter(fits)
    }
}
