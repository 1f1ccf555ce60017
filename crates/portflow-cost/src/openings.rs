//! The ways in which more could flow beside a cheapest flow, and the shortest way along them between two nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use portflow_number::scaled::Weight;

use crate::ties::Ties;

/// A way for more flow: the other node, the edge, and what a unit costs beyond the prices.
type Opening<W> = (u32, u32, W);

pub(crate) struct Openings<W> {
    /// Those that leave each node, and those that enter it.
    lists: [Vec<Vec<Opening<W>>>; 2],
    ties: Ties,
    /// The length that stands for no way at all.
    far: W,
}

/// One side of a search. It is kept from one search to the next, so that each costs only what it touches.
pub(crate) struct Front<W> {
    distances: Vec<W>,
    /// The least distance in each group of tied nodes.
    nearest: Vec<W>,
    touched: Vec<[usize; 2]>,
    heap: BinaryHeap<Reverse<(W, u32)>>,
}

impl<W: Weight> Front<W> {
    fn clear(&mut self, far: &W) {
        for [node, place] in self.touched.drain(..) {
            (self.distances[node], self.nearest[place]) = (far.clone(), far.clone());
        }
        self.heap.clear();
    }

    fn reach(&mut self, node: usize, place: usize, distance: W) {
        self.nearest[place] = self.nearest[place].least(&distance);
        self.distances[node] = distance.clone();
        self.touched.push([node, place]);
        self.heap.push(Reverse((distance, node as u32)));
    }
}

impl<W: Weight> Openings<W> {
    /// Each edge has its `lengths` forwards and backwards. None is negative, and a closed way is `far`.
    pub(crate) fn new(
        nodes: usize,
        ends: &[[u32; 2]],
        lengths: impl Iterator<Item = [W; 2]>,
        far: W,
    ) -> Self {
        let mut lists = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
        for ((&[from, to], [on, back]), edge) in ends.iter().zip(lengths).zip(0..) {
            for (tail, head, length) in [(from, to, on), (to, from, back)] {
                if length < far {
                    lists[0][tail as usize].push((head, edge, length.clone()));
                    lists[1][head as usize].push((tail, edge, length));
                }
            }
        }
        let free = |list: &Vec<Opening<W>>| {
            let free = list.iter().filter(|it| it.2 == W::ZERO);
            free.map(|it| (it.0 as usize, it.1 as usize)).collect()
        };
        let free_ways = lists.each_ref().map(|side| side.iter().map(free).collect());
        Self { lists, ties: Ties::new(&free_ways, ends.len()), far }
    }

    pub(crate) fn front(&self) -> Front<W> {
        let far = vec![self.far.clone(); self.lists[0].len()];
        Front { distances: far.clone(), nearest: far, touched: Vec::new(), heap: BinaryHeap::new() }
    }

    /// The length of the shortest way between two nodes that avoids an edge, by Dijkstra's method from both ends, or `enough`
    /// if that is less. Also gives the steps that it took.
    pub(crate) fn shortest(
        &self,
        ends: [usize; 2],
        avoided: usize,
        enough: W,
        fronts: &mut [Front<W>; 2],
    ) -> (W, usize) {
        let place = |node: usize| self.ties.place(node, avoided);
        if enough == W::ZERO || place(ends[0]) == place(ends[1]) {
            return (W::ZERO, 0);
        }
        for (front, end) in fronts.iter_mut().zip(ends) {
            front.clear(&self.far);
            front.reach(end, place(end), W::ZERO);
        }
        let (mut best, mut work) = (enough, [0, 0]);
        while let [Some(Reverse(ahead)), Some(Reverse(behind))] =
            fronts.each_ref().map(|front| front.heap.peek())
            && ahead.0.plus(&behind.0) < best
        {
            let after = |side: usize, node: u32| work[side] + self.lists[side][node as usize].len();
            let side = usize::from(after(1, behind.1) < after(0, ahead.1));
            let Some(Reverse((distance, node))) = fronts[side].heap.pop() else { break };
            if distance > fronts[side].distances[node as usize] {
                continue;
            }
            let list = &self.lists[side][node as usize];
            work[side] += list.len() + 1;
            for (other, _, length) in list.iter().filter(|it| it.1 as usize != avoided) {
                let (other, further) = (*other as usize, distance.plus(length));
                if further < best && further < fronts[side].distances[other] {
                    best = best.least(&further.plus(&fronts[1 - side].nearest[place(other)]));
                    fronts[side].reach(other, place(other), further);
                }
            }
        }
        (best, work[0] + work[1])
    }
}
