//! A network and saved typings as one network, which keeps the first one's ids.

use foldhash::{HashMap, HashMapExt};
use portflow_engine::mimic::Mimic;
use portflow_graph::{ArcId, Inside, Network, NodeId};
use portflow_number::{Amount, Direction, Interval};

use super::wiring::Wiring;
use super::{Assembly, AssemblyError};
use crate::{CompactTyping, Error, Solver};

/// The first end of a binding, which waits for the other.
enum End {
    /// A port of the network.
    Own(ArcId),
    /// A piece, and its point.
    Saved(usize, u32),
}

impl Solver {
    /// The network with saved typings [sealed](Network::sealed_part) in it, bound by ports of one name. A port of the network
    /// that is bound becomes an arc. The typings' other ports come after the network's arcs.
    ///
    /// A table of more than four terminals stays [a table](Network::tables). Only `types`, `flow`, `minimum_cuts`, `serve`,
    /// `growth`, the outages and the upgrades obey those.
    ///
    /// # Errors
    /// If the ports cannot be bound, or the numbers are past a limit.
    #[doc(hidden)]
    pub fn beside(
        &self,
        (name, network): (&str, &Network),
        typings: &[(&str, &CompactTyping)],
    ) -> Result<Network, AssemblyError> {
        let mut assembly = Assembly::new();
        assembly.add(name, network);
        typings.iter().for_each(|&(name, typing)| _ = assembly.add(name, typing));
        let wiring = Wiring::new(&assembly)?;

        let (mut builder, mut waiting) = (network.clone().into_builder(), HashMap::new());
        waiting.extend((0..).zip(network.ports().map(|port| End::Own(port.arc().id()))));
        let mut pieces: Vec<(NodeId, Inside)> = Vec::new();
        for (&(name, typing), member) in typings.iter().zip(1..) {
            let typing = self.with_networks(typing)?;
            let (first, types) = (wiring.first_slot(member), self.asking(&typing).port_types()?);
            let mut seats = Vec::new();
            for piece in typing.pieces() {
                let points = piece.ports.iter().zip(piece.inner as u32..);
                seats.extend(points.map(|(&port, point)| (port, pieces.len(), point)));
                pieces.push((builder.new_hub(name), inside(name, piece)));
            }
            seats.sort_unstable();
            for (port, piece, point) in seats {
                let (label, slot, hub) =
                    (&typing.ports()[port as usize], first + port, pieces[piece].0);
                let arc = match waiting.remove(&wiring.variable(slot)) {
                    Some(End::Own(arc)) => {
                        builder.end_port_at(arc, hub);
                        arc
                    }
                    Some(End::Saved(other, seat)) => {
                        let (far, (way, name)) =
                            (pieces[other].0, (label.direction(), label.name()));
                        let [from, to] =
                            if way == Direction::Out { [hub, far] } else { [far, hub] };
                        let arc = builder.named_arc(name, from, to, Interval::UNBOUNDED);
                        builder.mark_added(arc);
                        pieces[other].1.seats.push((arc, seat));
                        arc
                    }
                    None if wiring.partner(slot).is_none() => {
                        let bounds =
                            open_bounds(&label.direction().inward(types[port as usize].clone()));
                        let arc = builder.port(label.name(), label.direction(), hub, bounds);
                        builder.mark_added(arc);
                        arc
                    }
                    None => {
                        waiting.insert(slot, End::Saved(piece, point));
                        continue;
                    }
                };
                pieces[piece].1.seats.push((arc, point));
            }
        }
        pieces.into_iter().for_each(|(hub, inside)| builder.seal(hub, inside));
        Ok(builder.build().map_err(|_| Error::failed_check())?)
    }
}

/// Bounds that limit a port no more than its part does, and that make no demand of it.
fn open_bounds(range: &Interval) -> Interval {
    if range.lower() < &Amount::ZERO { Interval::UNBOUNDED } else { Interval::NON_NEGATIVE }
}

fn inside(part: &str, piece: &Mimic<'_>) -> Inside {
    let costs = piece.costs.iter().cloned().chain(std::iter::repeat(None));
    let edges = piece.ends.iter().zip(&piece.bounds).zip(costs);
    Inside {
        part: part.to_owned(),
        nodes: piece.ground(),
        arcs: edges.map(|((&ends, bounds), cost)| (ends, bounds.clone(), cost)).collect(),
        tables: piece.terms.iter().map(|it| (it.points.to_vec(), it.cuts[..].into())).collect(),
        seats: Vec::new(),
    }
}
