//! A maximum flow with lower bounds, on a petgraph graph.
#![expect(clippy::print_stdout, reason = "an example reports to its reader")]

use portflow::petgraph::graph::DiGraph;
use portflow::{Direction, FlowQuery, NetworkBuilder, PetgraphMap, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = DiGraph::<(), (f64, f64)>::from_edges([
        (0, 1, (0.0, 4.5)),
        (0, 2, (0.0, 3.0)),
        (1, 2, (1.5, 2.0)),
        (1, 3, (0.0, 4.0)),
        (2, 3, (0.0, 3.2)),
    ]);
    // Nodes are named by their indices, and arcs keep the order of the edges.
    let mut builder =
        NetworkBuilder::from_petgraph(&graph, |edge| edge.weight().0..=edge.weight().1);
    builder.port("source", Direction::In, "0", 0..);
    builder.port("sink", Direction::Out, "3", 0..);
    let network = builder.build()?;

    let flow = Solver::new().flow(&network, &FlowQuery::maximum())?.into_result()?;
    println!("the flow ranges over {}", flow.range());
    let map = PetgraphMap::new(&graph);
    for (arc, amount) in network.arcs().zip(flow.arcs()) {
        match map.graph_edge(arc.id()) {
            Some(edge) => println!("edge {} ({arc}) carries {amount}", edge.index()),
            None => println!("port {arc} carries {amount}"),
        }
    }
    Ok(())
}
