//! The proof that a network is not planar.
//!
//! The search deletes whole blocks of edges while the rest stays non-planar. It spares a spanning forest, so that the
//! long paths of the proof survive and few blocks are needed. Between rounds it drops dead ends and shortens each path
//! to one edge, so the planarity tests run on ever smaller graphs.

use std::collections::VecDeque;
use std::fmt;

use super::NONE;
use super::left_right::is_planar;
use super::simple::SimpleGraph;
use crate::{Adjacency, ArcId, Network, NodeId};

/// One of the two smallest graphs that are not planar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum KuratowskiKind {
    /// Five nodes, each joined to all the others.
    K5,
    /// Three nodes, each joined to three others.
    K33,
}

/// Arcs that form a subdivision of K5 or K3,3, and so prove that a network is not planar.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Kuratowski {
    branch_nodes: Vec<NodeId>,
    names: Vec<String>,
    arcs: Vec<ArcId>,
}

impl Kuratowski {
    /// Which graph the arcs subdivide.
    pub fn kind(&self) -> KuratowskiKind {
        if self.branch_nodes.len() == 5 { KuratowskiKind::K5 } else { KuratowskiKind::K33 }
    }

    /// The five or six nodes where the paths meet. In a K3,3 the first three are joined to the last three.
    pub fn branch_nodes(&self) -> &[NodeId] {
        &self.branch_nodes
    }

    /// The arcs of all the paths, ascending.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }

    /// Finds the proof in a graph that is not planar.
    pub(super) fn find(network: &Network, graph: &SimpleGraph<'_>) -> Self {
        let mut core = Core {
            nodes: network.nodes().collect(),
            edges: graph.edges.clone(),
            paths: (0..graph.edges.len() as u32).map(|edge| [edge; 2]).collect(),
            links: vec![NONE; graph.edges.len()],
        };
        core.minimize();

        let follow = |&[first, _]: &[u32; 2]| {
            std::iter::successors(Some(first), |&edge| {
                Some(core.links[edge as usize]).filter(|&next| next != NONE)
            })
        };
        let mut arcs: Vec<_> = core.paths.iter().flat_map(follow).map(|e| graph.arc(e)).collect();
        arcs.sort_unstable();
        let mut order: Vec<u32> = (0..core.nodes.len() as u32).collect();
        order.sort_by_key(|&node| core.edges.contains(&[0, node]));
        let branch_nodes: Vec<_> = order.iter().map(|&node| core.nodes[node as usize]).collect();
        let names = branch_nodes.iter().map(|&node| format!("`{}`", network.node_name(node)));
        Self { names: names.collect(), branch_nodes, arcs }
    }
}

impl fmt::Display for Kuratowski {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the network is not planar: separate paths join each of ")?;
        match self.kind() {
            KuratowskiKind::K5 => write!(f, "{} to the others (K5)", self.names.join(", ")),
            KuratowskiKind::K33 => {
                let (left, right) = self.names.split_at(3);
                write!(f, "{} to each of {} (K3,3)", left.join(", "), right.join(", "))
            }
        }
    }
}

/// A simple non-planar graph whose edges stand for disjoint paths of the original one.
struct Core {
    nodes: Vec<NodeId>,
    /// The smaller node comes first.
    edges: Vec<[u32; 2]>,
    /// For each edge, the first and the last of its original edges in `links`.
    paths: Vec<[u32; 2]>,
    links: Vec<u32>,
}

impl Core {
    fn minimize(&mut self) {
        const FEWEST_BLOCKS: usize = 4;
        let mut blocks = FEWEST_BLOCKS;
        self.shorten();
        while blocks < self.edges.len() {
            let before = self.edges.len();
            // A shallow forest fails round a hub, whose spokes it keeps; a deep one fails on other graphs.
            for deep in [false, true] {
                let spare = self.edges_off_forest(deep);
                self.delete_blocks(&spare, spare.len().div_ceil(blocks).max(1));
                if 4 * self.edges.len() < 3 * before {
                    break;
                }
            }
            if 4 * self.edges.len() >= 3 * before {
                blocks *= 2;
            }
        }
        self.delete_blocks(&(0..self.edges.len() as u32).collect::<Vec<_>>(), 1);
    }

