//! Gathering arcs into edges, so that two arcs that join the same nodes mostly become one.

use portflow_number::scaled::Weight;

/// How many of a node's latest edges are tried. A grid in three dimensions needs three, and more would slow a hub.
const TRIED: usize = 3;

/// Edges, each from its lower end to its higher.
pub(crate) struct Links<W> {
    ends: Vec<[u32; 2]>,
    capacities: Vec<[W; 2]>,
    /// For each node, one more than the last one-way edge of which it is the lower end.
    latest: Vec<u32>,
    /// The same for each edge, of the one before it.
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

    /// Adds an arc with its capacities upwards and downwards.
    #[inline(always)]
    pub(crate) fn add(&mut self, low: usize, high: usize, capacities: [W; 2], ceiling: &W) {
        // A two-way line seldom has a twin, and looking for one would miss the cache.
        if capacities[0].least(&capacities[1]) == W::ZERO {
            let mut next = self.latest[low];
            for _ in 0..TRIED {
                let Some(edge) = (next as usize).checked_sub(1) else { break };
                if self.ends[edge][1] == high as u32 {
                    for (own, more) in self.capacities[edge].iter_mut().zip(&capacities) {
                        *own = own.plus(more).least(ceiling);
                    }
                    return;
                }
                next = self.earlier[edge];
            }
            let edge = self.ends.len();
            self.earlier[edge] = std::mem::replace(&mut self.latest[low], edge as u32 + 1);
        }
        self.ends.push([low as u32, high as u32]);
        self.capacities.push(capacities);
    }

    /// The ends and the capacities of each edge.
    pub(crate) fn into_edges(self) -> (Vec<[u32; 2]>, Vec<[W; 2]>) {
        (self.ends, self.capacities)
    }
}
