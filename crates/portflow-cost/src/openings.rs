//! The ways in which more could flow beside a cheapest flow, and the shortest way along them between two nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use portflow_engine::Settings;
use portflow_number::Amount;

use crate::detours;
use crate::model::Model;
use crate::ties::Ties;

/// A way for more flow: the other node, the edge, and what a unit costs beyond the prices.
type Opening = (usize, usize, Amount);

pub(crate) struct Openings {
    /// Those that leave each node, and those that enter it.
    lists: [Vec<Vec<Opening>>; 2],
    ties: Ties,
}

/// One side of a search. It is kept from one search to the next, so that each costs only what it touches.
pub(crate) struct Front {
    distances: Vec<Amount>,
    /// The least distance in each group of tied nodes.
    nearest: Vec<Amount>,
    touched: Vec<[usize; 2]>,
    heap: BinaryHeap<Reverse<(Amount, usize)>>,
}

impl Front {
    pub(crate) fn new(nodes: usize) -> Self {
        let far = vec![Amount::INFINITY; nodes];
        Self { distances: far.clone(), nearest: far, touched: Vec::new(), heap: BinaryHeap::new() }
    }

    fn clear(&mut self) {
        for [node, place] in self.touched.drain(..) {
            (self.distances[node], self.nearest[place]) = (Amount::INFINITY, Amount::INFINITY);
        }
        self.heap.clear();
    }

    fn reach(&mut self, node: usize, place: usize, distance: Amount) {
        if distance < self.nearest[place] {
            self.nearest[place] = distance.clone();
        }
        self.distances[node] = distance.clone();
        self.touched.push([node, place]);
        self.heap.push(Reverse((distance, node)));
    }
}

impl Openings {
    pub(crate) fn new(model: &Model<'_>, flows: &[Amount], prices: &[Amount]) -> Self {
        let nodes = model.node_count();
        let mut lists = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
        for (edge, flow) in flows.iter().enumerate() {
            let ([from, to], convex) = model.edge(edge);
            let (rise, [below, above]) = (&prices[to] - &prices[from], convex.slopes_around(flow));
            let ways = [
                above.map(|up| (from, to, up - &rise)),
                below.map(|down| (to, from, &rise - down)),
            ];
            for (tail, head, length) in ways.into_iter().flatten() {
                lists[0][tail].push((head, edge, length.clone()));
                lists[1][head].push((tail, edge, length));
            }
        }
        let free = |list: &Vec<Opening>| {
            list.iter().filter(|it| it.2.is_zero()).map(|it| (it.0, it.1)).collect()
        };
        let free_ways = lists.each_ref().map(|side| side.iter().map(free).collect());
        Self { lists, ties: Ties::new(&free_ways, flows.len()) }
    }

    /// Each edge's detours forwards and backwards, unless the network is too wide.
    pub(crate) fn all_detours(
        &self,
        model: &Model<'_>,
        settings: &Settings,
    ) -> Option<Vec<[Amount; 2]>> {
        let ends = |edge: usize| model.edge(edge).0.map(|end| end as u32);
        let ends: Vec<[u32; 2]> = (0..model.edge_count()).map(ends).collect();
        let mut lengths = vec![[Amount::INFINITY; 2]; ends.len()];
        for (tail, list) in self.lists[0].iter().enumerate() {
            for (_, edge, length) in list {
                lengths[*edge][usize::from(ends[*edge][0] as usize != tail)] = length.clone();
            }
        }
        detours::of_all(model.node_count(), &ends, &lengths, settings)
    }

    /// The length of the shortest way between two nodes that avoids an edge, by Dijkstra's method from both ends, and the
    /// steps that it took.
    pub(crate) fn shortest(
        &self,
        ends: [usize; 2],
        avoided: usize,
        fronts: &mut [Front; 2],
    ) -> (Amount, usize) {
        let place = |node: usize| self.ties.place(node, avoided);
        if place(ends[0]) == place(ends[1]) {
            return (Amount::ZERO, 0);
        }
        for (front, end) in fronts.iter_mut().zip(ends) {
            front.clear();
            front.reach(end, place(end), Amount::ZERO);
        }
        let (mut best, mut work) = (Amount::INFINITY, [0, 0]);
        while let [Some(Reverse(ahead)), Some(Reverse(behind))] =
            fronts.each_ref().map(|front| front.heap.peek())
            && &ahead.0 + &behind.0 < best
        {
            let after = |side: usize, node: usize| work[side] + self.lists[side][node].len();
            let side = usize::from(after(1, behind.1) < after(0, ahead.1));
            let Some(Reverse((distance, node))) = fronts[side].heap.pop() else { break };
            if distance > fronts[side].distances[node] {
                continue;
            }
            work[side] += self.lists[side][node].len() + 1;
            for (other, edge, length) in &self.lists[side][node] {
                let further = &distance + length;
                if *edge != avoided && further < best && further < fronts[side].distances[*other] {
                    best = best.min(&further + &fronts[1 - side].nearest[place(*other)]);
                    fronts[side].reach(*other, place(*other), further);
                }
            }
        }
        (best, work[0] + work[1])
    }
}
