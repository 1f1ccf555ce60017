//! Nodes between which flow can move both ways at no cost.
//!
//! Where many paths tie, as on a grid of equal costs, most detours are free but long. Knowing these groups saves the search.

use std::collections::VecDeque;

/// For each node, the other end and the edge of each free way that leaves it; and the same for those that enter it.
pub(crate) type FreeWays = [Vec<Vec<(usize, usize)>>; 2];

const NONE: usize = usize::MAX;

/// The strongly connected components of the free ways.
pub(crate) struct Ties {
    /// For each node, one node of its group, the *root*.
    roots: Vec<usize>,
    /// For each edge, whether a group might fall apart without it.
    is_needed: Vec<bool>,
}

impl Ties {
    pub(crate) fn new(ways: &FreeWays, edges: usize) -> Self {
        let mut ties = Self { roots: roots(ways), is_needed: vec![false; edges] };
        // A group holds together by any one tree out of its root, and any one into it.
        for ways in ways {
            let first = ties.trees(ways, &vec![false; edges]);
            let second = ties.trees(ways, &first);
            for (edge, is_needed) in ties.is_needed.iter_mut().enumerate() {
                *is_needed |= first[edge] && second[edge];
            }
        }
        ties
    }

    /// What stands for a node in a search that avoids an edge.
    pub(crate) fn place(&self, node: usize, avoided: usize) -> usize {
        if self.is_needed[avoided] { node } else { self.roots[node] }
    }

    /// The edges of a tree over each group, which takes a `shunned` edge only when no other will do.
    fn trees(&self, ways: &[Vec<(usize, usize)>], shunned: &[bool]) -> Vec<bool> {
        let (mut is_used, mut is_seen) = (vec![false; shunned.len()], vec![false; ways.len()]);
        let starts = (0..ways.len()).filter(|&node| self.roots[node] == node);
        let mut waiting: VecDeque<_> = starts.map(|root| (root, None)).collect();
        while let Some((node, by)) = waiting.pop_front() {
            if std::mem::replace(&mut is_seen[node], true) {
                continue;
            }
            by.inspect(|&edge: &usize| is_used[edge] = true);
            let inside = ways[node].iter().filter(|way| self.roots[way.0] == self.roots[node]);
            for &(other, edge) in inside.filter(|way| !is_seen[way.0]) {
                match shunned[edge] {
                    true => waiting.push_back((other, Some(edge))),
                    false => waiting.push_front((other, Some(edge))),
                }
            }
        }
        is_used
    }
}

/// Kosaraju's method.
fn roots([leaving, entering]: &FreeWays) -> Vec<usize> {
    let (mut is_seen, mut finished, mut path) =
        (vec![false; leaving.len()], Vec::new(), Vec::new());
    for start in 0..leaving.len() {
        if !std::mem::replace(&mut is_seen[start], true) {
            path.push((start, leaving[start].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|way| !std::mem::replace(&mut is_seen[way.0], true)) {
                Some(&(next, _)) => path.push((next, leaving[next].iter())),
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let (mut roots, mut waiting) = (vec![NONE; leaving.len()], Vec::new());
    for &root in finished.iter().rev() {
        waiting.push(root);
        while let Some(node) = waiting.pop() {
            if roots[node] == NONE {
                roots[node] = root;
                waiting.extend(entering[node].iter().map(|way| way.0));
            }
        }
    }
    roots
}
