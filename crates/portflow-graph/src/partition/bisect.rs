//! Multilevel bisection: shrink the graph, cut the smallest one, and improve the cut on the way back up by the moves of
//! Fiduccia and Mattheyses.

use std::collections::BinaryHeap;

use super::weighted::WeightedGraph;

/// A graph this small is cut directly.
const COARSEST: usize = 40;
/// How many nodes of the smallest graph a side is grown from.
const SEEDS: usize = 6;
const PASSES: usize = 6;
/// How many moves a pass makes without finding a better cut before it gives up.
const PATIENCE: usize = 80;

/// The side, 0 or 1, of each node, where side 0 has from `sizes[0]` to `sizes[1]` nodes. The best of some `attempts`.
pub(super) fn bisect(graph: &WeightedGraph, sizes: [usize; 2], attempts: usize) -> Vec<u8> {
    let attempts = if graph.node_count() > COARSEST { attempts } else { 1 };
    let cuts = (0..attempts).map(|attempt| {
        let levels = coarsen(graph, |count| count * attempt / attempts);
        let graph_at = |level: usize| level.checked_sub(1).map_or(graph, |above| &levels[above].0);
        let mut cut = first_cut(graph_at(levels.len()), sizes);
        for (level, (_, numbers)) in levels.iter().enumerate().rev() {
            let sides = numbers.iter().map(|&number| cut.sides[number as usize]).collect();
            cut = Cut::new(graph_at(level), sides, sizes).refined();
        }
        (cut.score(), cut.sides)
    });
    cuts.min().map(|(_, sides)| sides).unwrap_or_default()
}

/// Ever smaller graphs, each with the number in it of each node of the one before.
fn coarsen(
    graph: &WeightedGraph,
    first_node: impl Fn(usize) -> usize,
) -> Vec<(WeightedGraph, Vec<u32>)> {
    let largest = 3 * graph.node_count() / COARSEST;
    let mut levels: Vec<(WeightedGraph, Vec<u32>)> = Vec::new();
    loop {
        let finer = levels.last().map_or(graph, |(graph, _)| graph);
        let count = finer.node_count();
        let next = (count > COARSEST).then(|| finer.coarsened(largest, first_node(count)));
        match next.filter(|(coarser, _)| coarser.node_count() < count - count / 10) {
            Some(level) => levels.push(level),
            None => return levels,
        }
    }
}

fn first_cut(graph: &WeightedGraph, sizes: [usize; 2]) -> Cut<'_> {
    let count = graph.node_count();
    let grown = (0..count).step_by(count.div_ceil(SEEDS)).map(|seed| {
        let sides = (0..count).map(|node| u8::from(node != seed)).collect();
        Cut::new(graph, sides, sizes).refined()
    });
    grown.min_by_key(Cut::score).expect("a graph to bisect has nodes")
}

struct Cut<'a> {
    graph: &'a WeightedGraph,
    sides: Vec<u8>,
    /// How much lighter the cut gets if each node changes sides.
    gains: Vec<i32>,
    weight: i64,
    /// The size of side 0, and the least and the most that it may be.
    size: usize,
    allowed: [usize; 2],
}

impl<'a> Cut<'a> {
    fn new(graph: &'a WeightedGraph, sides: Vec<u8>, [least, most]: [usize; 2]) -> Self {
        let (mut gains, mut both_ways, mut size, mut grain) = (vec![0; sides.len()], 0, 0, 0);
        for (node, gain) in gains.iter_mut().enumerate() {
            for (other, weight) in graph.neighbours(node) {
                let is_cut = sides[node] != sides[other];
                *gain += if is_cut { weight as i32 } else { -(weight as i32) };
                both_ways += if is_cut { i64::from(weight) } else { 0 };
            }
            size += if sides[node] == 0 { graph.size(node) } else { 0 };
            grain = grain.max(graph.size(node) / 2);
        }
        // Large nodes cannot hit a narrow range. The finer graphs will.
        let allowed = [least.saturating_sub(grain), most + grain];
        Self { graph, sides, gains, weight: both_ways / 2, size, allowed }
    }

