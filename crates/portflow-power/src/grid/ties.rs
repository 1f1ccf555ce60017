//! Lines without reactance. Their ends share one unknown angle, and their flows follow from the balance of the nodes.

use super::Line;
use super::topology::Adjacency;
use crate::Error;

/// A line of the forest, from a node toward its root.
#[derive(Debug)]
struct Tie {
    line: usize,
    node: usize,
    parent: usize,
    /// 1 if the line runs from the node to its parent, and else -1.
    sign: f64,
}

/// A spanning forest of the lines without reactance. Each root is the first node of its tree.
#[derive(Debug, Default)]
pub(super) struct Ties {
    /// Parents come before their children.
    forest: Vec<Tie>,
    pub(super) has_loop: bool,
}

impl Ties {
    pub(super) fn of(nodes: usize, lines: &[Line]) -> Result<Self, Error> {
        let all = || lines.iter().enumerate().filter(|(_, line)| line.is_tie());
        if all().next().is_none() {
            return Ok(Self::default());
        }
        let adjacency = Adjacency::of(nodes, lines, Line::is_tie);
        let (mut forest, mut is_seen) = (Vec::new(), vec![false; nodes]);
        for root in 0..nodes {
            let mut waiting = vec![root];
            is_seen[root] = true;
            while let Some(parent) = waiting.pop() {
                for (line, node) in adjacency.at(parent) {
                    if !std::mem::replace(&mut is_seen[node], true) {
                        let sign = if lines[line].from == node { 1.0 } else { -1.0 };
                        forest.push(Tie { line, node, parent, sign });
                        waiting.push(node);
                    }
                }
            }
        }
        let ties = Self { has_loop: forest.len() < all().count(), forest };
        let shifts: Vec<_> = all().map(|(index, line)| (index, line.shift)).collect();
        let offsets = ties.offsets(nodes, lines, &shifts).expect("there is a tie");
        let tolerance = 1e-12 * shifts.iter().map(|(_, shift)| shift.abs()).sum::<f64>();
        let is_shorted =
            |it: &Line| (offsets[it.from] - offsets[it.to] - it.shift).abs() > tolerance;
        all()
            .find(|(_, line)| is_shorted(line))
            .map_or(Ok(ties), |it| Err(Error::ShortCircuit(it.0)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.forest.is_empty()
    }

    /// The root of each node's tree.
    pub(super) fn roots(&self, nodes: usize) -> Vec<usize> {
        let mut roots: Vec<usize> = (0..nodes).collect();
        self.forest.iter().for_each(|tie| roots[tie.node] = roots[tie.parent]);
        roots
    }

    /// Each node's angle less its root's, unless no tie is among the shifted lines.
    pub(super) fn offsets(
        &self,
        nodes: usize,
        lines: &[Line],
        shifts: &[(usize, f64)],
    ) -> Option<Vec<f64>> {
        shifts.iter().find(|&&(line, _)| lines[line].is_tie())?;
        let (mut of_line, mut offsets) = (vec![0.0; lines.len()], vec![0.0; nodes]);
        shifts.iter().for_each(|&(line, shift)| of_line[line] += shift);
        for tie in &self.forest {
            offsets[tie.node] = offsets[tie.parent] + tie.sign * of_line[tie.line];
        }
        Some(offsets)
    }

    /// Sends each node's surplus to its root.
    pub(super) fn carry(&self, mut surplus: Vec<f64>, flows: &mut [f64]) {
        for tie in self.forest.iter().rev() {
            flows[tie.line] = tie.sign * surplus[tie.node];
            surplus[tie.parent] += surplus[tie.node];
        }
    }
}
