//! A smaller network with the same cost for every assignment of its ports.

mod graph;
mod pockets;
mod rules;

use portflow_engine::{Error, Settings};
use portflow_graph::{Network, NetworkBuilder, NodeId, Supply};
use portflow_number::{Amount, Cost, Interval};
use tracing::debug_span;

use crate::model::Model;
use graph::Graph;

/// A network with the same ports, in order, and the same least cost at every assignment of them. Its nodes are
/// numbered, and it has no node capacities. One that is infeasible or unbounded stays so.
///
/// Ports and quadratic costs are kept as they are. What lies between two kept nodes, or between one and the supplies,
/// becomes its curve.
///
/// # Errors
/// If a cost is not finite or not convex.
pub fn shrink(network: &Network, settings: &Settings) -> Result<Network, Error> {
    let _span = debug_span!("shrink with costs").entered();
    let model = Model::new(network)?;
    let (ground, mut is_whole) = (model.ground(), vec![false; model.edge_count()]);
    network.ports().for_each(|port| is_whole[port.arc().id().index()] = true);
    model.quadratics.iter().for_each(|it| is_whole[model.terms[it.term].edge] = true);
    let mut graph = Graph::new(ground + 1);
    graph.is_kept[ground] = true;
    for (edge, &is_whole) in is_whole.iter().enumerate() {
        let (ends, convex) = model.edge(edge);
        if is_whole {
            ends.into_iter().for_each(|end| graph.is_kept[end] = true);
        } else {
            graph.add(ends, convex.into_owned());
        }
    }
    rules::apply(&mut graph, settings)?;
    pockets::replace(&mut graph, settings)?;
    Ok(write(&model, graph))
}

fn write(model: &Model<'_>, mut graph: Graph) -> Network {
    let ground = model.ground();
    let edges = graph.take_edges();
    let mut is_used = graph.is_kept.clone();
    edges.iter().flat_map(|(ends, _)| ends).for_each(|&end| is_used[end] = true);
    let used: Vec<usize> =
        (0..ground).filter(|&node| is_used[node] || !graph.offsets[node].is_zero()).collect();
    let id = |node: usize| used.binary_search(&node).ok().map(NodeId::new);
    let mut builder = NetworkBuilder::with_numbered_nodes(used.len());

    for port in model.network.ports() {
        let node = id(port.node().index()).expect("a port's node is kept");
        let copy = builder.port(port.name(), port.direction(), node, port.arc().bounds().clone());
        port.arc().cost().into_iter().for_each(|cost| builder.cost(copy, cost));
    }
    let mut constant = graph.constant.clone();
    let mut add = |ends: [usize; 2], bounds: Interval, cost: Cost| match ends.map(id) {
        [Some(from), Some(to)] => {
            let arc = builder.arc(from, to, bounds);
            builder.cost(arc, cost);
        }
        [None, Some(to)] => builder.separate_supply(to, Supply::new(bounds).costing(cost)),
        [Some(from), None] => {
            builder.separate_supply(from, Supply::new(-bounds).costing(cost.reversed()));
        }
        // Only a loop that pays without end is left on the ground.
        [None, None] => {
            let arc = builder.arc("loop", "loop", bounds);
            builder.cost(arc, cost);
        }
    };
    for quadratic in &model.quadratics {
        let term = &model.terms[quadratic.term];
        let is_port = term.edge < model.network.arc_count() && term.ends.contains(&ground);
        if !is_port {
            let [a, b, c] = quadratic.coefficients.clone();
            add(term.ends, term.convex.bounds(), Cost::quadratic(a, b, c));
        }
    }
    for (ends, convex) in edges {
        let (cost, rest) = convex.to_cost();
        constant += rest;
        add(ends, convex.bounds(), cost);
    }
    for (position, &node) in used.iter().enumerate() {
        if !graph.offsets[node].is_zero() {
            builder.supply(NodeId::new(position), exactly(&graph.offsets[node]));
        }
    }
    if !constant.is_zero() {
        let supply = Supply::new(Interval::ZERO).costing(Cost::quadratic(0, 0, constant));
        builder.separate_supply("1", supply);
    }
    builder.build().expect("the ports and the bounds come from a network")
}

fn exactly(amount: &Amount) -> Interval {
    Interval::new(amount.clone(), amount.clone()).expect("the amount is finite")
}
