//! The second pass: which back edges must lie on the same side of the tree, and which on opposite sides.

use super::orient::{Forest, Visit};
use crate::planar::NONE;

/// Back edges on one side, linked by `Sides::references` from the one that returns highest to the lowest.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Run {
    highest: u32,
    lowest: u32,
}

const EMPTY: Run = Run { highest: NONE, lowest: NONE };

/// Each edge's side, relative to that of another edge.
pub(super) struct Sides<'a> {
    forest: &'a Forest,
    references: Vec<u32>,
    flipped: Vec<bool>,
    /// For each edge, a back edge that attains its low point.
    low_edges: Vec<u32>,
    /// Pairs of runs that must lie on opposite sides, left then right.
    conflicts: Vec<[Run; 2]>,
}

/// Sides for all edges, or `None` if the graph is not planar.
pub(super) fn choose(forest: &Forest) -> Option<Sides<'_>> {
    let count = forest.edges.len();
    let mut sides = Sides {
        forest,
        references: vec![NONE; count],
        flipped: vec![false; count],
        low_edges: (0..count as u32).collect(),
        conflicts: Vec::new(),
    };
    // How many conflicts there were when each edge of the path was entered.
    let mut floors = Vec::new();
    for visit in forest.walk() {
        match visit {
            Visit::Enter { .. } => floors.push(sides.conflicts.len()),
            Visit::Leave { node, edge, parent } => {
                sides.leave(node, edge, parent, floors.pop()?)?
            }
        }
    }
    Some(sides)
}

impl Sides<'_> {
    #[inline]
    fn low(&self, edge: u32) -> u32 {
        self.forest.edges[edge as usize].low
    }

    fn leave(&mut self, node: u32, edge: u32, parent: u32, floor: usize) -> Option<()> {
        let height = self.forest.heights[node as usize];
        if self.forest.edges[edge as usize].in_tree {
            self.drop_returns_to(height);
            self.follow_highest_return(edge, height);
        } else {
            self.conflicts.push([EMPTY, Run { highest: edge, lowest: edge }]);
        }
        if self.low(edge) >= height {
            return Some(());
        }
        if edge == self.forest.outgoing(node).start {
            self.low_edges[parent as usize] = self.low_edges[edge as usize];
            return Some(());
        }
        self.constrain(edge, parent, floor)
    }

    /// Puts the returns of `edge` on one side, and those of its earlier siblings that reach higher on the other.
    fn constrain(&mut self, edge: u32, parent: u32, floor: usize) -> Option<()> {
        let [mut left, mut right] = [EMPTY; 2];
        while self.conflicts.len() > floor {
            let ([EMPTY, run] | [run, EMPTY]) = self.conflicts.pop()? else { return None };
            if self.low(run.lowest) > self.low(parent) {
                self.append(&mut right, run);
            } else {
                self.references[run.lowest as usize] = self.low_edges[parent as usize];
            }
        }
        while let Some(&[first, second]) = self.conflicts.last() {
            let crosses = |run: Run| run != EMPTY && self.low(run.highest) > self.low(edge);
            let (opposite, beside) = match (crosses(first), crosses(second)) {
                (false, false) => break,
                (true, false) => (first, second),
                (false, true) => (second, first),
                (true, true) => return None,
            };
            self.conflicts.pop();
            self.append(&mut right, beside);
            self.append(&mut left, opposite);
        }
        if [left, right] != [EMPTY; 2] {
            self.conflicts.push([left, right]);
        }
        Some(())
    }

    fn append(&mut self, run: &mut Run, below: Run) {
        if *run == EMPTY {
            *run = below;
        } else if below != EMPTY {
            self.references[run.lowest as usize] = below.highest;
            run.lowest = below.lowest;
        }
    }

    /// Forgets the back edges that end at `height`, to which the search has come back.
    fn drop_returns_to(&mut self, height: u32) {
        while let Some(mut pair) = self.conflicts.pop() {
            if pair.iter().any(|&run| run != EMPTY && self.low(run.lowest) < height) {
                pair[0] = self.trimmed(pair[0], pair[1], height);
                pair[1] = self.trimmed(pair[1], pair[0], height);
                self.conflicts.push(pair);
                return;
            }
            if pair[0] != EMPTY {
                self.flipped[pair[0].lowest as usize] = true;
            }
        }
    }

    fn trimmed(&mut self, mut run: Run, opposite: Run, height: u32) -> Run {
        while run.highest != NONE && self.low(run.highest) == height {
            run.highest = self.references[run.highest as usize];
        }
        if run.highest == NONE && run.lowest != NONE {
            self.references[run.lowest as usize] = opposite.lowest;
            self.flipped[run.lowest as usize] = true;
            return EMPTY;
        }
        run
    }

    /// A tree edge takes the side of the back edge beyond it that returns highest.
    fn follow_highest_return(&mut self, edge: u32, height: u32) {
        if let Some(&[left, right]) = self.conflicts.last().filter(|_| self.low(edge) < height) {
            let reach = |run: Run| (run != EMPTY).then(|| self.low(run.highest));
            let higher = if reach(left) > reach(right) { left } else { right };
            self.references[edge as usize] = higher.highest;
        }
    }

    /// Whether each edge lies on the left.
    pub(super) fn resolve(self) -> Vec<bool> {
        let Self { mut references, mut flipped, .. } = self;
        let mut chain = Vec::new();
        for mut edge in 0..references.len() {
            while references[edge] != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut references[edge], NONE) as usize;
            }
            while let Some(follower) = chain.pop() {
                flipped[follower] ^= flipped[edge];
                edge = follower;
            }
        }
        flipped
    }
}
