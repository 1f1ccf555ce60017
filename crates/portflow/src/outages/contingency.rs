//! What can be lost, and what each loss leaves.

use std::collections::HashMap;

use portflow_contingency::Edges;
use portflow_graph::{Arc, ArcId, Network, NodeId};

use crate::Error;

/// Something that is lost as a whole.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Contingency {
    /// An arc or a port.
    Arc(ArcId),
    /// Two of them.
    Pair([ArcId; 2]),
    /// A node, with its arcs, ports and supplies.
    Node(NodeId),
    /// A name, and nodes that are lost together.
    Group(String, Vec<NodeId>),
    /// The supply at this position in [`Network::separate_supplies`].
    Supply(usize),
    /// A name, and arcs that are lost together.
    Arcs(String, Vec<ArcId>),
}

impl Contingency {
    /// Each arc and port, but not the auxiliary ones.
    pub fn arcs(network: &Network) -> Vec<Self> {
        network
            .declared_arcs()
            .filter(|arc| arc.sealed_part().is_none())
            .map(|arc| Self::Arc(arc.id()))
            .collect()
    }

    /// Each declared node.
    pub fn nodes(network: &Network) -> Vec<Self> {
        network
            .declared_nodes()
            .filter(|&node| network.sealed_part(node).is_none())
            .map(Self::Node)
            .collect()
    }

    /// The nodes with each value of an attribute, in the order of their first members.
    pub fn groups(network: &Network, attribute: &str) -> Vec<Self> {
        let (mut groups, mut positions) = (Vec::<(&str, Vec<NodeId>)>::new(), HashMap::new());
        for node in network.declared_nodes() {
            let Some(value) = network.attribute(node, attribute) else { continue };
            let position = *positions.entry(value).or_insert_with(|| {
                groups.push((value, Vec::new()));
                groups.len() - 1
            });
            groups[position].1.push(node);
        }
        groups.into_iter().map(|(name, nodes)| Self::Group(name.to_owned(), nodes)).collect()
    }

    /// Each supply that can put something in.
    pub fn producers(network: &Network) -> Vec<Self> {
        let supplies = network.separate_supplies().enumerate();
        let producers = supplies.filter(|(_, (node, supply))| {
            supply.range().upper().is_positive() && network.sealed_part(*node).is_none()
        });
        producers.map(|(position, _)| Self::Supply(position)).collect()
    }

    /// The arcs that it names, without those of its nodes.
    pub fn named_arcs(&self) -> &[ArcId] {
        match self {
            Self::Arc(arc) => std::slice::from_ref(arc),
            Self::Pair(arcs) => arcs,
            Self::Arcs(_, arcs) => arcs,
            _ => &[],
        }
    }

    /// The nodes that it loses.
    pub fn named_nodes(&self) -> &[NodeId] {
        match self {
            Self::Node(node) => std::slice::from_ref(node),
            Self::Group(_, nodes) => nodes,
            _ => &[],
        }
    }
}

/// One loss, and what it leaves: a flow range, or a [`Shortfall`](crate::Shortfall).
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Effect<T> {
    pub(crate) lost: Contingency,
    pub(crate) left: Option<T>,
    pub(crate) scenario: usize,
}

impl<T> Effect<T> {
    /// What is lost.
    pub fn lost(&self) -> &Contingency {
        &self.lost
    }

    /// What is left, or `None` if there is no feasible flow.
    pub fn left(&self) -> Option<&T> {
        self.left.as_ref()
    }

    /// The position of the first scenario in which the loss is this bad, or 0 if there were none.
    pub fn scenario(&self) -> usize {
        self.scenario
    }
}

/// An answer with nothing lost, and with each loss in turn.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Study<T> {
    pub(crate) intact: T,
    pub(crate) rows: Vec<Effect<T>>,
}

impl<T> Study<T> {
    /// The answer with nothing lost, in the worst scenario.
    pub fn intact(&self) -> &T {
        &self.intact
    }

    /// Every loss, in the order in which they were given. Pairs come worst first.
    pub fn rows(&self) -> &[Effect<T>] {
        &self.rows
    }
}

/// What each loss closes, ascending, where the arcs are numbered first and the separate supplies after them.
pub(crate) fn lost_edges(network: &Network, losses: &[Contingency]) -> Result<Vec<Edges>, Error> {
    let suppliers: Vec<NodeId> = network.separate_supplies().map(|(node, _)| node).collect();
    let mut at_nodes: Vec<Vec<usize>> = Vec::new();
    if losses.iter().any(|lost| !lost.named_nodes().is_empty()) {
        at_nodes.resize(network.declared_nodes().len(), Vec::new());
        let arcs = network.arcs().map(|arc| [arc.from(), arc.to()]);
        for (edge, ends) in arcs.chain(suppliers.iter().map(|&node| [Some(node), None])).enumerate()
        {
            ends.into_iter()
                .flatten()
                .for_each(|node| at_nodes[network.declared_node(node).index()].push(edge));
        }
    }
    let edges_of = |lost: &Contingency| {
        let mut edges: Edges = lost.named_arcs().iter().map(|arc| arc.index()).collect();
        edges.iter().all(|&arc| arc < network.arc_count()).then_some(())?;
        for node in lost.named_nodes() {
            edges.extend_from_slice(at_nodes.get(node.index())?);
        }
        if let Contingency::Supply(position) = *lost {
            edges.push(suppliers.get(position).map(|_| network.arc_count() + position)?);
        }
        edges.sort_unstable();
        edges.dedup();
        Some(edges)
    };
    losses.iter().map(|lost| edges_of(lost).ok_or(Error::UnknownId)).collect()
}

/// Whether an arc joins two nodes of the user's own network.
pub(crate) fn is_link(arc: Arc<'_>) -> bool {
    arc.from().is_some() && arc.to().is_some() && !arc.is_auxiliary() && !arc.is_added()
}

/// The arcs of which pairs are made.
pub(crate) fn paired_edges(network: &Network) -> Vec<usize> {
    network.arcs().filter(|&arc| is_link(arc)).map(|arc| arc.id().index()).collect()
}
