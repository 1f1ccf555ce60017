//! What a list of types would take under physics.

use portflow::paper::planar::Embedding;
use portflow::{Arc, Field, Interval, Network};
use serde::Serialize;

use super::types::{MOST_PORTS, connected_ports};
use crate::questions::prelude::*;
use crate::text::grouped;

#[derive(Serialize)]
struct Planned {
    engine: &'static str,
    planar: bool,
    outerplanarity: Option<usize>,
    full_typing: bool,
    nodes: usize,
    lines: usize,
    variables: usize,
    solves: usize,
}

pub(crate) fn answer(network: &Network) -> Answer {
    let is_line = |arc: &Arc<'_>| arc.port().is_none() && arc.field(Field::Reactance).is_some();
    let open = network.declared_arcs().filter(|arc| *arc.bounds() != Interval::ZERO);
    let (lines, others): (Vec<_>, Vec<_>) = open.partition(is_line);
    let ranges = others.iter().map(|arc| arc.bounds()).chain(network.supply_terms().map(|it| it.1));
    let groups = connected_ports(network);
    let full_typing = groups.iter().all(|group| group.len() <= MOST_PORTS);
    let sets = |group: &Vec<usize>| if full_typing { (1 << group.len()) - 1 } else { group.len() };
    let outerplanarity = Embedding::new(network).ok().map(|it| it.peelings().outerplanarity());
    let plan = Planned {
        engine: "dispatch",
        planar: outerplanarity.is_some(),
        outerplanarity,
        full_typing,
        nodes: network.declared_nodes().len(),
        lines: lines.len(),
        variables: ranges.filter(|range| range.lower() < range.upper()).count(),
        solves: 1 + 2 * groups.iter().map(sets).sum::<usize>(),
    };
    let [nodes, lines, variables, solves] =
        [plan.nodes, plan.lines, plan.variables, plan.solves].map(grouped);
    let task = if full_typing { "the type of every set" } else { "the type of each port alone" };
    let text = format_args!(
        "engine: dispatch\nfactorised once: {nodes} nodes, {lines} lines\n\
         free supplies, ports and controllable arcs: {variables}\nlinear programs for {task}: {solves}"
    );
    Answer::statement(&plan, text)
}