    /// The edges outside a breadth-first or depth-first forest, with those near each other together.
    fn edges_off_forest(&self, deep: bool) -> Vec<u32> {
        let adjacency = Adjacency::new(self.nodes.len(), &self.edges);
        let mut reached = vec![false; self.nodes.len()];
        let (mut spare, mut waiting) = (Vec::new(), VecDeque::new());
        let take = if deep { VecDeque::pop_back } else { VecDeque::pop_front };
        for root in 0..self.nodes.len() {
            waiting.push_back((root, NONE));
            while let Some((node, edge)) = take(&mut waiting) {
                if std::mem::replace(&mut reached[node], true) {
                    spare.extend((edge != NONE).then_some(edge));
                    continue;
                }
                let onward = adjacency.leaving(node).iter().filter(|half| !reached[half.head()]);
                waiting.extend(onward.map(|half| (half.head(), half.id() as u32 / 2)));
            }
        }
        spare
    }

    /// Deletes, last first, each block of `size` candidates that the graph can lose and stay non-planar.
    fn delete_blocks(&mut self, candidates: &[u32], size: usize) {
        let mut kept = vec![true; self.edges.len()];
        let mut trial = Vec::with_capacity(self.edges.len());
        for block in candidates.chunks(size).rev() {
            block.iter().for_each(|&edge| kept[edge as usize] = false);
            trial.clear();
            trial.extend(self.edges.iter().zip(&kept).filter(|pair| *pair.1).map(|pair| *pair.0));
            if is_planar(self.nodes.len(), &trial) {
                block.iter().for_each(|&edge| kept[edge as usize] = true);
            }
        }
        for column in [&mut self.edges, &mut self.paths] {
            let mut kept = kept.iter();
            column.retain(|_| kept.next() == Some(&true));
        }
        self.shorten();
    }

    /// Drops dead ends, makes each path one edge, and drops the loops and parallel edges that this leaves.
    fn shorten(&mut self) {
        let mut rest = Remainder::new(self.nodes.len(), &self.edges);
        let branches = rest.drop_dead_ends();
        let mut numbers = vec![NONE; self.nodes.len()];
        branches.iter().zip(0..).for_each(|(&node, number)| numbers[node] = number);

        let (mut edges, mut paths) = (Vec::new(), Vec::new());
        let mut joined_to = vec![NONE; branches.len()];
        for (&start, near) in branches.iter().zip(0..) {
            while let Some((edge, mut node)) = rest.take_edge(start) {
                let mut path = self.paths[edge];
                while numbers[node] == NONE {
                    let (edge, next) = rest.take_edge(node).expect("a path ends at a branch");
                    self.links[path[1] as usize] = self.paths[edge][0];
                    (path[1], node) = (self.paths[edge][1], next);
                }
                let far = numbers[node];
                if far != near && std::mem::replace(&mut joined_to[far as usize], near) != near {
                    edges.push([near, far]);
                    paths.push(path);
                }
            }
        }
        self.nodes = branches.iter().map(|&node| self.nodes[node]).collect();
        (self.edges, self.paths) = (edges, paths);
    }
}

/// A graph from which edges are taken one by one.
struct Remainder {
    adjacency: Adjacency,
    taken: Vec<bool>,
    /// How many of each node's edges have been looked at.
    passed: Vec<u32>,
}

impl Remainder {
    fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        let adjacency = Adjacency::new(nodes, edges);
        Self { adjacency, taken: vec![false; edges.len()], passed: vec![0; nodes] }
    }

    /// Takes an edge at `node`, and gives it with its far end.
    fn take_edge(&mut self, node: usize) -> Option<(usize, usize)> {
        loop {
            let half = self.adjacency.leaving(node).get(self.passed[node] as usize)?;
            self.passed[node] += 1;
            if !std::mem::replace(&mut self.taken[half.id() / 2], true) {
                return Some((half.id() / 2, half.head()));
            }
        }
    }

    /// Takes edges until no node has just one, and gives the nodes that still have three or more.
    fn drop_dead_ends(&mut self) -> Vec<usize> {
        let nodes = 0..self.adjacency.node_count();
        let mut degrees: Vec<_> = nodes.clone().map(|n| self.adjacency.leaving(n).len()).collect();
        for mut node in nodes.clone() {
            while degrees[node] == 1 {
                degrees[node] = 0;
                node = self.take_edge(node).expect("the degree counts the edges left").1;
                degrees[node] -= 1;
            }
        }
        nodes.filter(|&node| degrees[node] > 2).collect()
    }
}
