//! The way in from petgraph, and the way out.

use std::hash::Hash;

use foldhash::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use portflow_number::{Direction, Interval, NumberError};

use crate::{ArcId, Network, NetworkBuilder, NodeId};

/// A node of the graph that [`Network::to_petgraph`] returns.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum PetgraphNode {
    /// A node of the network.
    #[non_exhaustive]
    Node {
        /// The node's name.
        name: String,
        /// The node's supply.
        supply: Option<Interval>,
    },
    /// The dangling end of a port.
    #[non_exhaustive]
    Terminal {
        /// The port's name.
        name: String,
        /// The port's direction.
        direction: Direction,
    },
}

/// An edge of the graph that [`Network::to_petgraph`] returns.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PetgraphArc {
    name: Option<String>,
    bounds: Interval,
}

impl PetgraphArc {
    /// The arc's name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The arc's bounds.
    pub fn bounds(&self) -> &Interval {
        &self.bounds
    }
}

/// Which node and arc of a network each node and edge of a petgraph graph became, and the way back.
///
/// ```
/// use portflow_graph::petgraph::stable_graph::StableDiGraph;
/// use portflow_graph::{Direction, NetworkBuilder, PetgraphMap};
///
/// let mut graph = StableDiGraph::<(), u32>::from_edges([(0, 1, 5), (1, 2, 3)]);
/// graph.remove_node(0.into());
/// let map = PetgraphMap::new(&graph);
/// let mut builder = NetworkBuilder::from_petgraph(&graph, |edge| 0..=*edge.weight());
/// let port = builder.port("source", Direction::In, map.node(1.into()).unwrap(), 0..);
///
/// let pipe = map.arc(1.into()).unwrap();
/// assert_eq!(builder.build()?.arc(pipe).bounds().to_string(), "[0, 3]");
/// assert_eq!((map.graph_edge(pipe), map.graph_edge(port)), (Some(1.into()), None));
/// # Ok::<(), portflow_graph::NetworkError>(())
/// ```
#[derive(Debug, Clone)]
pub struct PetgraphMap<Node, Edge> {
    graph_nodes: Vec<Node>,
    graph_edges: Vec<Edge>,
    nodes: HashMap<Node, NodeId>,
    arcs: HashMap<Edge, ArcId>,
}

impl<Node: Copy + Eq + Hash, Edge: Copy + Eq + Hash> PetgraphMap<Node, Edge> {
    /// The ids that [`NetworkBuilder::from_petgraph`] gives to the graph as it stands.
    pub fn new<G>(graph: G) -> Self
    where
        G: IntoEdgeReferences<NodeId = Node, EdgeId = Edge> + IntoNodeIdentifiers,
    {
        let graph_nodes: Vec<Node> = graph.node_identifiers().collect();
        let graph_edges: Vec<Edge> = graph.edge_references().map(|edge| edge.id()).collect();
        let nodes = graph_nodes.iter().copied().zip((0..).map(NodeId::new)).collect();
        let arcs = graph_edges.iter().copied().zip((0..).map(ArcId::new)).collect();
        Self { graph_nodes, graph_edges, nodes, arcs }
    }

    /// The network's node for a node of the graph.
    pub fn node(&self, node: Node) -> Option<NodeId> {
        self.nodes.get(&node).copied()
    }

    /// The network's arc for an edge of the graph. A positive flow runs from the edge's source to its target.
    pub fn arc(&self, edge: Edge) -> Option<ArcId> {
        self.arcs.get(&edge).copied()
    }

    /// The graph's node for a node of the network, unless that was added afterwards.
    pub fn graph_node(&self, node: NodeId) -> Option<Node> {
        self.graph_nodes.get(node.index()).copied()
    }

    /// The graph's edge for an arc of the network, unless that was added afterwards, as a port is.
    pub fn graph_edge(&self, arc: ArcId) -> Option<Edge> {
        self.graph_edges.get(arc.index()).copied()
    }
}

impl NetworkBuilder {
    /// Starts from a petgraph graph, such as `&Graph` or `&StableGraph`. Add ports and supplies, then build.
    ///
    /// Each node is named by its petgraph index (`"0"`, `"1"`, ...), so that holes in a `StableGraph` shift no name.
    /// Arcs follow the order of `edge_references`. An undirected edge is a two-way line: bounds `0..=c` become `[-c, c]`.
    /// A [`PetgraphMap`] leads from the graph's indices to the network's ids and back.
    ///
    /// ```
    /// use petgraph::graph::DiGraph;
    /// use portflow_graph::{Direction, NetworkBuilder};
    ///
    /// let graph = DiGraph::<(), u32>::from_edges([(0, 1, 5), (1, 2, 3)]);
    /// let mut builder = NetworkBuilder::from_petgraph(&graph, |edge| 0..=*edge.weight());
    /// builder.port("source", Direction::In, "0", 0..);
    /// assert_eq!(builder.build()?.arc_count(), 3);
    /// # Ok::<(), portflow_graph::NetworkError>(())
    /// ```
    pub fn from_petgraph<G, B>(graph: G, mut bounds: impl FnMut(G::EdgeRef) -> B) -> Self
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
        B: TryInto<Interval, Error: Into<NumberError>>,
    {
        let mut builder = Self::default();
        let mut ids = vec![NodeId::new(usize::MAX); graph.node_bound()];
        for index in graph.node_identifiers().map(|node| graph.to_index(node)) {
            ids[index] = builder.node(index.to_string());
        }
        for edge in graph.edge_references() {
            let [from, to] = [edge.source(), edge.target()].map(|node| ids[graph.to_index(node)]);
            let given = bounds(edge).try_into().map_err(Into::into);
            let oriented = given.and_then(|given| {
                if !graph.is_directed() && given.lower().is_zero() {
                    Interval::new(-given.upper(), given.upper().clone())
                } else {
                    Ok(given)
                }
            });
            let ends = [builder.node(from), builder.node(to)];
            builder.push(None, ends, oriented);
        }
        builder
    }
}

impl Network {
    /// The network as a petgraph graph; `StableGraph::from` takes it further.
    ///
    /// Node and edge indices equal the network's ids. One more node for each port, after the others, is its dangling end.
    pub fn to_petgraph(&self) -> DiGraph<PetgraphNode, PetgraphArc> {
        let mut graph = DiGraph::with_capacity(self.node_count(), self.arc_count());
        for node in self.nodes() {
            let (name, supply) = (self.node_name(node).into_owned(), self.supply(node).cloned());
            graph.add_node(PetgraphNode::Node { name, supply });
        }
        for arc in self.arcs() {
            if let Some(port) = arc.port() {
                let (name, direction) = (port.name().to_owned(), port.direction());
                graph.add_node(PetgraphNode::Terminal { name, direction });
            }
            let [from, to] = [arc.from(), arc.to()]
                .map(|end| NodeIndex::new(end.map_or(graph.node_count() - 1, NodeId::index)));
            let name = arc.name().map(str::to_owned);
            graph.add_edge(from, to, PetgraphArc { name, bounds: arc.bounds().clone() });
        }
        graph
    }
}
