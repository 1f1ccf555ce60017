//! Choosing the arc that leaves the tree.

use super::tree::Node;
use crate::Integer;
use crate::integer::roughly;

/// Buckets within which one overload is as good as another.
const NEARLY: usize = 2;

/// The bucket of a node's arc, or zero if it is within its bounds.
///
/// Urgency is the overload over the 3/4 power of `size`. The steepest edge has the power 1/2, and the most for the work
/// has 1.
#[inline(always)]
fn level<F: Integer>(node: &Node<F>, size: u32) -> u16 {
    let room = node.up.least(&node.down);
    if room >= F::ZERO {
        return 0;
    }
    // The bits of a float are nearly its logarithm, here in 64ths.
    let logarithm = |value: f32| (value.to_bits() >> 17) as i32 - (127 << 6);
    let (overload, size) = (logarithm(roughly(&room).abs() as f32), logarithm(size as f32));
    ((4 * overload + 3 * ((32 << 6) - size)) >> 8) as u16 + 1
}

/// The nodes whose arcs may be past a bound, in buckets by the logarithm of their urgency.
///
/// A node is listed again when it grows more urgent, and moved down when it is taken and has grown less so.
pub(super) struct Overloads {
    /// Each node's bucket, or zero.
    levels: Vec<u16>,
    buckets: Vec<Vec<u32>>,
    highest: usize,
}

impl Overloads {
    pub(super) fn new<F: Integer>(nodes: &[Node<F>]) -> Self {
        let mut overloads = Self { levels: vec![0; nodes.len()], buckets: Vec::new(), highest: 0 };
        for (index, node) in nodes[..nodes.len() - 1].iter().enumerate() {
            overloads.note(index as u32, node);
        }
        overloads
    }

    /// Whether an overload that takes `size` nodes to relieve is nearly as urgent as any.
    pub(super) fn is_urgent<F: Integer>(&self, node: &Node<F>, size: u32) -> bool {
        usize::from(level(node, size)) + NEARLY >= self.highest
    }

    #[inline(always)]
    pub(super) fn note<F: Integer>(&mut self, index: u32, node: &Node<F>) {
        let level = level(node, node.size);
        if level > self.levels[index as usize] {
            self.list(index, level);
        }
    }

    fn list(&mut self, index: u32, level: u16) {
        self.levels[index as usize] = level;
        let level = usize::from(level);
        if self.buckets.len() <= level {
            self.buckets.resize(level + 1, Vec::new());
        }
        self.buckets[level].push(index);
        self.highest = self.highest.max(level);
    }

    /// Removes one of the most urgent.
    pub(super) fn take<F: Integer>(&mut self, nodes: &[Node<F>]) -> Option<u32> {
        while self.highest > 0 {
            let Some(index) = self.buckets[self.highest].pop() else {
                self.highest -= 1;
                continue;
            };
            if usize::from(self.levels[index as usize]) != self.highest {
                continue;
            }
            self.levels[index as usize] = 0;
            let node = &nodes[index as usize];
            if usize::from(level(node, node.size)) >= self.highest {
                return Some(index);
            }
            self.note(index, node);
        }
        None
    }
}
