//! The proof that a network has no feasible flow.

use std::collections::BTreeSet;
use std::fmt;

use portflow_graph::{Adjacency, ArcId, Network, NodeId, Port};
use portflow_maxflow::Residual;
use portflow_number::{Amount, Interval, with_weight};
use portflow_typing::PortSet;
use tracing::debug_span;

use crate::Error;
use crate::problem::{Grouping, Problem};
use crate::survey::{Survey, capacities, sum};

/// A set of nodes that must take in more than it can let out, or the reverse. It displays as a sentence.
///
/// [`verify::witness`](crate::verify::witness) checks one. The exception is an assignment that puts a port outside its own
/// bounds: the set is then empty, the port is the only arc, and its bounds are all the proof.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Witness(Box<Parts>);

#[derive(Debug, Clone, PartialEq, Eq)]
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
        sum(self.required(), &-self.possible())
    }

    /// A witness, if the network has no feasible flow. It does not depend on the engine that found that out.
    pub(crate) fn find(network: &Network) -> Result<Option<Self>, Error> {
        let _span = debug_span!("witness").entered();
        let problem =
            Problem::whole(network, &Grouping::against_rest(network, &PortSet::default()));
        if let Some((node, overfull)) = worst_node(&problem) {
            return Ok(Some(Self::of_nodes(&problem, &[node], overfull)));
        }
        let graph = Adjacency::new(problem.node_count(), &problem.ends);
        let scale = Survey::new(&problem)?.scale_around(&Amount::ZERO);
        let blocked = with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            Residual::new(&graph, capacities(&problem, &units), 2, units.ceiling()).err()
        });
        Ok(blocked.and_then(|blocked| {
            let sides = [(blocked.overfull(), true), (blocked.starved(), false)];
            let pieces = sides
                .into_iter()
                .filter_map(|(set, overfull)| Some((smallest_piece(&graph, set)?, overfull)));
            let (nodes, overfull) = pieces.min_by_key(|(nodes, _)| nodes.len())?;
            Some(Self::of_nodes(&problem, &nodes, overfull))
        }))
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
            *total = sum(total, &least.abs());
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
            sum(&required, &-&possible),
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

/// The node that is furthest from balancing by itself, if one cannot, and whether it is overfull.
fn worst_node(problem: &Problem<'_>) -> Option<(usize, bool)> {
    let mut inflows = vec![Interval::ZERO; problem.node_count()];
    for (edge, &[from, to]) in problem.ends.iter().enumerate().filter(|(_, [from, to])| from != to)
    {
        inflows[from as usize] = &inflows[from as usize] + &-problem.bounds_of(edge);
        inflows[to as usize] = &inflows[to as usize] + problem.bounds_of(edge);
    }
    let excess = inflows[..problem.inner].iter().map(crate::problem::least_flow).enumerate().rev();
    let (node, excess) = excess.max_by_key(|(_, excess)| excess.abs())?;
    (!excess.is_zero()).then(|| (node, excess.is_positive()))
}

/// The smallest connected piece of a set of nodes, in order.
fn smallest_piece(graph: &Adjacency, set: &[bool]) -> Option<Vec<usize>> {
    let mut waiting = set.to_vec();
    let pieces = (0..set.len()).filter_map(|root| {
        std::mem::take(&mut waiting[root]).then_some(())?;
        let (mut piece, mut next) = (vec![root], 0);
        while let Some(&node) = piece.get(next) {
            next += 1;
            let heads = graph.leaving(node).iter().map(|half| half.head());
            piece.extend(heads.filter(|&head| std::mem::take(&mut waiting[head])));
        }
        piece.sort_unstable();
        Some(piece)
    });
    pieces.min_by_key(Vec::len)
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
