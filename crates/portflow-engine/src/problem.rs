//! A network as the engines see it: edges between numbered nodes, of which the last are terminals.
//!
//! A port's dangling end is a terminal, and a supply is an edge from one more, the ground. Ports may share a terminal:
//! for one set's type, all its ports are one terminal, and the other ports and the ground another.

use portflow_graph::{Arc, ArcId, Network, NodeId};
use portflow_number::{Amount, Direction, Interval};
use portflow_typing::PortSet;
use rayon::prelude::*;

/// From this many edges, separate passes over a network are worth a thread each.
pub(crate) const OVERLAP_FROM: usize = 1 << 13;

/// The terminal of each port, and of the ground. No port's is above the ground's.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Terminals {
    pub of_port: Vec<u32>,
    pub ground: u32,
}

impl Terminals {
    pub fn new(of_port: Vec<u32>, ground: u32) -> Self {
        Self { of_port, ground }
    }

    /// A terminal for each port.
    pub fn apart(network: &Network) -> Self {
        let ports = network.ports().len() as u32;
        Self { of_port: (0..ports).collect(), ground: ports }
    }

    /// Terminal 0 for the ports of `set`, and terminal 1 for everything else.
    pub fn against_rest(network: &Network, set: &PortSet) -> Self {
        let mut of_port = vec![1; network.ports().len()];
        set.iter().for_each(|port| of_port[port] = 0);
        Self { of_port, ground: 1 }
    }

    /// Terminal 0 for the `In` ports, and terminal 1 for everything else.
    pub fn of_inputs(network: &Network) -> Self {
        let of_port = network.ports().map(|port| u32::from(port.direction() != Direction::In));
        Self { of_port: of_port.collect(), ground: 1 }
    }

    /// The most ports in one of `problems`, whose ports each have their own terminal.
    pub fn most_ports(&self, problems: &[Problem<'_>]) -> usize {
        let ports =
            |problem: &Problem<'_>| problem.terminals.partition_point(|&port| port < self.ground);
        problems.iter().map(ports).max().unwrap_or(0)
    }
}

/// The least cut for each set of some terminals. Bit `i` of an index stands for `terminals[i]`, and they ascend.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CutTable {
    pub terminals: Vec<u32>,
    pub cuts: Vec<Amount>,
}

/// All of a network, or some of its components.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Problem<'a> {
    pub network: &'a Network,
    /// How many nodes are no terminals.
    pub inner: usize,
    /// What the grouping calls each terminal, ascending.
    pub terminals: Vec<u32>,
    /// The arcs, then the supplies.
    pub ends: Vec<[u32; 2]>,
    /// Which arcs those are, unless they are all.
    arcs: Option<Vec<ArcId>>,
    supplies: Vec<(NodeId, &'a Interval)>,
}

impl<'a> Problem<'a> {
    /// The whole network, with every terminal up to the ground. Nodes and edges keep the network's numbers.
    pub fn whole(network: &'a Network, grouping: &Terminals) -> Self {
        let inner = network.node_count() as u32;
        let mut ends = Vec::with_capacity(network.arc_count() + network.supplies().len());
        let point = |end: Option<NodeId>| end.map_or(inner, |node| node.index() as u32);
        ends.extend(network.arcs().map(|arc| [point(arc.from()), point(arc.to())]));
        for (port, terminal) in network.ports().zip(&grouping.of_port) {
            ends[port.arc().id().index()][usize::from(port.arc().to().is_none())] += terminal;
        }
        ends.extend(
            network.supplies().map(|(node, _)| [inner + grouping.ground, node.index() as u32]),
        );
        let supplies = network.supplies().collect();
        let terminals = (0..=grouping.ground).collect();
        Self { network, inner: inner as usize, terminals, ends, arcs: None, supplies }
    }

    /// The components that matter, each with only the terminals that it meets: those with a terminal besides the
    /// ground's, and those that force some flow.
    pub fn components(network: &'a Network, grouping: &Terminals) -> Vec<Self> {
        let mut problems = Self::all_components(network, grouping);
        problems.retain(|problem| {
            problem.terminals.first().is_some_and(|&first| first < grouping.ground)
                || problem.bounds().any(|bounds| !least_flow(bounds).is_zero())
        });
        problems
    }

    /// The problems whose ranges add up to the type of the first of two terminals.
    pub fn for_range(network: &'a Network, grouping: &Terminals) -> Vec<Self> {
        // It takes four ports for two components to carry flow. With fewer, finding the components would be wasted.
        if network.ports().len() < 4 {
            vec![Self::whole(network, grouping)]
        } else {
            Self::components(network, grouping)
        }
    }

