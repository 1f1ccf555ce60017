//! Seeded families of graphs, and networks on them.

use std::f64::consts::TAU;

use fastrand::Rng;
use portflow_graph::{Direction, Interval, Network, NetworkBuilder, NodeId};

/// A graph with no bounds yet.
#[derive(Debug, Clone, Default)]
pub struct Shape {
    /// How many nodes there are.
    pub nodes: usize,
    /// The ends of each edge.
    pub edges: Vec<[u32; 2]>,
    /// Each node's place in a drawing, or nothing.
    pub positions: Vec<[f64; 2]>,
    /// Where flow should enter.
    pub sources: Vec<u32>,
    /// Where flow should leave.
    pub sinks: Vec<u32>,
}

impl Shape {
    /// A grid `width` nodes across, from its first column to its last. Width 1 is a path.
    pub fn strip(width: usize, length: usize) -> Self {
        let (across, nodes) = (width as u32, (width * length) as u32);
        let rungs = |node: u32| (node % across + 1 < across).then_some([node, node + 1]);
        let rails = |node: u32| (node + across < nodes).then_some([node, node + across]);
        Self {
            nodes: nodes as usize,
            edges: (0..nodes).flat_map(|node| [rungs(node), rails(node)]).flatten().collect(),
            positions: (0..nodes)
                .map(|node| [(node / across).into(), (node % across).into()])
                .collect(),
            sources: (0..across).collect(),
            sinks: (nodes - across..nodes).collect(),
        }
    }

    /// `k` concentric cycles, each joined to the next by `rungs` rungs in random places, from one side to the other.
    /// With two cycles or more it is 3-regular. It has no drawing with straight edges, so no positions.
    pub fn rings(seed: u64, k: usize, rungs: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut gaps: Vec<usize> = (0..rungs * (k - 1).max(1)).map(|rung| rung / rungs).collect();
        rng.shuffle(&mut gaps);
        let (mut shape, mut cycles) = (Self::default(), vec![Vec::new(); k]);
        for gap in gaps {
            let first = shape.nodes as u32;
            for cycle in cycles.iter_mut().skip(gap).take(2) {
                cycle.push(shape.nodes as u32);
                shape.nodes += 1;
            }
            shape.edges.extend((k > 1).then_some([first, first + 1]));
        }
        for cycle in &cycles {
            shape
                .edges
                .extend(cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]));
        }
        shape.sources = vec![cycles[0][0]];
        shape.sinks = vec![cycles[k - 1][cycles[k - 1].len() / 2]];
        shape
    }

    /// A polygon of at least 3 nodes, cut into triangles at random, from one corner to the opposite one.
    pub fn outerplanar(seed: u64, nodes: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (mut edges, mut chords) = (Vec::new(), vec![[0, nodes as u32 - 1]]);
        while let Some([first, last]) = chords.pop() {
            edges.push([first, last]);
            if last - first > 1 {
                let apex = rng.u32(first + 1..last);
                chords.extend([[first, apex], [apex, last]]);
            }
        }
        let angle = |node: usize| TAU * node as f64 / nodes as f64;
        let positions = (0..nodes).map(|node| [angle(node).cos(), angle(node).sin()]).collect();
        Self { positions, ..Self::between_ends(nodes, edges) }
    }

    /// A random tree.
    pub fn tree(seed: u64, nodes: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self::between_ends(nodes, (1..nodes as u32).map(|node| [rng.u32(..node), node]).collect())
    }

    /// A `side` by `side` grid with random diagonals, of which each edge is kept with chance `keep`. Thinning it gives
    /// cut nodes, bridges, nested pieces and several components.
    pub fn planar(seed: u64, side: usize, keep: f64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut shape = Self::strip(side, side);
        let side = side as u32;
        for corner in (0..side * (side - 1)).filter(|corner| corner % side + 1 < side) {
            let diagonals = [[corner, corner + side + 1], [corner + 1, corner + side]];
            shape.edges.push(diagonals[rng.usize(..2)]);
        }
        shape.edges.retain(|_| rng.f64() < keep);
        shape
    }

    /// Edges between random nodes. The flow runs between two groups, each a hundredth of the nodes.
    pub fn sparse(seed: u64, nodes: usize, edges: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (count, group) = (nodes as u32, nodes.div_ceil(100) as u32);
        let edges = (0..edges).map(|_| [rng.u32(..count), rng.u32(..count)]).collect();
        let (sources, sinks) = ((0..group).collect(), (count - group..count).collect());
        Self { nodes, edges, sources, sinks, ..Self::default() }
    }

    /// An edge between every two nodes.
    pub fn dense(nodes: usize) -> Self {
        let pairs = (0..nodes as u32).flat_map(|to| (0..to).map(move |from| [from, to]));
        Self::between_ends(nodes, pairs.collect())
    }

    fn between_ends(nodes: usize, edges: Vec<[u32; 2]>) -> Self {
        Self { nodes, edges, sources: vec![0], sinks: vec![nodes as u32 / 2], ..Self::default() }
    }

    /// The same graph with its nodes and edges in random order, and no positions.
    #[must_use]
    pub fn shuffled(mut self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut names: Vec<u32> = (0..self.nodes as u32).collect();
        rng.shuffle(&mut names);
        rng.shuffle(&mut self.edges);
        let ends = self.edges.as_flattened_mut().iter_mut();
        for node in ends.chain(&mut self.sources).chain(&mut self.sinks) {
            *node = names[*node as usize];
        }
        Self { positions: Vec::new(), ..self }
    }

    /// A builder that has the nodes, numbered from 1, and their positions.
    pub fn builder(&self) -> NetworkBuilder {
        let mut builder = NetworkBuilder::with_numbered_nodes(self.nodes);
        for (node, &position) in self.positions.iter().enumerate() {
            builder.position(NodeId::new(node), position);
        }
        builder
    }

    /// A builder in which each edge is a two-way line with a capacity from 1 to 1000. It has no ports yet.
    pub fn lines(&self, seed: u64) -> NetworkBuilder {
        let mut rng = Rng::with_seed(seed);
        let mut builder = self.builder();
        for edge in &self.edges {
            let [from, to] = edge.map(|node| NodeId::new(node as usize));
            let capacity = rng.i32(1..=1000);
            builder.arc(from, to, -capacity..=capacity);
        }
        builder
    }

    /// A max-flow problem on two-way [`lines`](Self::lines): the port `s` feeds the sources, and `t` drains the sinks.
    pub fn network(&self, seed: u64) -> Network {
        let mut builder = self.lines(seed);
        for (name, direction, group) in
            [("s", Direction::In, &self.sources), ("t", Direction::Out, &self.sinks)]
        {
            let members: Vec<NodeId> =
                group.iter().map(|&node| NodeId::new(node as usize)).collect();
            let hub = if let [only] = members[..] { only } else { builder.node(name) };
            for member in members.into_iter().filter(|&member| member != hub) {
                let [from, to] =
                    if direction == Direction::In { [hub, member] } else { [member, hub] };
                builder.arc(from, to, Interval::NON_NEGATIVE);
            }
            builder.port(name, direction, hub, Interval::NON_NEGATIVE);
        }
        builder.build().expect("the network is legal")
    }
}
