//! The elimination order that always takes a node with the fewest neighbours.

use super::{Budget, Price, Skeleton, is_loop};

/// The inner nodes in the order of their elimination, each with the neighbours that it had by then.
pub(super) struct Order {
    pub(super) nodes: Vec<u32>,
    neighbours: Vec<u32>,
    ends: Vec<usize>,
    pub(super) price: Price,
}

impl Order {
    pub(super) fn neighbours(&self, rank: usize) -> &[u32] {
        &self.neighbours[self.ends[rank]..self.ends[rank + 1]]
    }

    /// Linear in the size of the graph for a fixed width.
    pub(super) fn new(
        nodes: usize,
        inner: usize,
        edges: &[impl AsRef<[u32]>],
        budget: Budget,
    ) -> Option<Self> {
        let (mut graph, mut is_apart) = (Skeleton::new(nodes, edges.len()), vec![false; nodes]);
        for ends in edges.iter().map(AsRef::as_ref).filter(|ends| !is_loop(ends)) {
            graph.link_all(ends, &mut is_apart);
        }
        // A node is filed again whenever its degree may have changed; stale entries are skipped.
        let mut by_degree = vec![Vec::new(); budget.width as usize];
        let file = |by_degree: &mut [Vec<u32>], graph: &Skeleton, node: u32| {
            let bucket = graph.degree(node).and_then(|degree| by_degree.get_mut(degree));
            bucket
                .filter(|_| (node as usize) < inner)
                .into_iter()
                .for_each(|bucket| bucket.push(node));
        };
        (0..inner as u32).for_each(|node| file(&mut by_degree, &graph, node));

        let mut order = Self {
            nodes: Vec::new(),
            neighbours: Vec::new(),
            ends: vec![0],
            price: Price::default(),
        };
        order.price.charge((nodes - inner) as u32, 1, budget)?;
        let mut around = Vec::new();
        while order.nodes.len() < inner {
            let degree = by_degree.iter().position(|bucket| !bucket.is_empty())?;
            let Some(node) =
                by_degree[degree].pop().filter(|&node| graph.degree(node) == Some(degree))
            else {
                continue;
            };
            order.price.charge(degree as u32 + 1, 2, budget)?;
            graph.neighbours(node, &mut around);
            graph.remove(node);
            order.nodes.push(node);
            order.neighbours.extend(around.iter().map(|&(other, _)| other));
            let (earlier, neighbours) = order.neighbours.split_at(order.neighbours.len() - degree);
            // The last node's neighbours are all linked already, and often include these.
            let last = &earlier[order.ends[order.ends.len().saturating_sub(2)]..];
            if !neighbours.iter().all(|other| last.contains(other)) {
                graph.link_all(neighbours, &mut is_apart);
            }
            neighbours.iter().for_each(|&other| file(&mut by_degree, &graph, other));
            order.ends.push(order.neighbours.len());
        }
        Some(order)
    }
}