    /// One problem for each component that has a port, and one for all the others together.
    pub fn all_components(network: &'a Network, grouping: &Terminals) -> Vec<Self> {
        let (whole, components) = (|| Self::whole(network, grouping), || network.components());
        let is_large = network.arc_count() >= OVERLAP_FROM;
        let (components, mut whole) =
            if is_large { rayon::join(components, whole) } else { (components(), whole()) };
        if components.count() == 1 {
            whole.drop_unused_terminals();
            return vec![whole];
        }
        // Problem 0 takes the components without ports.
        let mut problem_of = vec![0; components.count()];
        let empty = Self {
            inner: 0,
            ends: Vec::new(),
            arcs: Some(Vec::new()),
            supplies: Vec::new(),
            terminals: Vec::new(),
            network,
        };
        let mut problems = vec![empty.clone()];
        for port in network.ports() {
            let problem = &mut problem_of[components.of(port.node())];
            if *problem == 0 {
                *problem = problems.len();
                problems.push(empty.clone());
            }
        }
        let place = |node: NodeId| {
            let problem = problem_of[components.of(node)];
            problems[problem].inner += 1;
            [problem as u32, problems[problem].inner as u32 - 1]
        };
        let places: Vec<[u32; 2]> = network.nodes().map(place).collect();
        let mut edges = vec![Vec::new(); problems.len()];
        for (&[from, to], edge) in whole.ends.iter().zip(0..) {
            edges[places[from.min(to) as usize][0] as usize].push(edge);
        }
        let fill =
            |(problem, edges): (&mut Self, Vec<u32>)| problem.take_edges(&whole, &edges, &places);
        if is_large {
            problems.par_iter_mut().zip(edges).for_each(fill);
        } else {
            problems.iter_mut().zip(edges).for_each(fill);
        }
        problems
    }

    /// Takes some `edges` of the whole, given each node's problem and its number there.
    fn take_edges(&mut self, whole: &Self, edges: &[u32], places: &[[u32; 2]]) {
        let local = |end: u32| match places.get(end as usize) {
            Some(&[_, local]) => local,
            None => end - whole.inner as u32 + self.inner as u32,
        };
        self.ends = edges.iter().map(|&edge| whole.ends[edge as usize].map(local)).collect();
        let (arcs, supplies) =
            edges.split_at(edges.partition_point(|&edge| (edge as usize) < whole.arc_count()));
        self.arcs = Some(arcs.iter().map(|&edge| ArcId::new(edge as usize)).collect());
        self.supplies = supplies
            .iter()
            .map(|&edge| whole.supplies[edge as usize - whole.arc_count()])
            .collect();
        self.drop_unused_terminals();
    }

    /// Renumbers the terminals, which are still as the grouping has them, to leave out those with no edge.
    fn drop_unused_terminals(&mut self) {
        let inner = self.inner as u32;
        let mut ends: Vec<&mut u32> =
            self.ends.as_flattened_mut().iter_mut().filter(|end| **end >= inner).collect();
        self.terminals = ends.iter().map(|end| **end - inner).collect();
        self.terminals.sort_unstable();
        self.terminals.dedup();
        for end in &mut ends {
            **end = inner + self.terminals.partition_point(|&other| other < **end - inner) as u32;
        }
    }

    /// The nodes whose supplies are the last edges, in order.
    pub fn supplied(&self) -> impl Iterator<Item = NodeId> {
        self.supplies.iter().map(|&(node, _)| node)
    }

    pub fn node_count(&self) -> usize {
        self.inner + self.terminals.len()
    }

    pub fn arc_count(&self) -> usize {
        self.ends.len() - self.supplies.len()
    }

    /// The arc that an edge stands for, unless it is a supply.
    #[inline]
    pub fn arc(&self, edge: usize) -> Option<Arc<'a>> {
        let id = || self.arcs.as_ref().map_or(ArcId::new(edge), |arcs| arcs[edge]);
        (edge < self.arc_count()).then(|| self.network.arc(id()))
    }

    #[inline(always)]
    pub fn bounds_of(&self, edge: usize) -> &'a Interval {
        self.arc(edge).map_or_else(|| self.supplies[edge - self.arc_count()].1, Arc::bounds)
    }

    /// The bounds of every edge.
    #[inline]
    pub fn bounds(&self) -> impl Iterator<Item = &'a Interval> {
        (0..self.ends.len()).map(|edge| self.bounds_of(edge))
    }

    /// The same, with no test for each edge, if the edges are just the network's arcs.
    #[inline]
    pub fn plain_bounds(&self) -> Option<impl Iterator<Item = &'a Interval>> {
        let is_plain = self.arcs.is_none() && self.supplies.is_empty();
        is_plain.then(|| self.network.arcs().map(Arc::bounds))
    }
}

/// The flow nearest to zero that `bounds` allow.
#[inline]
pub fn least_flow(bounds: &Interval) -> &Amount {
    static ZERO: Amount = Amount::ZERO;
    if bounds.lower().is_positive() {
        bounds.lower()
    } else if bounds.upper().is_negative() {
        bounds.upper()
    } else {
        &ZERO
    }
}
