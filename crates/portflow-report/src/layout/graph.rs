//! The simple graph that a layout works on.

use std::collections::VecDeque;

use portflow_graph::Adjacency;

use crate::geometry::Point;

/// A graph without directions, loops or parallel edges.
#[derive(Debug, Clone)]
pub(crate) struct Graph {
    edges: Vec<[u32; 2]>,
    adjacency: Adjacency,
}

impl Graph {
    pub(super) fn new(nodes: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let proper = edges.into_iter().filter(|[a, b]| a != b);
        let mut edges: Vec<_> = proper.map(|[a, b]| [a.min(b) as u32, a.max(b) as u32]).collect();
        edges.sort_unstable();
        edges.dedup();
        Self { adjacency: Adjacency::new(nodes, &edges), edges }
    }

    pub(super) fn node_count(&self) -> usize {
        self.adjacency.node_count()
    }

    /// Each edge, the lower end first.
    pub(crate) fn edges(&self) -> impl ExactSizeIterator<Item = [usize; 2]> + Clone {
        self.edges.iter().map(|ends| ends.map(|end| end as usize))
    }

    pub(super) fn neighbours(&self, node: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.adjacency.leaving(node).iter().map(|half| half.head())
    }

    /// The nodes that `roots` reach and that are not yet `seen`, nearest first, each with its distance.
    pub(super) fn search(&self, roots: &[usize], seen: &mut [bool]) -> Vec<(usize, u32)> {
        roots.iter().for_each(|&root| seen[root] = true);
        let mut queue: VecDeque<_> = roots.iter().map(|&root| (root, 0)).collect();
        let mut reached = Vec::new();
        while let Some((node, distance)) = queue.pop_front() {
            reached.push((node, distance));
            let fresh =
                self.neighbours(node).filter(|&next| !std::mem::replace(&mut seen[next], true));
            queue.extend(fresh.map(|next| (next, distance + 1)));
        }
        reached
    }

    /// The number of edges from `root` to each node of a connected graph.
    pub(super) fn distances(&self, root: usize) -> Vec<f64> {
        let mut distances = vec![0.0; self.node_count()];
        for (node, distance) in self.search(&[root], &mut vec![false; self.node_count()]) {
            distances[node] = f64::from(distance);
        }
        distances
    }

    /// The components that are not yet `seen`: the nodes of each, ascending, and its own graph.
    pub(super) fn components(&self, seen: &mut [bool]) -> Vec<(Vec<usize>, Self)> {
        let mut local = vec![0; self.node_count()];
        let component = |root: usize| {
            let reached = (!seen[root]).then(|| self.search(&[root], seen))?;
            let mut nodes: Vec<usize> = reached.into_iter().map(|(node, _)| node).collect();
            nodes.sort_unstable();
            nodes.iter().enumerate().for_each(|(index, &node)| local[node] = index);
            let edges = nodes.iter().flat_map(|&a| self.neighbours(a).map(move |b| [a, b]));
            let graph = Self::new(nodes.len(), edges.map(|ends| ends.map(|end| local[end])));
            Some((nodes, graph))
        };
        (0..self.node_count()).filter_map(component).collect()
    }

    /// The median length of the edges that have any.
    pub(crate) fn median_length(&self, points: &[Point]) -> Option<f64> {
        let lengths = self.edges().map(|[a, b]| (points[a] - points[b]).length());
        let mut lengths: Vec<f64> = lengths.filter(|&length| length > 0.0).collect();
        lengths.sort_by(f64::total_cmp);
        lengths.get(lengths.len() / 2).copied()
    }
}
