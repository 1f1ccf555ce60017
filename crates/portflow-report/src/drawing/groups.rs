//! A port for a group of nodes is drawn as a stub at each member. Its hub and the hub's arcs are no places or links.

use std::collections::BTreeMap;

use portflow::{Arc, Direction, Network, NetworkBuilder, NodeId, Port};

use super::{Course, Drawing};
use crate::declared::Declared;

/// The hubs that are left out of the picture, each with the position of its port.
pub(super) struct Groups<'a> {
    network: Declared<'a>,
    hubs: BTreeMap<usize, (usize, Port<'a>)>,
}

impl<'a> Groups<'a> {
    /// A hub that does more than join one port to its members stays a node.
    pub(super) fn find(network: Declared<'a>) -> Option<Self> {
        let whole = network.whole;
        let is_bare = |node| whole.supply(node).is_none() && whole.node_capacity(node).is_none();
        let ports = whole.ports().enumerate();
        let mut hubs: BTreeMap<_, _> = ports
            .filter(|(_, port)| whole.is_hub(port.node()) && is_bare(port.node()))
            .map(|(position, port)| (port.node().index(), (position, port)))
            .collect();
        let mut members = BTreeMap::new();
        for arc in network.arcs() {
            let ends = network.ends(arc);
            for (place, end) in ends.into_iter().enumerate() {
                let Some((&hub, (_, port))) = end.and_then(|end| hubs.get_key_value(&end)) else {
                    continue;
                };
                let member = ends[1 - place].filter(|&node| !whole.is_hub(NodeId::new(node)));
                if member.is_some() && place == usize::from(port.direction() == Direction::Out) {
                    members.insert(hub, member);
                } else if port.arc().id() != arc.id() {
                    hubs.remove(&hub);
                }
            }
        }
        hubs.retain(|hub, _| members.contains_key(hub));
        (!hubs.is_empty()).then_some(Self { network, hubs })
    }

    /// Draws the network that has ports in place of the hubs' arcs, and gives that drawing the declared indices.
    pub(super) fn drawing(&self) -> Drawing {
        let nodes: Vec<usize> =
            (0..self.network.node_count()).filter(|node| !self.hubs.contains_key(node)).collect();
        let plain = self.without_hubs(&nodes);
        let mut drawing = Drawing::without_groups(Declared::new(&plain), None);
        let mut drawn = std::mem::take(&mut drawing.courses).into_iter();
        let ports: Vec<_> = self.network.whole.ports().map(|port| port.arc().id()).collect();
        for arc in self.network.arcs() {
            let hub = self.hub_of(arc);
            let course = match hub.filter(|_| arc.port().is_some()) {
                Some(node) => Course::Hidden { node },
                None => match drawn.next().expect("every other arc was drawn") {
                    Course::Line { from, to, bend } => {
                        Course::Line { from: nodes[from], to: nodes[to], bend }
                    }
                    Course::Loop { node, toward, rank } => {
                        Course::Loop { node: nodes[node], toward, rank }
                    }
                    Course::Port { node, toward, room, .. } => {
                        let own = || ports.partition_point(|&port| port < arc.id());
                        let port = hub.map_or_else(own, |hub| self.hubs[&hub].0);
                        Course::Port { node: nodes[node], toward, room, port }
                    }
                    hidden @ Course::Hidden { .. } => hidden,
                },
            };
            drawing.courses.push(course);
        }
        // A hub shares another node's place, so that it widens no frame.
        for &hub in self.hubs.keys() {
            drawing.points.insert(hub, drawing.points[0]);
            drawing.openings.insert(hub, drawing.openings[0]);
        }
        drawing.hubs = self.hubs.keys().copied().collect();
        drawing
    }

    fn hub_of(&self, arc: Arc<'_>) -> Option<usize> {
        self.network.ends(arc).into_iter().flatten().find(|end| self.hubs.contains_key(end))
    }

    fn without_hubs(&self, nodes: &[usize]) -> Network {
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes.len());
        for (place, &node) in nodes.iter().enumerate() {
            if let Some(position) = self.network.whole.position(NodeId::new(node)) {
                builder.position(NodeId::new(place), position);
            }
        }
        for arc in self.network.arcs() {
            let kept = |end: Option<usize>| nodes.binary_search(&end?).ok().map(NodeId::new);
            match self.network.ends(arc).map(kept) {
                [Some(from), Some(to)] => _ = builder.arc(from, to, ..),
                [Some(node), None] | [None, Some(node)] => {
                    let port = self.hub_of(arc).map(|hub| self.hubs[&hub].1).or(arc.port());
                    let direction = port.expect("only a port or a hub is left out").direction();
                    builder.port(&arc.id().index().to_string(), direction, node, ..);
                }
                [None, None] => {}
            }
        }
        builder.build().expect("the arcs join the network's own nodes, and the ports' names differ")
    }
}
