//! The way in from petgraph, and the way out.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use portflow_number::{Direction, Interval, NumberError};

use crate::{Network, NetworkBuilder, NodeId};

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

impl NetworkBuilder {
    /// Starts from a petgraph graph, such as `&Graph` or `&StableGraph`. Add ports and supplies, then build.
    ///
    /// Each node is named by its petgraph index (`"0"`, `"1"`, ...), so that holes in a `StableGraph` shift no name.
    /// Arcs follow the order of `edge_references`. An undirected edge is a two-way line: bounds `0..=c` become `[-c, c]`.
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
