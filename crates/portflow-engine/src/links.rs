//! Gathering arcs into edges, so that two arcs that join the same nodes mostly become one.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

/// How many of a node's latest edges are tried. A grid in three dimensions needs three, and more would slow a hub.
const TRIED: usize = 3;

/// With this many arcs for each node, a twin that is not the very last edge is seldom among those few.
const DENSE: usize = 32;

/// Edges, each from its lower end to its higher.
pub(crate) struct Links<W> {
    ends: Vec<[u32; 2]>,
    capacities: Vec<[W; 2]>,
    /// For each node, one more than the last one-way edge of which it is the lower end.
    latest: Vec<u32>,
    /// The same for each edge, of the one before it. It is empty where only the last edge is tried.
    earlier: Vec<u32>,
}

impl<W: Weight> Links<W> {
    /// With room for so many arcs.
    pub(crate) fn new(nodes: usize, arcs: usize) -> Self {
        Self {
            ends: Vec::with_capacity(arcs),
            capacities: Vec::with_capacity(arcs),
            latest: vec![0; nodes],
            earlier: vec![0; arcs],
        }
    }

    /// The same, but on a dense network it may leave more twins apart, which is quicker.
    pub(crate) fn for_one_solve(nodes: usize, arcs: usize) -> Self {
        let mut links = Self::new(nodes, if arcs > DENSE * nodes { 0 } else { arcs });
        links.ends.reserve_exact(arcs);
        links.capacities.reserve_exact(arcs);
        links
    }

    /// Adds an arc between two different nodes, with its capacities forwards and backwards.
    #[inline(always)]
    pub(crate) fn add(&mut self, from: usize, to: usize, [on, back]: [W; 2], ceiling: &W) {
        let (low, high, swap) = (from.min(to), from.max(to), back.minus(&on).when(from > to));
        let capacities = [on.plus(&swap), back.minus(&swap)];
        if self.earlier.is_empty() {
            if self.ends.last() == Some(&[low as u32, high as u32]) {
                return self.widen(self.ends.len() - 1, &capacities, ceiling);
            }
        } else if capacities[0].least(&capacities[1]) == W::ZERO {
            // Only one-way arcs get here. A two-way line seldom has a twin, and looking for one would miss the cache.
            let mut next = self.latest[low];
            for _ in 0..TRIED {
                let Some(edge) = (next as usize).checked_sub(1) else { break };
                if self.ends[edge][1] == high as u32 {
                    return self.widen(edge, &capacities, ceiling);
                }
                next = self.earlier[edge];
            }
            let edge = self.ends.len();
            self.earlier[edge] = std::mem::replace(&mut self.latest[low], edge as u32 + 1);
        }
        self.ends.push([low as u32, high as u32]);
        self.capacities.push(capacities);
    }

    #[inline(always)]
    fn widen(&mut self, edge: usize, capacities: &[W; 2], ceiling: &W) {
        for (own, more) in self.capacities[edge].iter_mut().zip(capacities) {
            *own = own.plus(more).least(ceiling);
        }
    }

    /// The ends and the capacities of each edge.
    pub(crate) fn into_edges(self) -> (Vec<[u32; 2]>, Vec<[W; 2]>) {
        (self.ends, self.capacities)
    }
}

/// Makes one node of those that edges at the `ceiling` both ways connect, and gives the node that stands for each. No
/// finite cut parts them, and a search would cross them again for every path.
pub(crate) fn merge_rigid<W: Weight>(
    nodes: usize,
    ends: &mut Vec<[u32; 2]>,
    capacities: &mut Vec<[W; 2]>,
    ceiling: &W,
) -> Vec<u32> {
    let edges = ends.iter().zip(&*capacities);
    let rigid = edges.filter(|(_, ways)| ways.iter().all(|most| most >= ceiling));
    let rigid = Adjacency::new(nodes, &rigid.map(|(ends, _)| *ends).collect::<Vec<_>>());
    let (mut heirs, mut pending): (Vec<u32>, _) = ((0..nodes as u32).collect(), Vec::new());
    if rigid.edge_count() == 0 {
        return heirs;
    }
    for first in 0..nodes {
        pending.extend((heirs[first] as usize == first).then_some(first));
        while let Some(node) = pending.pop() {
            for next in rigid.leaving(node).iter().map(|half| half.head()) {
                if heirs[next] as usize != first {
                    heirs[next] = first as u32;
                    pending.push(next);
                }
            }
        }
    }

    let moved = ends.drain(..).zip(capacities.drain(..)).map(|(ends, [up, down])| {
        let [low, high] = ends.map(|end| heirs[end as usize]);
        if low < high { ([low, high], [up, down]) } else { ([high, low], [down, up]) }
    });
    let mut edges: Vec<_> = moved.filter(|([low, high], _)| low != high).collect();
    edges.sort_unstable_by_key(|(ends, _)| *ends);
    edges.dedup_by(|next, kept| {
        let is_parallel = next.0 == kept.0;
        if is_parallel {
            kept.1 = [0, 1].map(|way| kept.1[way].plus(&next.1[way]).least(ceiling));
        }
        is_parallel
    });
    (*ends, *capacities) = edges.into_iter().unzip();
    heirs
}
