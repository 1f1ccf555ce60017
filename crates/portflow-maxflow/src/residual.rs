//! The residual network, and routing flow through it.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::boykov_kolmogorov::{BoykovKolmogorov, Limits};
use crate::bulk::Preflow;
use crate::room::augment;
use crate::search::{Found, PathSearch, Side};
use crate::stop::{Allowance, Spent, Stop, Watch};

/// A cold solve that single paths have not ended within this many scans of the graph is cheaper in bulk.
pub(crate) const COLD_SCANS: u64 = 2;
/// Below this many edge visits, setting up a bulk method costs more than it can save.
const LEAST_SEARCH: u64 = 4096;
/// More paths are a sign of a wide cut, where one path at a time is hopeless.
pub(crate) const FEW_PATHS: u64 = 64;
/// Each path past those few takes one part in this many of a scan from the search's allowance.
const PATHS_PER_SCAN: u64 = 16;
/// A debug build checks each routing on a graph with up to this many edges.
const CHECKED_UP_TO: usize = 256;

/// A feasible flow, kept as the room left on each half-edge.
///
/// The graph's last nodes are *terminals*: flow need not be conserved there.
#[derive(Debug, Clone)]
pub struct Residual<W> {
    pub(crate) graph: Adjacency,
    pub(crate) room: Vec<W>,
    /// What each terminal sent out in the first feasible flow.
    pub(crate) first_outflows: Vec<W>,
    pub(crate) search: PathSearch,
    /// Whether the caller has left the flow as it was found.
    pub(crate) is_first_flow: bool,
    pub(crate) stop: Stop,
}

/// How a routing should go.
pub(crate) struct Effort<'a, W> {
    /// Stop once this much has moved.
    pub(crate) enough: Option<W>,
    /// How many scans of the whole graph the path search may take before kept trees, and then a bulk method, take over.
    pub(crate) searches: u64,
    /// How many edge visits a bulk method may take.
    pub(crate) patience: u64,
    /// Only the amount matters, so the residual network may be left holding a preflow.
    pub(crate) value_only: bool,
    /// A reason to stop besides the residual network's own.
    pub(crate) stop: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<W> Default for Effort<'_, W> {
    fn default() -> Self {
        Self {
            enough: None,
            searches: COLD_SCANS,
            patience: u64::MAX,
            value_only: false,
            stop: None,
        }
    }
}

impl<'a, W> Effort<'a, W> {
    /// Whether to stop, for either reason.
    pub(crate) fn stopper(&self, own: Stop) -> impl Fn() -> bool + Sync + use<'a, W> {
        let other = self.stop;
        move || own.is_due() || other.is_some_and(|is_stopped| is_stopped())
    }
}

/// Why a routing by single paths ended.
pub(crate) enum Ending {
    Enough,
    /// No path is left. This side could not grow, and the search still marks it.
    Closed(Side),
    /// The rest is better moved in bulk.
    TooSlow,
}

impl<W: Weight> Residual<W> {
    /// How much more each edge can carry forwards, and backwards. Its flow is its forward capacity minus its forward room.
    pub fn room(&self) -> &[[W; 2]] {
        self.room.as_chunks().0
    }

    /// Sets the room on an edge, for a caller who accounts for the flow that this implies.
    ///
    /// # Panics
    /// If either amount is negative.
    pub fn set_room(&mut self, edge: usize, room: [W; 2]) {
        assert!(room.iter().all(|room| *room >= W::ZERO), "room is never negative");
        self.is_first_flow = false;
        self.room.as_chunks_mut().0[edge] = room;
    }