    /// How far the size is out of range, then the weight of the cut, then how uneven it is. Less is better.
    fn score(&self) -> (usize, i64, usize) {
        let [least, most] = self.allowed;
        let excess = self.size.abs_diff(self.size.clamp(least, most));
        (excess, self.weight, self.size.abs_diff(least.midpoint(most)))
    }

    fn refined(mut self) -> Self {
        for _ in 0..PASSES {
            if !self.improve() {
                break;
            }
        }
        self
    }

    /// Moves each node at most once, best first even at a loss, and keeps the moves up to the best cut seen.
    fn improve(&mut self) -> bool {
        let mut queues = Queues::new(self);
        let (mut moves, mut kept, mut best) = (Vec::new(), 0, self.score());
        while moves.len() < kept + PATIENCE
            && let Some(node) = queues.next(self)
        {
            self.flip(node);
            self.graph.neighbours(node).for_each(|(other, _)| queues.offer(self, other));
            moves.push(node);
            if self.score() < best {
                (kept, best) = (moves.len(), self.score());
            }
        }
        moves.drain(kept..).for_each(|node| self.flip(node));
        kept > 0
    }

    /// The size of side 0 once `node` has changed sides.
    fn size_after(&self, node: usize) -> usize {
        let size = self.graph.size(node);
        if self.sides[node] == 0 { self.size - size } else { self.size + size }
    }

    fn fits(&self, node: usize) -> bool {
        (self.allowed[0]..=self.allowed[1]).contains(&self.size_after(node))
    }

    fn flip(&mut self, node: usize) {
        self.size = self.size_after(node);
        self.sides[node] ^= 1;
        self.weight -= i64::from(self.gains[node]);
        self.gains[node] = -self.gains[node];
        for (other, weight) in self.graph.neighbours(node) {
            let change = 2 * weight as i32;
            self.gains[other] +=
                if self.sides[other] == self.sides[node] { -change } else { change };
        }
    }
}

/// The nodes that may still move in one pass, by side.
struct Queues {
    /// Gain, when it was offered, and node. An entry whose gain is out of date is skipped.
    heaps: [BinaryHeap<(i32, u32, u32)>; 2],
    offers: u32,
    moved: Vec<bool>,
    /// Where to look for a node that must move although none is at the cut.
    unsearched: [std::ops::Range<usize>; 2],
}

impl Queues {
    fn new(cut: &Cut<'_>) -> Self {
        let count = cut.sides.len();
        let (moved, unsearched) = (vec![false; count], [0..count, 0..count]);
        let mut queues = Self { heaps: Default::default(), offers: 0, moved, unsearched };
        let is_at_cut = |&node: &usize| {
            cut.graph.neighbours(node).any(|(other, _)| cut.sides[other] != cut.sides[node])
        };
        (0..count).filter(is_at_cut).for_each(|node| queues.offer(cut, node));
        queues
    }

    fn offer(&mut self, cut: &Cut<'_>, node: usize) {
        self.offers += 1;
        self.heaps[usize::from(cut.sides[node])].push((cut.gains[node], self.offers, node as u32));
    }

    /// The best node of the side that is too large, or else of either, preferring one that keeps the size in range.
    fn next(&mut self, cut: &Cut<'_>) -> Option<usize> {
        let best = [0, 1].map(|side| self.best_of(cut, side));
        let node = if cut.score().0 == 0 {
            best.into_iter().flatten().max_by_key(|&node| (cut.fits(node), cut.gains[node]))?
        } else {
            let side = usize::from(cut.size < cut.allowed[0]);
            let may_move =
                |&node: &usize| usize::from(cut.sides[node]) == side && !self.moved[node];
            best[side].or_else(|| self.unsearched[side].find(may_move))?
        };
        self.moved[node] = true;
        Some(node)
    }

    fn best_of(&mut self, cut: &Cut<'_>, side: usize) -> Option<usize> {
        while let Some(&(gain, _, node)) = self.heaps[side].peek() {
            if !self.moved[node as usize] && gain == cut.gains[node as usize] {
                return Some(node as usize);
            }
            self.heaps[side].pop();
        }
        None
    }
}
