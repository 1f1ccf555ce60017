//! Choosing a part for each node.

mod bisect;
mod weighted;

use std::collections::{HashMap, VecDeque};

use self::bisect::bisect;
use self::weighted::WeightedGraph;
use crate::{Adjacency, Network, NodeId};

/// How much larger than its share a part may be, as one in this many nodes.
const TOLERANCE: usize = 10;
/// Networks with fewer arcs than this are quick enough to bisect several times over.
const SMALL: usize = 100_000;

/// A part for each declared node of a network. Parts are numbered from 0, in the order of their first nodes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NodePartition {
    parts: Vec<usize>,
    names: Vec<String>,
}

impl NodePartition {
    /// One part for each value of a node attribute, named by that value, or `None` if no node has the attribute.
    ///
    /// A node without it joins the nearest node that has it, or the first part if it reaches none.
    pub fn by_attribute(network: &Network, key: &str) -> Option<Self> {
        let (mut numbers, mut values) = (HashMap::new(), Vec::new());
        let mut number = |value| {
            *numbers.entry(value).or_insert_with(|| {
                values.push(value);
                values.len() - 1
            })
        };
        let mut parts: Vec<Option<usize>> = network
            .declared_nodes()
            .map(|node| network.attribute(node, key).map(&mut number))
            .collect();
        if values.is_empty() {
            return None;
        }
        if parts.contains(&None) {
            spread(&adjacency(network), &mut parts);
        }
        let mut parts: Vec<usize> = parts.into_iter().map(Option::unwrap_or_default).collect();
        let order = renumber(&mut parts, values.len());
        Some(Self { parts, names: order.into_iter().map(|part| values[part].to_owned()).collect() })
    }

    /// `count` parts with few arcs between them, named `1`, `2` and so on, or `None` unless `count` is from 1 to the
    /// number of nodes.
    ///
    /// None is empty, and none has more than 1.1 times its share of the nodes, rounded up. The cut is a heuristic one,
    /// the same on every run, found in time near the network's size times `log(count)`.
    pub fn balanced(network: &Network, count: usize) -> Option<Self> {
        if !(1..=network.declared_nodes().len()).contains(&count) {
            return None;
        }
        let mut parts = bisect_repeatedly(&adjacency(network), count);
        renumber(&mut parts, count);
        Some(Self { parts, names: (1..=count).map(|number| number.to_string()).collect() })
    }

    /// The part of a declared node.
    ///
    /// # Panics
    /// If the network has no such declared node.
    pub fn of(&self, node: NodeId) -> usize {
        self.parts[node.index()]
    }

    /// The name of each part.
    pub fn names(&self) -> &[String] {
        &self.names
    }
}

fn adjacency(network: &Network) -> Adjacency {
    let edges = network.declared_arcs().filter_map(|arc| Some([arc.from()?, arc.to()?]));
    let edges: Vec<[u32; 2]> =
        edges.map(|ends| ends.map(|end| network.declared_node(end).0)).collect();
    Adjacency::new(network.declared_nodes().len(), &edges)
}

/// Renumbers `parts` in the order of their first nodes, and gives the old number of each.
fn renumber(parts: &mut [usize], count: usize) -> Vec<usize> {
    let (mut numbers, mut order) = (vec![None; count], Vec::new());
    for part in parts {
        *part = *numbers[*part].get_or_insert_with(|| {
            order.push(*part);
            order.len() - 1
        });
    }
    order
}

/// Gives each node without a part that of the nearest node with one.
fn spread(adjacency: &Adjacency, parts: &mut [Option<usize>]) {
    let mut queue: VecDeque<usize> =
        (0..parts.len()).filter(|&node| parts[node].is_some()).collect();
    while let Some(node) = queue.pop_front() {
        for neighbour in adjacency.leaving(node).iter().map(|half| half.head()) {
            if parts[neighbour].is_none() {
                parts[neighbour] = parts[node];
                queue.push_back(neighbour);
            }
        }
    }
}

fn bisect_repeatedly(adjacency: &Adjacency, count: usize) -> Vec<usize> {
    let nodes = adjacency.node_count();
    let largest = (nodes * (TOLERANCE + 1)).div_ceil(count * TOLERANCE);
    let attempts = if adjacency.edge_count() + nodes < SMALL { 4 } else { 1 };
    let mut parts = vec![0; nodes];
    let mut pending =
        vec![(WeightedGraph::new(adjacency), (0..nodes).collect::<Vec<_>>(), 0..count)];
    while let Some((graph, members, numbers)) = pending.pop() {
        if numbers.len() == 1 {
            members.into_iter().for_each(|node| parts[node] = numbers.start);
            continue;
        }
        let middle = numbers.start + numbers.len() / 2;
        let halves = [numbers.start..middle, middle..numbers.end];
        let sizes = first_side_sizes(members.len(), [halves[0].len(), halves[1].len()], largest);
        let sides = bisect(&graph, sizes, attempts);
        for (side, numbers) in (0..).zip(halves) {
            let kept: Vec<usize> = (0..members.len()).filter(|&node| sides[node] == side).collect();
            pending.push((
                graph.induced(&kept),
                kept.iter().map(|&node| members[node]).collect(),
                numbers,
            ));
        }
    }
    parts
}

/// The least and the most nodes for the first of two sides that will make `counts` parts of at most `largest` nodes.
/// Each side keeps a share of its slack for the bisections that follow.
fn first_side_sizes(nodes: usize, counts: [usize; 2], largest: usize) -> [usize; 2] {
    let first = nodes * counts[0] / (counts[0] + counts[1]);
    let [first_most, second_most] = [(0, first), (1, nodes - first)].map(|(side, share)| {
        let bisections = 1 + counts[side].next_power_of_two().ilog2() as usize;
        (share + (counts[side] * largest - share) / bisections).min(nodes - counts[1 - side])
    });
    [nodes - second_most, first_most]
}
