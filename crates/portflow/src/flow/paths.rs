//! A flow on arcs as a sum of paths and cycles.

use portflow_graph::{Adjacency, ArcId, Network, NodeId};
use portflow_number::Amount;

/// An amount that runs along some arcs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FlowPath {
    arcs: Vec<ArcId>,
    nodes: Vec<NodeId>,
    amount: Amount,
}

impl FlowPath {
    /// The arcs and ports in the order of passing, but not the auxiliary ones. It runs against an arc whose flow is negative.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }

    /// The declared nodes in the order of passing. A cycle ends at its first node again.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// The amount, which is positive.
    pub fn amount(&self) -> &Amount {
        &self.amount
    }
}

/// Paths and cycles that add up to a flow. There are no more of them than arcs and nodes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Paths {
    paths: Vec<FlowPath>,
    cycles: Vec<FlowPath>,
}

impl Paths {
    /// Takes apart the finite `flows`, one for each arc by [`ArcId::index`]. What a node sends beyond what it gets is its
    /// supply, so a path starts and ends at a port or at such a node. No flows at all give no paths.
    ///
    /// # Panics
    /// If a flow is infinite, or they are not as many as the arcs.
    pub fn of(network: &Network, flows: &[Amount]) -> Self {
        if flows.is_empty() {
            return Self::default();
        }
        assert_eq!(flows.len(), network.arc_count(), "there is a flow for each arc");
        let mut walk = Walk::new(network, flows);
        let mut result = Self::default();
        let outside = network.node_count();
        for start in std::iter::once(outside).chain(0..outside) {
            walk.drain(start, &mut result);
        }
        for edge in 0..flows.len() {
            // Only loops are left.
            if !walk.left[edge].is_zero() {
                result.cycles.push(walk.take(&[edge]).0);
            }
        }
        for list in [&mut result.paths, &mut result.cycles] {
            list.retain(|path| !path.arcs.is_empty());
            list.sort_by(|one, other| other.amount.cmp(&one.amount));
        }
        result
    }

    /// Forgets the paths and cycles of less than `least`, such as those that rounded flows leave over.
    #[doc(hidden)]
    pub fn drop_below(&mut self, least: &Amount) {
        [&mut self.paths, &mut self.cycles]
            .into_iter()
            .for_each(|list| list.retain(|path| path.amount >= *least));
    }

    /// The paths, largest first.
    pub fn paths(&self) -> &[FlowPath] {
        &self.paths
    }

    /// The cycles, largest first. A flow from the solver has some only if bounds or costs call for them.
    pub fn cycles(&self) -> &[FlowPath] {
        &self.cycles
    }
}

/// The flow as a circulation through one more node, the outside, with every edge turned the way that its flow runs.
struct Walk<'a> {
    network: &'a Network,
    ends: Vec<[u32; 2]>,
    left: Vec<Amount>,
    graph: Adjacency,
    /// For each node, how many of its half-edges are used up.
    spent: Vec<usize>,
    /// For each node on the present walk, how many edges lead up to it.
    depths: Vec<Option<usize>>,
}

impl<'a> Walk<'a> {
    fn new(network: &'a Network, flows: &[Amount]) -> Self {
        let outside = network.node_count();
        let point = |end: Option<NodeId>| end.map_or(outside, NodeId::index);
        let arcs = network.arcs().zip(flows);
        let mut edges: Vec<_> =
            arcs.map(|(arc, flow)| ([arc.from(), arc.to()].map(point), flow.clone())).collect();
        let mut supplies = vec![Amount::ZERO; outside + 1];
        for ([from, to], flow) in &edges {
            assert!(flow.is_finite(), "a flow on an arc is finite");
            supplies[*from] += flow;
            supplies[*to] -= flow;
        }
        edges.extend((0..outside).map(|node| [outside, node]).zip(supplies));
        let turned = |([from, to], flow): ([usize; 2], Amount)| {
            (
                if flow.is_negative() { [to, from] } else { [from, to] }.map(|end| end as u32),
                flow.abs(),
            )
        };
        let (ends, left): (Vec<_>, Vec<_>) = edges.into_iter().map(turned).unzip();
        let graph = Adjacency::new(outside + 1, &ends);
        Self {
            network,
            ends,
            left,
            graph,
            spent: vec![0; outside + 1],
            depths: vec![None; outside + 1],
        }
    }

    /// Follows flow from `start` until none leaves it, and takes off each cycle as it closes.
    fn drain(&mut self, start: usize, result: &mut Paths) {
        let (mut node, mut edges) = (start, Vec::new());
        self.depths[start] = Some(0);
        while let Some(half) = self.graph.leaving(node).get(self.spent[node]).copied() {
            if half.id() % 2 == 1 || self.left[half.id() / 2].is_zero() {
                self.spent[node] += 1;
                continue;
            }
            edges.push(half.id() / 2);
            node = half.head();
            let Some(depth) = self.depths[node] else {
                self.depths[node] = Some(edges.len());
                continue;
            };
            let (path, kept) = self.take(&edges[depth..]);
            if node == self.network.node_count() { &mut result.paths } else { &mut result.cycles }
                .push(path);
            edges.pop();
            edges
                .drain(depth + kept..)
                .for_each(|edge| self.depths[self.ends[edge][1] as usize] = None);
            node = edges.last().map_or(start, |&edge| self.ends[edge][1] as usize);
        }
        self.depths[start] = None;
    }

    /// Takes the most that a closed walk carries off it, and tells how many of its first edges still have some.
    fn take(&mut self, edges: &[usize]) -> (FlowPath, usize) {
        let network = self.network;
        let narrowest = (0..edges.len()).min_by_key(|&at| &self.left[edges[at]]).unwrap_or(0);
        let amount = self.left[edges[narrowest]].clone();
        edges.iter().for_each(|&edge| self.left[edge] -= &amount);
        let arcs =
            edges.iter().filter(|&&edge| edge < network.arc_count()).map(|&edge| ArcId::new(edge));
        let arcs = arcs.filter(|&arc| !network.arc(arc).is_auxiliary()).collect();
        let points = std::iter::once(self.ends[edges[0]][0])
            .chain(edges.iter().map(|&edge| self.ends[edge][1]));
        let inner =
            points.map(|point| point as usize).filter(|&point| point < network.node_count());
        let mut nodes: Vec<NodeId> =
            inner.map(|point| network.declared_node(NodeId::new(point))).collect();
        if edges.len() > 1 {
            nodes.dedup();
        }
        (FlowPath { arcs, nodes, amount }, narrowest)
    }
}
