//! What a bridge cuts off, and which pairs of lines part an island, from the graph alone.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::topology::Adjacency;
use super::{Grid, Line};

/// The smaller of the two pieces that a bridge's loss leaves.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CutOff {
    /// Some of its nodes, ascending. The bridge's end is among them.
    pub nodes: Vec<usize>,
    /// How many it has.
    pub size: usize,
    /// Whether it holds the bridge's `from`.
    pub holds_from: bool,
}

impl Grid {
    /// What each of some bridges cuts off, with at most `most` of its nodes. The time is linear, however large the pieces are.
    ///
    /// # Panics
    /// It may if a line is no [bridge](Self::is_bridge).
    pub fn cut_off_by_each(&self, bridges: &[usize], most: usize) -> Vec<CutOff> {
        let count = self.node_count();
        let tree = forest(count, &self.lines, |line| !line.is_out);
        let mut sizes = vec![1; count];
        tree.iter().rev().for_each(|&[_, node, parent]| sizes[parent] += sizes[node]);
        // In this order, the nodes below each node follow it.
        let (mut places, mut next, mut end) = (vec![0; count], vec![0; count], 0);
        for &root in self.references() {
            (places[root], next[root]) = (end, end + 1);
            end += sizes[root];
        }
        for &[_, node, parent] in &tree {
            (places[node], next[node]) = (next[parent], next[parent] + 1);
            next[parent] += sizes[node];
        }
        let mut order = vec![0; count];
        places.iter().enumerate().for_each(|(node, &place)| order[place] = node);

        let piece = |&line: &usize| {
            let Line { from, to, .. } = self.lines[line];
            let [above, below] = if places[from] < places[to] { [from, to] } else { [to, from] };
            let root = self.references()[self.island(from)];
            let [all, own] = [root, below].map(|it| places[it]..places[it] + sizes[it]);
            let (end, spans) = match 2 * own.len() <= all.len() {
                true => (below, [own, 0..0]),
                false => (above, [all.start..own.start, own.end..all.end]),
            };
            let size = spans[0].len() + spans[1].len();
            let others = spans.into_iter().flatten().map(|at| order[at]).filter(|&it| it != end);
            let mut nodes: Vec<usize> = std::iter::once(end).chain(others).take(most).collect();
            nodes.sort_unstable();
            CutOff { nodes, size, holds_from: end == from }
        };
        bridges.iter().map(piece).collect()
    }

    /// The lines that lie on a [loop without reactance](Self::has_free_loop), ascending.
    pub fn free_loops(&self) -> Vec<usize> {
        if !self.has_free_loop() {
            return Vec::new();
        }
        let labels = labels(self.node_count(), &self.lines, Line::is_tie);
        (0..labels.len()).filter(|&line| labels[line] != 0).collect()
    }

    /// For each line, a 128-bit hash of the cycles that pass through it. Two lines that are no bridges part an island just if
    /// they lie on the same cycles.
    pub(crate) fn cycle_labels(&self) -> Vec<u128> {
        labels(self.node_count(), &self.lines, |line| !line.is_out)
    }
}

/// A spanning forest of the chosen lines, as line, node and parent. Parents come before their children.
fn forest(nodes: usize, lines: &[Line], is_chosen: fn(&Line) -> bool) -> Vec<[usize; 3]> {
    let (adjacency, mut is_seen) = (Adjacency::of(nodes, lines, is_chosen), vec![false; nodes]);
    let (mut waiting, mut tree): (Vec<usize>, _) = ((0..nodes).rev().collect(), Vec::new());
    while let Some(parent) = waiting.pop() {
        is_seen[parent] = true;
        for (line, node) in adjacency.at(parent) {
            if !std::mem::replace(&mut is_seen[node], true) {
                tree.push([line, node, parent]);
                waiting.push(node);
            }
        }
    }
    tree
}

/// Each line outside a spanning forest of the chosen ones has a hash, which is added to every line of the cycle that it closes.
fn labels(nodes: usize, lines: &[Line], is_chosen: fn(&Line) -> bool) -> Vec<u128> {
    let (tree, mut is_in_tree) = (forest(nodes, lines, is_chosen), vec![false; lines.len()]);
    tree.iter().for_each(|&[line, ..]| is_in_tree[line] = true);
    let (mut labels, mut open) = (vec![0; lines.len()], vec![0; nodes]);
    for (index, line) in lines.iter().enumerate() {
        if is_chosen(line) && !is_in_tree[index] {
            labels[index] = hash(index, 0) << 64 | hash(index, 1);
            open[line.from] ^= labels[index];
            open[line.to] ^= labels[index];
        }
    }
    for [line, node, parent] in tree.into_iter().rev() {
        labels[line] = open[node];
        open[parent] ^= open[node];
    }
    labels
}

fn hash(line: usize, half: u8) -> u128 {
    let mut hasher = DefaultHasher::new();
    (line, half).hash(&mut hasher);
    hasher.finish().into()
}
