//! The proof that a network has no feasible flow.

use std::collections::BTreeSet;
use std::fmt;

use portflow_engine::flows::unbalanced_nodes;
use portflow_engine::{Problem, Terminals};
use portflow_graph::{ArcId, Network, NodeId, Port};
use portflow_number::Amount;
use portflow_typing::PortSet;
use tracing::debug_span;

use crate::Error;

/// A set of nodes that must take in more than it can let out, or the reverse. It displays as a sentence.
///
/// [`verify::witness`](crate::verify::witness) checks one. The exception is an assignment that puts a port outside its own
/// bounds: the set is then empty, the port is the only arc, and its bounds are all the proof.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(transparent))]
pub struct Witness(Box<Parts>);

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename = "Witness"))]
struct Parts {
    nodes: Vec<NodeId>,
    arcs: Vec<ArcId>,
    overfull: bool,
    required: Amount,
    possible: Amount,
    sentence: String,
}

impl Witness {
    /// The nodes, in order. They are connected, and a single node is preferred to any larger set.
    pub fn nodes(&self) -> &[NodeId] {
        &self.0.nodes
    }

    /// The arcs and ports between these nodes and the rest, in order.
    pub fn arcs(&self) -> &[ArcId] {
        &self.0.arcs
    }

    /// Whether too much must enter. Otherwise too much must leave.
    pub fn is_overfull(&self) -> bool {
        self.0.overfull
    }

    /// What must enter an overfull set, or leave another, counting supplies.
    pub fn required(&self) -> &Amount {
        &self.0.required
    }

    /// The most that can go the other way.
    pub fn possible(&self) -> &Amount {
        &self.0.possible
    }

    /// The difference, which is positive.
    pub fn shortfall(&self) -> Amount {
        self.required() - self.possible()
    }

    /// A witness, if the network has no feasible flow. It does not depend on the engine that found that out.
    pub(crate) fn find(network: &Network) -> Result<Option<Self>, Error> {
        let _span = debug_span!("witness").entered();
        let problem =
            Problem::whole(network, &Terminals::against_rest(network, &PortSet::default()));
        let unbalanced = unbalanced_nodes(&problem)?;
        Ok(unbalanced.map(|(nodes, overfull)| Self::of_nodes(&problem, &nodes, overfull)))
    }

    fn of_nodes(problem: &Problem<'_>, nodes: &[usize], overfull: bool) -> Self {
        let mut inside = vec![false; problem.node_count()];
        nodes.iter().for_each(|&node| inside[node] = true);
        let (mut required, mut possible) = (Amount::ZERO, Amount::ZERO);
        let (mut arcs, mut forcing, mut relieving) = (Vec::new(), Vec::new(), Vec::new());
        for (edge, ends) in problem.ends.iter().enumerate() {
            let [from, to] = ends.map(|end| inside[end as usize]);
            if from == to {
                continue;
            }
            // The least that the edge carries in the direction of the trouble. If that is negative, it is relief.
            let bounds = problem.bounds_of(edge);
            let least = if to == overfull { bounds.lower().clone() } else { -bounds.upper() };
            let (total, names) = if least.is_positive() {
                (&mut required, &mut forcing)
            } else {
                (&mut possible, &mut relieving)
            };
            *total += least.abs();
            arcs.extend(problem.arc(edge).map(|arc| arc.id()));
            if !least.is_zero() {
                names.push(describe(problem, edge, &least.abs(), overfull == least.is_positive()));
            }
        }
        let nodes: Vec<NodeId> = nodes.iter().map(|&node| NodeId::new(node)).collect();
        let network = problem.network;
        let declared: BTreeSet<NodeId> =
            nodes.iter().map(|&node| network.declared_node(node)).collect();
        let names: Vec<String> =
            declared.into_iter().map(|node| network.node_name(node).into_owned()).collect();
        let (must, can) = if overfull { ("take in", "let out") } else { ("let out", "take in") };
        let sentence = format!(
            "{} {} must {must} at least {required} ({}) but can {can} {}: the shortfall is {}",
            if names.len() == 1 { "node" } else { "nodes" },
            listing(&names),
            listing(&forcing),
            if relieving.is_empty() {
                "nothing".to_owned()
            } else {
                format!("at most {possible} ({})", listing(&relieving))
            },
            &required - &possible,
        );
        Self(Box::new(Parts { nodes, arcs, overfull, required, possible, sentence }))
    }

    /// The witness that `value` is outside the port's own bounds.
    pub(crate) fn of_port(port: Port<'_>, value: &Amount) -> Self {
        let bounds = port.arc().bounds();
        let too_high = value > bounds.upper();
        let (required, possible) = if too_high {
            (value.clone(), bounds.upper().clone())
        } else {
            (bounds.lower().clone(), value.clone())
        };
        let sentence =
            format!("the port {} is given {value}, but its bounds are {bounds}", port.name());
        let overfull = too_high == port.arc().to().is_some();
        Self(Box::new(Parts {
            nodes: Vec::new(),
            arcs: vec![port.arc().id()],
            overfull,
            required,
            possible,
            sentence,
        }))
    }
}

fn describe(problem: &Problem<'_>, edge: usize, amount: &Amount, enters: bool) -> String {
    let node = || problem.network.node_name(NodeId::new(problem.ends[edge][1] as usize));
    match problem.arc(edge) {
        Some(arc) => format!("{amount} by {arc}"),
        None if enters => format!("{amount} produced at {}", node()),
        None => format!("{amount} consumed at {}", node()),
    }
}

fn listing(items: &[String]) -> String {
    const SHOWN: usize = 6;
    match items.len().saturating_sub(SHOWN) {
        0 | 1 => items.join(", "),
        more => format!("{} and {more} more", items[..SHOWN].join(", ")),
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.sentence)
    }
}

impl std::error::Error for Witness {}

/// Only its two amounts are checked here. [`verify::witness`](crate::verify::witness) checks it against a network.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Witness {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parts = Parts::deserialize(deserializer)?;
        if parts.required <= parts.possible {
            return Err(serde::de::Error::custom("a witness must require more than is possible"));
        }
        Ok(Self(Box::new(parts)))
    }
}
