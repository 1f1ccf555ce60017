//! TNTP's zones: nodes where trips start and end, and through which no flow passes.

use std::collections::HashMap;

use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Direction, Interval};

use super::Draft;
use crate::naming::Mentions;
use crate::spelling::{IN, OUT, PORT, TWO_WAY};
use crate::words::quoted;

/// The zones that links have touched.
#[derive(Default)]
pub(crate) struct Zones {
    known: HashMap<NodeId, Zone>,
    /// The port flags, read when the first zone is met.
    flags: Option<Vec<(Direction, Mentions)>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Zone {
    sends: bool,
    receives: bool,
    /// Where links arrive: a second node if the zone both sends and receives.
    arrivals: NodeId,
}

impl Zones {
    pub(crate) fn nodes(&self) -> Vec<NodeId> {
        let mut nodes: Vec<_> = self.known.keys().copied().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The node to which a port at `node` attaches.
    pub(crate) fn attachment(
        &self,
        node: NodeId,
        name: &str,
        direction: Direction,
    ) -> Result<NodeId, String> {
        let Some(zone) = self.known.get(&node) else { return Ok(node) };
        let name = quoted(name);
        match direction {
            Direction::In if zone.sends => Ok(node),
            Direction::Out if zone.receives => Ok(zone.arrivals),
            Direction::Both => Err(format!(
                "node {name} is a zone, through which no flow passes: it can be an {IN} or an {OUT}, not a {PORT}"
            )),
            _ => Err(format!("node {name} is a zone: name it by its number")),
        }
    }
}

impl Draft<'_> {
    /// Makes a node a zone, open to the port flags that name it.
    pub(crate) fn zone(&mut self, node: NodeId, name: &str) -> Zone {
        if let Some(&zone) = self.zones.known.get(&node) {
            return zone;
        }
        if self.options.opens_zones {
            return *self.zones.known.entry(node).or_insert(Zone {
                sends: true,
                receives: true,
                arrivals: node,
            });
        }
        let flags = || {
            self.options
                .ports
                .iter()
                .map(|(direction, nodes)| (*direction, Mentions::new(nodes)))
                .collect()
        };
        let (flags, network) = (self.zones.flags.get_or_insert_with(flags), self.builder.draft());
        let [sends, receives] = [Direction::In, Direction::Out].map(|wanted| {
            flags
                .iter()
                .any(|(direction, members)| *direction == wanted && members.includes(network, node))
        });
        let arrivals =
            if sends && receives { self.builder.node(format!("{name} (arrivals)")) } else { node };
        *self.zones.known.entry(node).or_insert(Zone { sends, receives, arrivals })
    }

    /// Adds a link, closed in each direction in which it would carry flow through a zone.
    pub(crate) fn add_road(
        &mut self,
        [(from, tail), (to, head)]: [(NodeId, Option<Zone>); 2],
        bounds: Interval,
    ) -> Result<ArcId, String> {
        if self.options.opens_zones {
            return Ok(self.builder.arc(from, to, bounds));
        }
        let is_split = |zone: Option<Zone>| zone.is_some_and(|zone| zone.sends && zone.receives);
        if bounds.lower().is_negative() && (is_split(tail) || is_split(head)) {
            return Err(format!("with {TWO_WAY}, a zone cannot be both an {IN} and an {OUT}"));
        }
        let open = |start: Option<Zone>, end: Option<Zone>, bound: &Amount| {
            let is_open =
                start.is_none_or(|zone| zone.sends) && end.is_none_or(|zone| zone.receives);
            if is_open { bound.clone() } else { Amount::ZERO }
        };
        let bounds = open(head, tail, bounds.lower())..=open(tail, head, bounds.upper());
        Ok(self.builder.arc(from, head.map_or(to, |zone| zone.arrivals), bounds))
    }
}
