//! The bounds that hold an answer back, or that conflict.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use portflow::physics::{Conflict, Limit, Place, rounded};
use portflow::{ArcId, Network, NodeId, Supply};
use serde::Serialize;

use super::figure;
use crate::json::WitnessJson;
use crate::json::pieces::{NodeName, Number, Side};
use crate::text::{Page, exact_arc_name, node_name};

pub(super) fn weight(limit: &Limit) -> Number {
    Number(rounded(limit.weight(), 0.0))
}

/// The node whose capacity a limit is.
pub(super) fn full_node(network: &Network, limit: &Limit) -> Option<NodeId> {
    let arc = network.arc(limit.arc()?);
    arc.from().filter(|_| arc.is_auxiliary()).map(|node| network.declared_node(node))
}

/// The saved part inside which a limit lies.
pub(super) fn part_of<'a>(network: &'a Network, limit: &Limit) -> Option<&'a str> {
    super::hiding(network.arc(limit.arc()?))
}

/// The fields `limits`, `node_limits`, `supply_limits` and `parts`.
#[derive(Serialize)]
pub(super) struct Limits<'a> {
    pub(super) limits: Vec<OfArc>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    node_limits: Vec<OfNode<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    supply_limits: Vec<OfNode<'a>>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    parts: BTreeSet<&'a str>,
}

#[derive(Serialize)]
pub(super) struct OfArc {
    arc: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    lost: Option<usize>,
    weight: Number,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    angle: bool,
}

#[derive(Serialize)]
struct OfNode<'a> {
    node: NodeName<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    weight: Number,
}

impl<'a> Limits<'a> {
    pub(super) fn new<'l>(network: &'a Network, all: impl IntoIterator<Item = &'l Limit>) -> Self {
        let supplies = std::cell::LazyCell::new(|| Vec::from_iter(network.separate_supplies()));
        let (mut limits, mut node_limits, mut supply_limits) = (Vec::new(), Vec::new(), Vec::new());
        let mut parts = BTreeSet::new();
        for limit in all {
            let weight = weight(limit);
            if let Some(part) = part_of(network, limit) {
                parts.insert(part);
            } else if let Some(node) = full_node(network, limit) {
                node_limits.push(OfNode { node: NodeName::of(network, node), name: None, weight });
            } else if let Place::Supply(position) = limit.place() {
                let (node, supply) = &supplies[position];
                let name = supply.name().map(str::to_owned);
                supply_limits.push(OfNode { node: NodeName::of(network, *node), name, weight });
            } else if let Some(arc) = limit.arc() {
                limits.push(OfArc {
                    arc: arc.index(),
                    lost: limit.lost().map(ArcId::index),
                    weight,
                    angle: limit.place() == Place::Angle(arc),
                });
            }
        }
        Self { limits, node_limits, supply_limits, parts }
    }
}

/// What has a limit, with the flow that it allows.
pub(super) fn name(network: &Network, supplies: &[(NodeId, Supply)], limit: &Limit) -> String {
    let bound = figure(&rounded(limit.bound().abs(), 0.0));
    match (limit.place(), limit.arc().map(|arc| exact_arc_name(network, network.arc(arc)))) {
        (Place::Supply(position), _) => {
            let (node, supply) = &supplies[position];
            format!(
                "{} at {}, at {bound}",
                supply.name().unwrap_or("the supply"),
                node_name(network, *node)
            )
        }
        (Place::Angle(_), Some(arc)) => format!("the angle across {arc}, at a flow of {bound}"),
        (_, arc) => {
            format!("{}, at {bound}{}", arc.unwrap_or_default(), after(network, limit.lost()))
        }
    }
}

/// ` after the loss of direct`, or nothing.
pub(super) fn after(network: &Network, lost: Option<ArcId>) -> String {
    let name = |lost| format!(" after the loss of {}", exact_arc_name(network, network.arc(lost)));
    lost.map(name).unwrap_or_default()
}

/// Arcs come before supplies, of which there may be thousands.
pub(super) fn write(
    page: &mut Page<'_>,
    title: &str,
    network: &Network,
    limits: &[Limit],
) -> io::Result<()> {
    let supplies: Vec<_> = network.separate_supplies().collect();
    let parts: BTreeSet<_> = limits.iter().filter_map(|limit| part_of(network, limit)).collect();
    let mut limits = Vec::from_iter(limits.iter().filter(|it| part_of(network, it).is_none()));
    limits.sort_by_key(|limit| limit.arc().is_none());
    let line = |limit: &Limit| {
        format!("{} : {}", name(network, &supplies, limit), figure(&weight(limit).0))
    };
    let parts = parts.into_iter().map(|part| format!("the inside of {part}"));
    page.section(title, Vec::from_iter(parts.chain(limits.into_iter().map(line))).into_iter())
}

/// `"feasible": false`, and the `witness` that proves it.
#[derive(Serialize)]
pub(super) struct Infeasible<'a> {
    feasible: bool,
    #[serde(flatten)]
    denied: BTreeMap<&'static str, bool>,
    witness: Witness<'a>,
}

#[derive(Serialize)]
struct Witness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'a str>,
    #[serde(flatten)]
    proof: WitnessJson<'a, Limits<'a>>,
}

impl<'a> Infeasible<'a> {
    /// For one of two parts that were compared.
    pub(super) fn of_compared(mut self, part: &'a str) -> Self {
        self.witness.part = Some(part);
        Self { denied: [("substitutable", false), ("equal", false)].into(), ..self }
    }

    pub(super) fn new(
        network: &'a Network,
        conflict: &Conflict,
        denied: Option<&'static str>,
    ) -> Self {
        let mut seen = std::collections::BTreeSet::new();
        let shown = conflict.limits().iter().filter(|it| part_of(network, it).is_none());
        let arcs = shown.filter_map(Limit::arc);
        let arcs: Vec<_> = arcs.filter(|&arc| seen.insert(arc)).collect();
        let (shortfall, required) =
            (rounded(conflict.shortfall(), 0.0), rounded(conflict.required(), 0.0));
        let proof = WitnessJson {
            side: Side::new(network, conflict.nodes(), &arcs),
            possible: Number(&required - &shortfall),
            shortfall: Number(shortfall),
            must: if conflict.must_leave() { "leave" } else { "enter" },
            required: Number(required),
            limits: Limits::new(network, conflict.limits()),
            reason: conflict.to_string(),
        };
        Self {
            feasible: false,
            denied: denied.into_iter().map(|field| (field, false)).collect(),
            witness: Witness { part: None, proof },
        }
    }
}
