//! A network and typings under physics as one network, which keeps the first one's ids.
//!
//! Each node of a typing is a sealed hub of its own, so that it is never lost or listed. The typing's supplies are arcs from one
//! more hub, so that they never go short.

use portflow_graph::Inside;

use super::join::{bind_end, check_lossless, finish_copy};
use super::wiring::Wiring;
use super::{Assembly, AssemblyError};
use crate::{ArcId, Direction, Interval, Network, NetworkBuilder, NodeId, Solver};

impl Solver {
    /// As [`beside`](Self::beside), for the reduced networks of typings under physics. After the network's arcs come the
    /// typings' open ports, and then their arcs.
    ///
    /// # Errors
    /// If the ports cannot be bound.
    #[doc(hidden)]
    pub fn beside_under_physics(
        &self,
        (name, network): (&str, &Network),
        typings: &[(&str, &Network)],
    ) -> Result<Network, AssemblyError> {
        let mut assembly = Assembly::new();
        assembly.add(name, network);
        typings.iter().for_each(|&(name, typing)| _ = assembly.add(name, typing));
        let (wiring, mut builder) = (Wiring::new(&assembly)?, network.clone().into_builder());
        let own: Vec<_> = network.ports().collect();

        // Each port of a typing ends at a junction, where its partner ends too.
        let mut junctions: Vec<NodeId> = Vec::new();
        let ports = typings.iter().flat_map(|&(part, it)| it.ports().map(move |port| (part, port)));
        for (slot, (part, port)) in (own.len() as u32..).zip(ports) {
            let partner = wiring.partner(slot).map(|partner| partner as usize);
            let known = partner.and_then(|it| junctions.get(it.checked_sub(own.len())?)).copied();
            let junction = known.unwrap_or_else(|| hidden_node(&mut builder, part));
            junctions.push(junction);
            match partner.map(|partner| own.get(partner)) {
                Some(Some(&own)) => {
                    check_lossless(own.name(), own)?;
                    builder.end_port_at(own.arc().id(), junction);
                }
                Some(None) => {}
                None => {
                    let is_one_way =
                        port.direction() != Direction::Both && !port.arc().is_reversible();
                    let bounds =
                        if is_one_way { Interval::NON_NEGATIVE } else { Interval::UNBOUNDED };
                    let open = builder.port(port.name(), port.direction(), junction, bounds);
                    builder.mark_added(open);
                }
            }
        }
        let (first, mut junctions) = (builder.draft().arc_count(), junctions.into_iter());
        for &(part, typing) in typings {
            let copies = hide(&mut builder, part, typing);
            for (port, junction) in typing.ports().zip(&mut junctions) {
                let node = copies[typing.declared_node(port.node()).index()];
                bind_end(&mut builder, None, port, [node, junction]);
            }
        }
        (first..builder.draft().arc_count()).for_each(|arc| builder.mark_added(ArcId::new(arc)));
        builder.build().map_err(|error| AssemblyError::Unjoined { cause: error.to_string() })
    }
}

fn hidden_node(builder: &mut NetworkBuilder, part: &str) -> NodeId {
    let hub = builder.new_hub(&format!("{part} #{}", builder.draft().node_count()));
    builder.seal(hub, Inside { part: part.to_owned(), ..Inside::default() });
    hub
}

/// Copies all but the ports, and gives the copy of each node.
fn hide(builder: &mut NetworkBuilder, part: &str, typing: &Network) -> Vec<NodeId> {
    let ground = hidden_node(builder, part);
    builder.supply(ground, Interval::UNBOUNDED);
    let copy_node = |node| {
        let copy = hidden_node(builder, part);
        let mut inlet = copy;
        if let Some(capacity) = typing.node_capacity(node) {
            // A capacity counts only the sum of the supplies.
            builder.node_capacity(copy, capacity.clone());
            inlet = hidden_node(builder, part);
            builder.arc(inlet, copy, Interval::UNBOUNDED);
        }
        for supply in typing.supplies_at(node) {
            let arc = builder.arc(ground, inlet, supply.range().clone());
            supply.cost().inspect(|&cost| builder.cost(arc, cost.clone()));
        }
        copy
    };
    let copies: Vec<NodeId> = typing.declared_nodes().map(copy_node).collect();
    let place = |node| copies[typing.declared_node(node).index()];
    for arc in typing.declared_arcs() {
        if let Some((from, to)) = arc.from().zip(arc.to()) {
            let copy = builder.arc(place(from), place(to), arc.bounds().clone());
            finish_copy(builder, arc, copy, place);
        }
    }
    copies
}
