//! Mimics as one network.

use portflow_graph::{Adjacency, HalfEdge, Network, NetworkBuilder, NodeId, Supply};
use portflow_number::{Cost, Direction, DisjointSets, Interval};
use portflow_typing::PortLabel;

use super::Mimic;
use crate::{Error, Settings};

/// Where a port sits, with the bounds and the cost of what enters through it.
type Seat = (NodeId, Interval, Option<Cost>);

impl Mimic<'_> {
    /// The network of feasible `pieces` that have no tables, and each of `ports` once. Its nodes are numbered.
    pub fn network_of(
        pieces: &[Self],
        ports: &[PortLabel],
        settings: &Settings,
    ) -> Result<Network, Error> {
        let (mut builder, mut seats) = (Network::builder(), vec![None; ports.len()]);
        for piece in pieces {
            piece.add_to(&mut builder, &mut seats, settings)?;
        }
        for (port, seat) in ports.iter().zip(seats) {
            let (node, range, cost): Seat = seat.ok_or(Error::failed_check())?;
            let direction = port.direction();
            let arc = builder.port(port.name(), direction, node, direction.inward(range));
            if let Some(cost) = cost {
                builder.cost(arc, if direction == Direction::Out { cost.reversed() } else { cost });
            }
        }
        builder.build().map_err(|_| Error::failed_check())
    }

    /// For each point but the ground, the edge whose place its port takes, if the point need not become a node. That
    /// is so for a terminal whose only neighbour is an inner node.
    fn tethers(&self) -> Vec<Option<HalfEdge>> {
        let (inner, ground) = (self.inner, self.ground() as usize);
        let graph = Adjacency::new(ground + 1, &self.ends);
        let mut is_looped = vec![false; ground + 1];
        self.ends.iter().for_each(|&[from, to]| is_looped[from as usize] |= from == to);
        let tether = |point: usize| match graph.leaving(point) {
            [only] if point >= inner && only.head() < inner && !is_looped[point] => Some(*only),
            _ => None,
        };
        (0..ground).map(tether).collect()
    }

    /// How many nodes it has as a network.
    pub(super) fn network_nodes(&self) -> usize {
        self.tethers().iter().filter(|tether| tether.is_none()).count()
    }

    fn add_to(
        &self,
        builder: &mut NetworkBuilder,
        seats: &mut [Option<Seat>],
        settings: &Settings,
    ) -> Result<(), Error> {
        let (inner, tethers) = (self.inner, self.tethers());
        let first = builder.draft().node_count();
        let nodes: Vec<Option<NodeId>> =
            tethers.iter().map(|tether| tether.is_none().then(|| new_node(builder))).collect();
        let cost = |edge: usize, is_reversed: bool| {
            let cost = self.costs.get(edge)?.as_ref()?;
            Some(if is_reversed { cost.reversed() } else { cost.clone() })
        };
        let ranges = self.own_ranges(settings)?.ok_or(Error::failed_check())?;
        for ((&port, point), range) in self.ports.iter().zip(inner..).zip(ranges) {
            let half = tethers[point];
            let node = nodes[half.map_or(point, |half| half.head())];
            let cost = half.and_then(|half| cost(half.id() / 2, half.id() % 2 == 1));
            seats[port as usize] = node.map(|node| (node, range, cost));
        }
        let mut joined = DisjointSets::new(builder.draft().node_count() - first);
        for (edge, (ends, bounds)) in self.ends.iter().zip(&self.bounds).enumerate() {
            let is_against = match ends.map(|end| nodes.get(end as usize)) {
                [Some(_), Some(_)] => bounds.lower().is_negative() && !bounds.upper().is_positive(),
                [_, to] => to.is_none(),
            };
            let (mut ends, mut bounds, cost) = (*ends, bounds.clone(), cost(edge, is_against));
            if is_against {
                (ends, bounds) = ([ends[1], ends[0]], -bounds);
            }
            let arc = match ends.map(|end| nodes.get(end as usize).copied()) {
                [Some(Some(from)), Some(Some(to))] => {
                    joined.union((from.index() - first) as u32, (to.index() - first) as u32);
                    builder.arc(from, to, bounds)
                }
                [None, Some(Some(node))] => {
                    add_supply(builder, node, bounds, cost);
                    continue;
                }
                // A loop at the ground still costs something.
                [None, None] if cost.is_some() => {
                    let node = new_node(builder);
                    builder.arc(node, node, bounds)
                }
                _ => continue,
            };
            cost.into_iter().for_each(|cost| builder.cost(arc, cost));
        }
        // Closed arcs keep the ports in one component, as the typing has them.
        let mut pieces = 1;
        for (node, piece) in (first..).zip(joined.into_numbers().0) {
            if piece == pieces {
                builder.arc(NodeId::new(first), NodeId::new(node), Interval::ZERO);
                pieces += 1;
            }
        }
        Ok(())
    }
}

fn new_node(builder: &mut NetworkBuilder) -> NodeId {
    builder.node((builder.draft().node_count() + 1).to_string())
}

fn add_supply(builder: &mut NetworkBuilder, node: NodeId, range: Interval, cost: Option<Cost>) {
    match cost {
        Some(cost) => builder.separate_supply(node, Supply::new(range).costing(cost)),
        None => builder.supply(node, range),
    }
}
