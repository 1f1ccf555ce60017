//! The proof that no flow obeys the physics.

use std::fmt;

use portflow_power::Duals;

use super::layout::Layout;
use super::run::Run;
use super::verify::Proof;
use super::{Halt, Limit, Place};
use crate::{ArcId, NodeId};

/// Bounds that no flow can meet together. It displays as a sentence in the network's names.
///
/// Give each node a weight, the largest of size 1. What the bounds force on the weighted nodes is then more than the
/// [`limits`](Self::limits) let them balance.
#[derive(Debug, Clone, PartialEq)]
pub struct Conflict {
    limits: Vec<Limit>,
    nodes: Vec<NodeId>,
    must_leave: bool,
    required: f64,
    shortfall: f64,
    reason: String,
}

impl Conflict {
    /// An edge on which different rules ask for at least `least` and at most `most`.
    pub(super) fn of_bounds(layout: &Layout<'_>, edge: usize, [least, most]: [f64; 2]) -> Halt {
        let arc = layout.network().arc(ArcId::new(edge));
        let is_upper = arc.bounds().upper().to_f64() == most;
        let bound = if is_upper { most } else { least };
        let (place, [low, high]) = (layout.describe(edge), [least, most].map(short));
        let cause = if arc.port().is_some() { "its value" } else { "the limits on its angle" };
        Halt::Infeasible(Box::new(Self {
            limits: vec![Limit {
                place: Place::Arc(arc.id()),
                bound,
                is_upper,
                weight: 1.0,
                loss: None,
            }],
            nodes: Vec::new(),
            must_leave: is_upper,
            required: least,
            shortfall: least - most,
            reason: format!(
                "by its bounds and {cause}, {place} must carry at least {low} and at most {high}"
            ),
        }))
    }

    pub(super) fn of_proof(run: &Run<'_>, duals: &Duals, proof: &Proof) -> Halt {
        let network = run.layout.network();
        let heaviest = duals
            .nodes
            .iter()
            .fold(0.0, |most: f64, &it| if it.abs() > most.abs() { it } else { most });
        let unit = if heaviest.abs() > 1e-6 * proof.price { heaviest.abs() } else { proof.price };
        let is_heavy = |node: &NodeId| duals.nodes[node.index()] * heaviest.signum() > 0.5 * unit;
        let mut limits = run.limits(duals, proof);
        limits.iter_mut().for_each(|limit| limit.weight /= unit);

        let part = |limit: &Limit| {
            Some(network.arc(limit.arc()?)).filter(|arc| arc.port().is_none())?.sealed_part()
        };
        let name = |limit: &Limit| match limit.place {
            _ if let Some(part) = part(limit) => format!("the inside of {part}"),
            Place::Arc(arc) if let Some(lost) = limit.lost() => {
                let [arc, lost] = [arc, lost].map(|arc| match network.arc(arc) {
                    arc if arc.name().is_some() => arc.to_string(),
                    unnamed => format!("{unnamed} #{}", arc.index()),
                });
                format!("{arc} ({}) after the loss of {lost}", short(limit.bound.abs()))
            }
            Place::Arc(arc) => format!("{} ({})", network.arc(arc), short(limit.bound.abs())),
            Place::Angle(arc) => format!("the angle across {}", network.arc(arc)),
            Place::Supply(at) => {
                let node = network.node_name(run.layout.supplied[at]);
                format!("the supply at {node} ({})", short(limit.bound.abs()))
            }
        };
        let (mut arcs, supplies): (Vec<&Limit>, Vec<&Limit>) =
            limits.iter().partition(|it| it.arc().is_some());
        arcs.sort_by_key(|limit| limit.lost().is_none());
        // The inside of a saved part is named once, with no numbers.
        let mut parts = std::collections::BTreeSet::new();
        arcs.retain(|limit| part(limit).is_none_or(|part| parts.insert(part)));
        let count = arcs.len() + supplies.len();
        let mut names: Vec<String> = arcs.into_iter().chain(supplies).take(6).map(name).collect();
        names.extend((count > 6).then(|| format!("{} more", count - 6)));
        let (hidden, nodes): (Vec<NodeId>, Vec<NodeId>) = network
            .declared_nodes()
            .filter(is_heavy)
            .partition(|&it| network.sealed_part(it).is_some());
        let place = match nodes[..] {
            [] if let Some(part) = hidden.first().and_then(|&it| network.sealed_part(it)) => {
                format!("{part} cannot balance")
            }
            [] => "the lines' own law cannot be obeyed".to_owned(),
            [node] => format!("node {} cannot balance", network.node_name(node)),
            [node, ref rest @ ..] => {
                format!("node {} and {} more cannot balance", network.node_name(node), rest.len())
            }
        };
        let within =
            if names.is_empty() { String::new() } else { format!(" within {}", names.join(", ")) };
        let shortfall = proof.bound / unit;
        let reason = format!("{place}{within}: the shortfall is at least {}", short(shortfall));
        let (must_leave, required) = (heaviest > 0.0, proof.size / unit);
        Halt::Infeasible(Box::new(Self { limits, nodes, must_leave, required, shortfall, reason }))
    }

    /// The bounds that conflict, each with how much of the shortfall a unit more of room would mend.
    pub fn limits(&self) -> &[Limit] {
        &self.limits
    }

    /// The nodes whose weight is more than half of the largest.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Whether those nodes lack supply. Otherwise they have a surplus.
    pub fn must_leave(&self) -> bool {
        self.must_leave
    }

    /// The weighted sum of what the bounds force.
    pub fn required(&self) -> f64 {
        self.required
    }

    /// By how much that is too much. Supplies would have to change by at least this in all.
    pub fn shortfall(&self) -> f64 {
        self.shortfall
    }
}

/// To six significant digits.
fn short(number: f64) -> f64 {
    format!("{number:.5e}").parse().unwrap_or(number)
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Conflict {}
