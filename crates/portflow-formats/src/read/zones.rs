//! GMNS's zones, which demands name and a table of nodes places.

use foldhash::HashMap;
use portflow_graph::{Network, NodeId};

use crate::words::{field_key, listed, quoted, truth};

/// The nodes that have each `zone_id`.
pub(super) struct Zones<'n> {
    network: &'n Network,
    nodes: HashMap<&'n str, Vec<NodeId>>,
}

/// A column of whole numbers with a gap in it is saved as floats.
fn whole(id: &str) -> &str {
    id.strip_suffix(".0").unwrap_or(id)
}

impl<'n> Zones<'n> {
    /// `None` if no node has a zone.
    pub(super) fn new(network: &'n Network) -> Option<Self> {
        let key = |wanted: &str| network.attribute_keys().find(|key| field_key(key) == wanted);
        let (zone, kind, mark) = (key("zoneid")?, key("nodetype"), key("iscentroid"));
        let mut nodes = HashMap::<_, Vec<_>>::default();
        for node in network.declared_nodes() {
            if let Some(id) = network.attribute(node, zone) {
                nodes.entry(whole(id)).or_default().push(node);
            }
        }
        let value = |node, key: Option<&str>| network.attribute(node, key?);
        for (id, members) in &mut nodes {
            let is_centroid = |&node: &NodeId| {
                value(node, kind).is_some_and(|kind| kind.eq_ignore_ascii_case("centroid"))
                    || value(node, mark).and_then(truth) == Some(true)
            };
            let is_namesake = |&node: &NodeId| network.node_name(node) == *id;
            if members.iter().any(is_centroid) {
                members.retain(is_centroid);
            } else if members.iter().any(is_namesake) {
                members.retain(is_namesake);
            }
        }
        Some(Self { network, nodes })
    }

    /// Where a zone's trips start and end: its centroid, its node of the same number, or its only node.
    pub(super) fn node(&self, zone: &str) -> Result<NodeId, String> {
        match self.nodes.get(whole(zone)).map_or(&[][..], Vec::as_slice) {
            [] => Err(format!("no node has the `zone_id` {}", quoted(zone))),
            &[only] => Ok(only),
            several => Err(format!(
                "the zone {} has the nodes {}: give one of them the `node_type` `centroid`",
                quoted(zone),
                listed(several.iter().map(|&node| self.network.node_name(node)))
            )),
        }
    }
}
