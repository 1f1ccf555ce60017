//! Cutting a network into parts that can be typed apart and composed.

mod carve;
mod names;

use portflow_graph::{ArcId, Network, NetworkError, NodePartition};
use portflow_typing::Typing;

/// A network cut into parts. Each cut arc becomes two ports of one name, so an [`Assembly`](crate::Assembly) of the
/// parts has the typing of the whole.
///
/// The two ports are an `Out` and an `In`, or both `Both` if the arc's flow may be negative. They take the arc's name,
/// or else one such as `a-b` from its ends. Characters that would need quoting in a list of ports become `_`, and a
/// name that is taken gets a suffix: `a-b_2`.
///
/// Nodes and arcs keep all that they carry. A cut arc's cost goes to the part that it leaves, so it is paid once.
///
/// ```
/// use portflow::{Direction, Network, Split};
///
/// let mut builder = Network::builder();
/// builder.port("feed", Direction::In, "a", 0..);
/// builder.arc("a", "b", 0..=9);
/// builder.named_arc("tie", "b", "c", 0..=4);
/// builder.arc("c", "d", 0..=9);
/// builder.port("town", Direction::Out, "d", 0..);
/// let split = Split::balanced(&builder.build()?, 2)?;
/// let ports: Vec<_> = split.parts()[0].network().ports().map(|port| port.name()).collect();
/// assert_eq!(ports, ["feed", "tie"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Split {
    parts: Vec<Subnetwork>,
    cut_arcs: Vec<ArcId>,
}

impl Split {
    /// One part for each value of a node attribute such as `area`, named by that value. It takes linear time.
    ///
    /// A node without the attribute joins the nearest node that has it, or the first part if it reaches none.
    ///
    /// # Errors
    /// If no node has the attribute.
    pub fn by_attribute(network: &Network, key: &str) -> Result<Self, SplitError> {
        carve::carve(network, &by_attribute(network, key)?, false)
    }

    /// `parts` parts with few arcs between them, named `1`, `2` and so on.
    ///
    /// None is empty, and none has more than 1.1 times its share of the nodes, rounded up. The cut is a heuristic one,
    /// the same on every run, found in time near the network's size times `log(parts)`.
    ///
    /// # Errors
    /// If `parts` is zero, or more than the number of nodes.
    pub fn balanced(network: &Network, parts: usize) -> Result<Self, SplitError> {
        carve::carve(network, &balanced(network, parts)?, false)
    }

    /// As [`by_attribute`](Self::by_attribute), for parts that are to be [joined](crate::Solver::join) under physics.
    ///
    /// No port can have an efficiency. An arc that has one stays whole in the part that it leaves, and ends there at a new node.
    /// Two unbounded ports tie that node to the real one.
    ///
    /// # Errors
    /// If no node has the attribute.
    pub fn by_attribute_under_physics(network: &Network, key: &str) -> Result<Self, SplitError> {
        carve::carve(network, &by_attribute(network, key)?, true)
    }

    /// As [`balanced`](Self::balanced), with lossy arcs cut as [`by_attribute_under_physics`](Self::by_attribute_under_physics)
    /// cuts them.
    ///
    /// # Errors
    /// If `parts` is zero, or more than the number of nodes.
    pub fn balanced_under_physics(network: &Network, parts: usize) -> Result<Self, SplitError> {
        carve::carve(network, &balanced(network, parts)?, true)
    }

    /// The parts, in the order of their first nodes.
    pub fn parts(&self) -> &[Subnetwork] {
        &self.parts
    }

    /// The arcs of the whole network that run between parts, in order.
    pub fn cut_arcs(&self) -> &[ArcId] {
        &self.cut_arcs
    }
}

fn by_attribute(network: &Network, key: &str) -> Result<NodePartition, SplitError> {
    NodePartition::by_attribute(network, key).ok_or_else(|| {
        let known = network.attribute_keys().map(str::to_owned).collect();
        SplitError::UnknownAttribute { key: key.to_owned(), known }
    })
}

fn balanced(network: &Network, parts: usize) -> Result<NodePartition, SplitError> {
    let refusal = SplitError::PartCount { parts, nodes: network.declared_nodes().len() };
    NodePartition::balanced(network, parts).ok_or(refusal)
}

/// One part of a [`Split`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Subnetwork {
    name: String,
    network: Network,
}

impl Subnetwork {
    /// The part's name, which no other part has. An attribute's value may be any text, so it may not suit a file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The part as a network of its own.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The most ports that one connected piece of the part has. Its table doubles with each.
    pub fn connected_ports(&self) -> usize {
        let components = self.network.components();
        let mut counts = vec![0; components.count()];
        self.network.ports().for_each(|port| counts[components.of(port.node())] += 1);
        counts.into_iter().max().unwrap_or(0)
    }

    /// Whether [`connected_ports`](Self::connected_ports) is past [`Typing::MAX_PORTS`], so that its typing is
    /// too large for a table.
    pub fn has_too_many_ports(&self) -> bool {
        self.connected_ports() > Typing::MAX_PORTS
    }
}

/// Why a network could not be split.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SplitError {
    /// No node has the attribute.
    #[error("no node has the attribute `{key}`; {}", list_attributes(known))]
    #[non_exhaustive]
    UnknownAttribute {
        /// The attribute asked for.
        key: String,
        /// The attributes that some node has.
        known: Vec<String>,
    },
    /// The number of parts is zero, or more than the number of nodes.
    #[error(
        "cannot split {nodes} nodes into {parts} parts: ask for at least one part, and at most one for each node"
    )]
    #[non_exhaustive]
    PartCount {
        /// How many parts were asked for.
        parts: usize,
        /// How many nodes there are.
        nodes: usize,
    },
    /// A part is past the limits of a network.
    #[error(transparent)]
    Network(#[from] NetworkError),
}

fn list_attributes(known: &[String]) -> String {
    match known {
        [] => "the nodes have no attributes, so split into a number of parts instead".to_owned(),
        _ => format!("the attributes are {}", known.join(", ")),
    }
}
