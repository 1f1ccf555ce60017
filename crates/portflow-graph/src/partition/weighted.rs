//! A graph with weights, and the smaller graphs made from it.

use crate::Adjacency;

const NONE: u32 = u32::MAX;

/// Each node stands for `sizes[node]` nodes of a network, and each edge for a number of its arcs.
pub(super) struct WeightedGraph {
    sizes: Vec<u32>,
    starts: Vec<u32>,
    /// The far end and the weight of each edge, once from either end.
    edges: Vec<(u32, u32)>,
}

impl WeightedGraph {
    fn empty() -> Self {
        Self { sizes: Vec::new(), starts: vec![0], edges: Vec::new() }
    }

    /// Adds a node whose edges are those pushed since the last.
    fn close_node(&mut self, size: usize) {
        self.sizes.push(size as u32);
        self.starts.push(self.edges.len() as u32);
    }

    pub(super) fn new(adjacency: &Adjacency) -> Self {
        let mut graph = Self::empty();
        for node in 0..adjacency.node_count() {
            graph.edges.extend(adjacency.leaving(node).iter().map(|half| (half.head() as u32, 1)));
            graph.close_node(1);
        }
        graph
    }

    pub(super) fn node_count(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn size(&self, node: usize) -> usize {
        self.sizes[node] as usize
    }

    pub(super) fn neighbours(&self, node: usize) -> impl Iterator<Item = (usize, u32)> {
        let edges = &self.edges[self.starts[node] as usize..self.starts[node + 1] as usize];
        edges.iter().map(|&(other, weight)| (other as usize, weight))
    }

    /// The graph on `kept`, numbered in that order.
    pub(super) fn induced(&self, kept: &[usize]) -> Self {
        let mut numbers = vec![NONE; self.node_count()];
        kept.iter().zip(0..).for_each(|(&node, number)| numbers[node] = number);
        let mut graph = Self::empty();
        for &node in kept {
            let edges = self.neighbours(node).map(|(other, weight)| (numbers[other], weight));
            graph.edges.extend(edges.filter(|&(other, _)| other != NONE));
            graph.close_node(self.size(node));
        }
        graph
    }

    /// Contracts pairs of nodes, none larger than `largest`, starting the search at `first`. Gives the smaller graph,
    /// and each node's number in it.
    pub(super) fn coarsened(&self, largest: usize, first: usize) -> (Self, Vec<u32>) {
        let mates = self.mates(largest, first);
        let leaders = || (0..self.node_count()).filter(|&node| node <= mates[node] as usize);
        let mut numbers = vec![0; self.node_count()];
        for (node, number) in leaders().zip(0..) {
            numbers[node] = number;
            numbers[mates[node] as usize] = number;
        }
        let mut graph = Self::empty();
        // Where the edge to each neighbour is, if it was pushed for the node in hand.
        let mut slots = vec![NONE; self.node_count()];
        for node in leaders() {
            let pair = [node, mates[node] as usize];
            let pair = &pair[..1 + usize::from(pair[0] != pair[1])];
            let start = graph.edges.len() as u32;
            let edges = pair.iter().flat_map(|&member| self.neighbours(member));
            for (other, weight) in edges.filter(|(other, _)| !pair.contains(other)) {
                let slot = &mut slots[numbers[other] as usize];
                if *slot == NONE || *slot < start {
                    *slot = graph.edges.len() as u32;
                    graph.edges.push((numbers[other], 0));
                }
                graph.edges[*slot as usize].1 += weight;
            }
            graph.close_node(pair.iter().map(|&member| self.size(member)).sum());
        }
        (graph, numbers)
    }

    /// A mate for each node, which may be itself: the neighbour with the heaviest edge for its size. Leaves of one hub
    /// pair up too, as do isolated nodes, or stars would never shrink.
    fn mates(&self, largest: usize, first: usize) -> Vec<u32> {
        let count = self.node_count();
        let mut mates: Vec<u32> = (0..count as u32).collect();
        let mut waiting = vec![None; count + 1];
        for node in (first..count).chain(0..first) {
            let is_free = |other: usize| {
                mates[other] as usize == other && self.size(node) + self.size(other) <= largest
            };
            if mates[node] as usize != node {
                continue;
            }
            let appeal = |&(other, weight): &(usize, u32)| {
                (u64::from(weight) << 32) / self.size(other) as u64
            };
            let best =
                self.neighbours(node).filter(|&(other, _)| is_free(other)).max_by_key(appeal);
            let mate = best.map(|(other, _)| other).or_else(|| {
                let hub = self.neighbours(node).next().map_or(count, |(hub, _)| hub);
                let is_leaf = self.neighbours(node).nth(2).is_none();
                is_leaf.then(|| waiting[hub].replace(node))?.filter(|&other| is_free(other))
            });
            if let Some(mate) = mate {
                mates.swap(node, mate);
            }
        }
        mates
    }
}