    /// Lets `stop` end each later [`route`](Self::route) early. From then on no amount, flow or cut means anything.
    pub fn set_stop(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// Moves as much as possible from nodes with a positive balance to nodes with a negative one, starting from the
    /// present flow. Each balance shrinks towards zero by its share, and the total moved is returned.
    ///
    /// No node may be listed twice, and the positive balances must sum without overflow.
    pub fn route(&mut self, balances: &mut [(u32, W)]) -> W {
        self.is_first_flow = false;
        let Ok(moved) = self.route_with(balances, &Effort::default()) else { return W::ZERO };
        debug_assert!(self.is_maximal(balances), "a path is left after routing");
        moved
    }

    /// Whether no more could move, on a graph that is small enough to check after every routing.
    fn is_maximal(&self, balances: &[(u32, W)]) -> bool {
        if self.graph.edge_count() > CHECKED_UP_TO {
            return true;
        }
        let sources = balances.iter().filter(|(_, left)| *left > W::ZERO).map(|&(node, _)| node);
        let reached = self.reachable_from(sources);
        balances.iter().all(|(node, left)| *left >= W::ZERO || !reached[*node as usize])
    }

    /// Routes by breadth-first search, and then in bulk.
    pub(crate) fn route_with(
        &mut self,
        balances: &mut [(u32, W)],
        effort: &Effort<'_, W>,
    ) -> Result<W, Spent> {
        Ok(match self.route_by_search(balances, effort)? {
            (moved, Ending::TooSlow) => moved.plus(&self.route_in_bulk(balances, effort)?),
            (moved, _) => moved,
        })
    }

    /// Fills the paths that breadth-first search finds, while that is quick.
    pub(crate) fn route_by_search(
        &mut self,
        balances: &mut [(u32, W)],
        effort: &Effort<'_, W>,
    ) -> Result<(W, Ending), Spent> {
        let find = |Self { search, graph, room, .. }: &mut Self, balances: &[(u32, W)], _: &W| {
            search.find(graph, room, balances)
        };
        self.route_by_paths(balances, effort, find, |_, _| {})
    }

    /// Fills the paths that `find` finds, and shows each to `on_path` with the positions of its ends in `balances`. Where
    /// the effort says what is enough, `find` is told how wide a path to hope for.
    pub(crate) fn route_by_paths(
        &mut self,
        balances: &mut [(u32, W)],
        effort: &Effort<'_, W>,
        mut find: impl FnMut(&mut Self, &[(u32, W)], &W) -> Found,
        mut on_path: impl FnMut([usize; 2], &[u32]),
    ) -> Result<(W, Ending), Spent> {
        let scan = 2 * self.graph.edge_count() as u64;
        let mut limit = self.search.work + effort.searches * scan + LEAST_SEARCH;
        let is_stopped = effort.stopper(self.stop.clone());
        let mut watch = Watch::new(&is_stopped, self.search.work);
        let (mut moved, mut paths) = (W::ZERO, 0_u64);
        let mut widest = effort.enough.clone().unwrap_or(W::ZERO);
        while effort.enough.as_ref().is_none_or(|enough| moved < *enough) {
            watch.check(self.search.work)?;
            if self.search.work > limit {
                return Ok((moved, Ending::TooSlow));
            }
            let wanted = effort.enough.as_ref().map_or(W::ZERO, |enough| enough.minus(&moved));
            let ends = match find(self, balances, &wanted.least(&widest)) {
                Found::Closed(side) => return Ok((moved, Ending::Closed(side))),
                Found::Path(ends) => ends,
            };
            // The widest paths come first, so the next is seldom wider than this.
            widest = augment(&mut self.room, self.search.path(), balances, ends);
            moved = moved.plus(&widest);
            on_path(ends, self.search.path());
            paths += 1;
            if paths > FEW_PATHS {
                limit = limit.saturating_sub(scan / PATHS_PER_SCAN);
            }
        }
        Ok((moved, Ending::Enough))
    }

    /// Routes all that can move, where that takes many paths.
    pub(crate) fn route_in_bulk(
        &mut self,
        balances: &mut [(u32, W)],
        effort: &Effort<'_, W>,
    ) -> Result<W, Spent> {
        let is_stopped = effort.stopper(self.stop.clone());
        let watch = Watch::new(&is_stopped, 0);
        let Self { graph, room, .. } = self;
        let sources = balances.iter().filter(|(_, balance)| *balance > W::ZERO).count();
        let sinks = balances.iter().filter(|(_, balance)| *balance < W::ZERO).count();
        let mut moved = W::ZERO;
        if (sources.min(sinks) as u64) < FEW_PATHS {
            let is_done;
            (moved, is_done) =
                BoykovKolmogorov::new(graph, room, balances).run(Limits::FEW_PATHS, watch)?;
            if is_done {
                return Ok(moved);
            }
        }
        let excess = &mut vec![W::ZERO; graph.node_count()];
        let allowance = Allowance::new(watch, effort.patience);
        let rest = Preflow { graph, room, excess, allowance }.route(balances, effort.value_only)?;
        Ok(moved.plus(&rest))
    }

    /// For each node, whether more flow could reach it from one of `nodes`. After a maximum flow, that is the smallest
    /// source side of a minimum cut.
    pub fn reachable_from(&self, nodes: impl IntoIterator<Item = u32>) -> Vec<bool> {
        self.closure(nodes, Side::Source)
    }

    /// For each node, whether more flow could go from it to one of `nodes`.
    pub fn reaching(&self, nodes: impl IntoIterator<Item = u32>) -> Vec<bool> {
        self.closure(nodes, Side::Sink)
    }

    fn closure(&self, nodes: impl IntoIterator<Item = u32>, side: Side) -> Vec<bool> {
        let mut seen = vec![false; self.graph.node_count()];
        let mut queue: Vec<u32> = nodes.into_iter().collect();
        queue.iter().for_each(|&node| seen[node as usize] = true);
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for half in self.graph.leaving(node as usize) {
                if !seen[half.head()] && self.room[half.id() ^ side as usize] > W::ZERO {
                    seen[half.head()] = true;
                    queue.push(half.head() as u32);
                }
            }
        }
        seen
    }
}
