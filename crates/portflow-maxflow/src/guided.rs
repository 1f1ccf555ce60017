//! Best-first search for one augmenting path, for when the same terminals are joined again and again.
//!
//! Each end heads for the other by a map of distances made once, so a search costs little more than its path. Edges with
//! little room are put off for as long as possible, so that few paths are needed.

use portflow_graph::{Adjacency, HalfEdge};
use portflow_number::scaled::Weight;

use crate::Residual;
use crate::search::{Found, PathSearch, Side};

const NONE: u32 = u32::MAX;
/// Distances are squeezed into a byte, so that a map stays in the cache.
const RANKS: usize = 256;

/// What tells a search which way to go. A wrong distance costs only time.
pub(crate) trait Compass {
    /// About how far each node is from `target`, the node at this position in the balances.
    fn towards(&self, position: usize, target: u32) -> impl Fn(u32) -> u8;
}

/// A map of [`distances`] for each balance.
impl Compass for [Vec<u8>] {
    #[inline(always)]
    fn towards(&self, position: usize, _: u32) -> impl Fn(u32) -> u8 {
        let map = &self[position][..];
        move |node| map[node as usize]
    }
}

/// How far each node is from `target`, ignoring capacities, squeezed into a byte.
pub(crate) fn distances(graph: &Adjacency, target: u32) -> Vec<u8> {
    let (mut steps, mut queue) = (vec![NONE; graph.node_count()], Vec::new());
    let farthest = count_steps(graph, target, &mut steps, &mut queue);
    let shift = (farthest >> 8).checked_ilog2().map_or(0, |bits| bits + 1);
    steps.into_iter().map(|steps| (steps >> shift) as u8).collect()
}

/// Counts the edges from `start` to the nodes whose `steps` are `u32::MAX`, lists those in `queue`, and gives the most.
pub(crate) fn count_steps(
    graph: &Adjacency,
    start: u32,
    steps: &mut [u32],
    queue: &mut Vec<u32>,
) -> u32 {
    queue.clear();
    queue.reserve(steps.len());
    queue.push(start);
    steps[start as usize] = 0;
    let (mut next, mut farthest) = (0, 0);
    while let Some(&node) = queue.get(next) {
        (next, farthest) = (next + 1, steps[node as usize]);
        for half in graph.leaving(node as usize) {
            if steps[half.head()] == NONE {
                steps[half.head()] = farthest + 1;
                queue.push(half.head() as u32);
            }
        }
    }
    farthest
}

/// The nodes that one end has reached and not yet explored, by their distance to the other end.
#[derive(Debug, Clone)]
struct Front {
    firsts: [u32; RANKS],
    /// No list below this one has a node.
    nearest: usize,
    /// Each node with the next entry of its list.
    entries: Vec<[u32; 2]>,
    put_off: Vec<(u32, HalfEdge)>,
}

impl Front {
    #[inline]
    fn push(&mut self, node: u32, distance: u8) {
        let first = &mut self.firsts[usize::from(distance)];
        self.entries.push([node, std::mem::replace(first, self.entries.len() as u32)]);
        self.nearest = self.nearest.min(distance.into());
    }

    #[inline]
    fn pop(&mut self) -> Option<u32> {
        while *self.firsts.get(self.nearest)? == NONE {
            self.nearest += 1;
        }
        let [node, next] = self.entries[self.firsts[self.nearest] as usize];
        self.firsts[self.nearest] = next;
        Some(node)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Guide {
    fronts: [Front; 2],
    retried: Vec<(u32, HalfEdge)>,
}

impl Guide {
    pub(crate) fn new() -> Self {
        let front = Front {
            firsts: [NONE; RANKS],
            nearest: RANKS,
            entries: Vec::new(),
            put_off: Vec::new(),
        };
        Self { fronts: [front.clone(), front], retried: Vec::new() }
    }

    /// Finds a path as [`PathSearch::find`] does, preferring one with room for nearly all that is `wanted`.
    pub(crate) fn find<W: Weight>(
        &mut self,
        compass: &(impl Compass + ?Sized),
        Residual { search, graph, room, .. }: &mut Residual<W>,
        balances: &[(u32, W)],
        wanted: &W,
    ) -> Found {
        search.start(graph.node_count(), balances);
        let mut ends = [0, 1].map(|side| {
            let size = |balance: &W| if side == 0 { balance.clone() } else { balance.negated() };
            let sizes = balances
                .iter()
                .enumerate()
                .map(|(position, (_, balance))| (size(balance), position));
            sizes.max().unwrap_or((W::ZERO, 0))
        });
        let mut thin = a_little_under(&wanted.least(&ends[0].0).least(&ends[1].0));
        ends.reverse();
        let maps = ends.map(|(_, position)| compass.towards(position, balances[position].0));
        for (side, front) in self.fronts.iter_mut().enumerate() {
            front.firsts[front.nearest..].fill(NONE);
            front.nearest = RANKS;
            front.entries.clear();
            front.put_off.clear();
            search.roots(side).iter().for_each(|&root| front.push(root, maps[side](root)));
        }
        loop {
            for side in [Side::Source, Side::Sink] {
                let (front, map) = (&mut self.fronts[side as usize], &maps[side as usize]);
                if let Some(node) = front.pop() {
                    let halves = graph.leaving(node as usize);
                    search.work += halves.len() as u64;
                    for &half in halves {
                        if let Some(found) =
                            front.follow(search, (node, half), side, room, &thin, map)
                        {
                            return found;
                        }
                    }
                    continue;
                }
                // This end is hemmed in by thin edges: settle for about the widest of them.
                front.put_off.retain(|(_, half)| !search.reached(half.head() as u32, side));
                let widest =
                    front.put_off.iter().map(|(_, half)| &room[half.id() ^ side as usize]).max();
                let Some(widest) = widest else { return Found::Closed(side) };
                thin = thin.least(&a_little_under(widest));
                std::mem::swap(&mut front.put_off, &mut self.retried);
                for edge in self.retried.drain(..) {
                    if let Some(found) = front.follow(search, edge, side, room, &thin, map) {
                        return found;
                    }
                }
            }
        }
    }
}

/// Fifteen sixteenths of a positive amount, or half of one that is too small for that.
#[inline]
fn a_little_under<W: Weight>(amount: &W) -> W {
    let margin = amount.halved().halved().halved().halved();
    if margin == W::ZERO { amount.halved() } else { amount.minus(&margin) }
}

impl Front {
    #[inline(always)]
    fn follow<W: Weight>(
        &mut self,
        search: &mut PathSearch,
        (node, half): (u32, HalfEdge),
        side: Side,
        room: &[W],
        thin: &W,
        map: &impl Fn(u32) -> u8,
    ) -> Option<Found> {
        let (head, used) = (half.head() as u32, half.id() ^ side as usize);
        if search.reached(head, side) {
            return None;
        }
        if room[used] <= *thin {
            self.put_off.extend((room[used] > W::ZERO).then_some((node, half)));
            return None;
        }
        let found = search.step(side, node, used as u32, head);
        if found.is_none() {
            self.push(head, map(head));
        }
        found
    }
}
