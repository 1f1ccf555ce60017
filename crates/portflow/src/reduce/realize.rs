//! A network from a typing alone: the arcs of each small table, side by side, and then reduced.

use portflow_graph::{Network, NetworkBuilder, NodeId};
use portflow_number::Interval;
use portflow_typing::{Component, IngletonViolation, Typing};

use crate::{Error, Solver};

/// What can be said of a network for a typing, from the typing alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Realization {
    /// A small network with this typing.
    Network(Box<Network>),
    /// No network has this typing.
    Impossible(IngletonViolation),
    /// A component has more than four terminals, and no necessary condition fails: the network itself is needed.
    Undecided,
}

impl Solver {
    /// A network with this typing and at most six nodes for each component, if none has more than four terminals: four
    /// ports, or three and supplies. Its typing is checked before it is returned.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn realize(&self, typing: &Typing) -> Result<Realization, Error> {
        if let Some(violation) = typing.ingleton_violation()? {
            return Ok(Realization::Impossible(violation));
        }
        let mut builder = Network::builder();
        // The node of each port has the port's number.
        typing.ports().iter().for_each(|_| _ = new_node(&mut builder));
        for component in typing.components() {
            let Some(arcs) = component.to_arcs() else { return Ok(Realization::Undecided) };
            add_component(&mut builder, component, arcs);
        }
        for (position, port) in typing.ports().iter().enumerate() {
            builder.port(port.name(), port.direction(), NodeId::new(position), ..);
        }
        let network = builder.build().map_err(|_| Error::SelfCheck)?;
        Ok(Realization::Network(Box::new(self.reduce_to(&network, typing)?)))
    }
}

fn new_node(builder: &mut NetworkBuilder) -> NodeId {
    builder.node(builder.draft().node_count().to_string())
}

fn add_component(
    builder: &mut NetworkBuilder,
    component: &Component,
    arcs: Vec<([usize; 2], Interval)>,
) {
    let mut nodes: Vec<NodeId> = component.ports().iter().map(NodeId::new).collect();
    if component.has_ground() {
        let ground = new_node(builder);
        builder.supply(ground, ..);
        nodes.push(ground);
    }
    // Closed arcs keep the ports in one component, as the typing has them.
    nodes.windows(2).for_each(|pair| _ = builder.arc(pair[0], pair[1], Interval::ZERO));
    for ([from, to], bounds) in arcs {
        while nodes.len() <= from.max(to) {
            nodes.push(new_node(builder));
        }
        builder.arc(nodes[from], nodes[to], bounds);
    }
}
