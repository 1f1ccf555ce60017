//! Hochbaum's pseudoflow method, highest label first.
//!
//! Nodes form trees, and only a root holds an excess or a deficit. A tree with excess hangs itself from a node one label
//! lower and sends the excess to the new root, breaking wherever an edge fills. Labels never fall from a root to its leaves.

use portflow_graph::HalfEdge;
use portflow_number::scaled::Weight;

use super::labels::CUT_OFF;
use super::preflow::Preflow;
use super::trees::{NONE, Node, Trees};
use crate::room::push;
use crate::stop::Spent;

/// Measuring the labels loses the trees, and most networks never need it. So it waits for this many times its cost.
const FIRST_PERIOD: u64 = 12;
/// A network that needed it once gains from it more often.
const LATER_PERIOD: u64 = 5;
/// What looking at a node costs beyond its edges, in edge visits.
const NODE_COST: usize = 2;
/// Once a search has passed more children than this, they go to the back. Else a hub would pass them on every visit.
const FEW_CHILDREN: usize = 16;

/// When the nodes that start with excess have their first turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// Their excess moves as one front.
    Together,
    /// Each when all before it have come to rest. Where paths are short, the work then stays in the cache.
    OneByOne,
}

struct Pseudoflow<'a, 'b, W> {
    flow: &'a mut Preflow<'b, W>,
    labels: &'a mut [u32],
    /// How many nodes have each label.
    counts: Vec<u32>,
    trees: Trees,
    stack: Vec<u32>,
}

impl<W: Weight> Preflow<'_, W> {
    /// Runs to the end, from `labels` that are no more than the distances to a deficit and skip no number.
    pub(super) fn pseudoflow(
        &mut self,
        mut labels: Vec<u32>,
        mut start: Start,
    ) -> Result<(), Spent> {
        let mut period = FIRST_PERIOD;
        loop {
            let due = self.allowance.spent() + period * self.measuring_cost();
            if Pseudoflow::new(self, &mut labels).run(start, due)? {
                return Ok(());
            }
            self.measure(&mut labels)?;
            (period, start) = (LATER_PERIOD, Start::Together);
        }
    }
}

impl<'a, 'b, W: Weight> Pseudoflow<'a, 'b, W> {
    fn new(flow: &'a mut Preflow<'b, W>, labels: &'a mut [u32]) -> Self {
        let mut counts = vec![0; labels.len() + 2];
        for &label in labels.iter().filter(|&&label| label != CUT_OFF) {
            counts[label as usize] += 1;
        }
        Self { flow, trees: Trees::new(labels.len()), labels, counts, stack: Vec::new() }
    }

    /// Tells whether it finished before the work reached `due`.
    fn run(mut self, start: Start, due: u64) -> Result<bool, Spent> {
        let mut unstarted = 0..self.labels.len() as u32;
        while start == Start::Together
            && let Some(root) = unstarted.find(|&node| self.is_active(node))
        {
            self.trees.enqueue(root, self.labels[root as usize]);
        }
        while self.flow.allowance.spent() <= due {
            let root =
                self.trees.dequeue().or_else(|| unstarted.find(|&node| self.is_active(node)));
            let Some(root) = root else { return Ok(true) };
            let label = self.labels[root as usize];
            // No path to a deficit skips a label, or has more nodes than there are.
            let is_above_gap = label > 0 && self.counts[label as usize - 1] == 0;
            if is_above_gap || label as usize >= self.labels.len() {
                self.cut_off(root);
            } else if let Some((node, half)) = self.find_way_down(root, label)? {
                self.trees.hang(node, half.head() as u32, half.id() as u32);
                self.send_up(root)?;
            } else {
                self.trees.enqueue(root, label + 1);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn is_active(&self, node: u32) -> bool {
        self.flow.excess[node as usize] > W::ZERO && self.labels[node as usize] != CUT_OFF
    }

    fn cut_off(&mut self, root: u32) {
        self.stack.push(root);
        while let Some(node) = self.stack.pop() {
            self.counts[std::mem::replace(&mut self.labels[node as usize], CUT_OFF) as usize] -= 1;
            self.stack.extend(self.trees.siblings(self.trees.nodes[node as usize].first_child));
        }
    }

    /// Searches the nodes of a tree that have its root's label for an open edge to the label below. Those that have none,
    /// and no such child, rise by one.
    #[inline(always)]
    fn find_way_down(&mut self, root: u32, label: u32) -> Result<Option<(u32, HalfEdge)>, Spent> {
        let (mut node, below) = (root, label.wrapping_sub(1));
        loop {
            let own = &mut self.trees.nodes[node as usize];
            let halves = &self.flow.graph.leaving(node as usize)[own.tried as usize..];
            let found = halves.iter().position(|half| {
                self.labels[half.head()] == below && self.flow.room[half.id()] > W::ZERO
            });
            let tried = found.unwrap_or(halves.len());
            own.tried += tried as u32;
            self.flow.allowance.spend(tried + NODE_COST)?;
            if let Some(position) = found {
                return Ok(Some((node, halves[position])));
            }
            let mut first = own.first_child;
            node = loop {
                let mut passed = 0;
                let level = self.trees.siblings(first).find(|&child| {
                    passed += 1;
                    self.labels[child as usize] == label
                });
                if let Some(child) = level {
                    if passed > FEW_CHILDREN {
                        self.trees.rotate_to(child);
                        self.flow.allowance.spend(passed)?;
                    }
                    break child;
                }
                self.labels[node as usize] = label + 1;
                self.counts[label as usize] -= 1;
                self.counts[label as usize + 1] += 1;
                let own = &mut self.trees.nodes[node as usize];
                own.tried = 0;
                if node == root {
                    return Ok(None);
                }
                (first, node) = (own.next, own.parent);
            };
        }
    }

    /// Sends the excess of a former root towards its new one. What an edge cannot take stays below it, in a tree of its own.
    #[inline(always)]
    fn send_up(&mut self, mut node: u32) -> Result<(), Spent> {
        let mut amount = std::mem::replace(&mut self.flow.excess[node as usize], W::ZERO);
        let mut steps = 1;
        while amount > W::ZERO {
            let Node { parent, up, .. } = self.trees.nodes[node as usize];
            if parent == NONE {
                if self.flow.receive(node as usize, &amount) {
                    self.trees.enqueue(node, self.labels[node as usize]);
                }
                break;
            }
            let room = &self.flow.room[up as usize];
            if *room < amount {
                (self.flow.excess[node as usize], amount) = (amount.minus(room), room.clone());
                self.trees.cut(node);
                self.trees.enqueue(node, self.labels[node as usize]);
            }
            push(self.flow.room, up as usize, &amount);
            (node, steps) = (parent, steps + 1);
        }
        self.flow.allowance.spend(steps)
    }
}
