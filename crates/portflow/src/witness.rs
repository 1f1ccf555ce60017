//! The proof that a network has no feasible flow.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use portflow_engine::flows::unbalanced_nodes;
use portflow_engine::mimic::{Mimic, Term};
use portflow_engine::{Problem, Settings, Terminals};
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
        let unbalanced = match network.tables().next() {
            None => unbalanced_nodes(&problem)?,
            Some(_) => unbalanced_beside_tables(&problem)?,
        };
        Ok(unbalanced.map(|(nodes, overfull)| Self::of_nodes(&problem, &nodes, overfull)))
    }

    fn of_nodes(problem: &Problem<'_>, nodes: &[usize], overfull: bool) -> Self {
        let mut inside = vec![false; problem.node_count()];
        nodes.iter().for_each(|&node| inside[node] = true);
        let (mut required, mut possible) = (Amount::ZERO, Amount::ZERO);
        let (mut arcs, mut forcing, mut relieving) = (Vec::new(), Vec::new(), Vec::new());
        let mut within_parts = BTreeMap::<&str, Amount>::new();
        for (points, cuts) in problem.network.tables() {
            let bits =
                points.iter().enumerate().filter(|(_, node)| inside[node.index()] == overfull);
            let part = problem.network.sealed_part(points[0]).unwrap_or_default();
            *within_parts.entry(part).or_default() -=
                &cuts[bits.map(|(at, _)| 1 << at).sum::<usize>()];
        }
        let mut count = |least: Amount, name: &dyn Fn(&Amount) -> String| {
            let (total, names) = if least.is_positive() {
                (&mut required, &mut forcing)
            } else {
                (&mut possible, &mut relieving)
            };
            *total += least.abs();
            names.extend((!least.is_zero()).then(|| name(&least)));
        };
        for (edge, ends) in problem.ends.iter().enumerate() {
            let [from, to] = ends.map(|end| inside[end as usize]);
            if from == to {
                continue;
            }
            // The least that the edge carries in the direction of the trouble. If that is negative, it is relief.
            let bounds = problem.bounds_of(edge);
            let least = if to == overfull { bounds.lower().clone() } else { -bounds.upper() };
            arcs.extend(problem.arc(edge).map(|arc| arc.id()));
            let inner =
                problem.arc(edge).filter(|arc| arc.is_auxiliary() && arc.repeated().is_none());
            match inner.and_then(|arc| arc.sealed_part()) {
                Some(part) => *within_parts.entry(part).or_default() += least,
                None => count(least, &|it| {
                    describe(problem, edge, &it.abs(), overfull == it.is_positive())
                }),
            }
        }
        for (part, least) in within_parts {
            count(least, &|it| format!("{} by the inside of {part}", it.abs()));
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

/// Some nodes that cannot balance, and whether too much enters them, where saved parts have tables.
fn unbalanced_beside_tables(problem: &Problem<'_>) -> Result<Option<(Vec<usize>, bool)>, Error> {
    let mut mimic = Mimic::new(Vec::new(), problem.inner);
    let ground = mimic.ground();
    for (ends, bounds) in problem.ends.iter().zip(problem.bounds()) {
        mimic.add_edge(ends.map(|end| end.min(ground)), bounds.clone());
    }
    let tables = crate::outages::tables_of(problem.network);
    mimic.terms =
        tables.iter().map(|(points, cuts)| Term::new(points.clone(), &cuts[..])).collect();
    let sets = mimic
        .blocked(&Settings::default())?
        .into_iter()
        .flat_map(|it| it.into_iter().zip([true, false]));
    let found = sets
        .filter(|(points, _)| !points.is_empty())
        .min_by_key(|(points, _)| points.contains(&ground));
    Ok(found.map(|(points, is_overfull)| {
        let is_rest = points.contains(&ground);
        let nodes = (0..ground).filter(|node| points.contains(node) != is_rest);
        (nodes.map(|node| node as usize).collect(), is_overfull != is_rest)
    }))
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
