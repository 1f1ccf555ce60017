//! Replacing a pocket, a connected set of inner nodes that touches at most two kept ones, by its curve.

use std::collections::{BTreeMap, BTreeSet};

use portflow_engine::{Error, Settings};
use portflow_graph::{NetworkBuilder, NodeId};
use portflow_number::{Amount, Direction, Interval};

use super::exactly;
use super::graph::Graph;
use crate::curve::curve;

pub(super) fn replace(graph: &mut Graph, settings: &Settings) -> Result<(), Error> {
    let mut is_seen = graph.is_kept.clone();
    for start in 0..is_seen.len() {
        if std::mem::replace(&mut is_seen[start], true) || graph.neighbours[start].is_empty() {
            continue;
        }
        let (mut pocket, mut rim, mut next) = (vec![start], BTreeSet::new(), 0);
        while let Some(&node) = pocket.get(next) {
            next += 1;
            for &other in &graph.neighbours[node] {
                if graph.is_kept[other] {
                    rim.insert(other);
                } else if !std::mem::replace(&mut is_seen[other], true) {
                    pocket.push(other);
                }
            }
        }
        if rim.len() <= 2 {
            // The ground serves where there are fewer than two.
            let ground = graph.is_kept.len() - 1;
            let ends = [rim.pop_first(), rim.pop_first()].map(|end| end.unwrap_or(ground));
            by_curve(graph, &pocket, ends, settings)?;
        }
    }
    Ok(())
}

/// Leaves a pocket that is infeasible or unbounded as it is.
fn by_curve(
    graph: &mut Graph,
    pocket: &[usize],
    ends: [usize; 2],
    settings: &Settings,
) -> Result<(), Error> {
    // If the ends are one node, the first id has no edges and the second all.
    let ids: BTreeMap<usize, NodeId> =
        ends.iter().chain(pocket).enumerate().map(|(id, &node)| (node, NodeId::new(id))).collect();
    let mut builder = NetworkBuilder::with_numbered_nodes(pocket.len() + 2);
    builder.port("in", Direction::In, NodeId::new(0), Interval::UNBOUNDED);
    builder.port("out", Direction::Out, NodeId::new(1), Interval::UNBOUNDED);
    let mut constant = Amount::ZERO;
    for &node in pocket {
        if !graph.offsets[node].is_zero() {
            builder.supply(ids[&node], exactly(&graph.offsets[node]));
        }
        for &other in graph.neighbours[node].iter().filter(|&&it| it > node || graph.is_kept[it]) {
            for convex in graph.bundle([node, other]) {
                let arc =
                    builder.arc(ids[&node.min(other)], ids[&node.max(other)], convex.bounds());
                let (cost, rest) = convex.to_cost();
                builder.cost(arc, cost);
                constant += rest;
            }
        }
    }
    let network = builder.build().expect("the bounds come from a network");
    let Some(Ok(curve)) = curve(&network, settings)? else { return Ok(()) };
    let offset: Amount = pocket.iter().map(|&node| &graph.offsets[node]).sum();
    pocket.iter().for_each(|&node| graph.clear(node));
    graph.offsets[ends[1]] += offset;
    graph.constant += constant;
    graph.add(ends, curve);
    Ok(())
}
