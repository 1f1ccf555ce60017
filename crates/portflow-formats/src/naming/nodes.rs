//! One node, by its name or its label.

use std::cell::OnceCell;

use foldhash::HashMap;
use portflow_graph::{Network, NodeId};

use crate::words::{field_key, listed, quoted, suggestion};

/// The attributes that label a node, best first.
const LABEL_KEYS: [&str; 4] = ["label", "name", "busname", "nodename"];
/// Holds the id of a GML node that is named by its label.
const GML_ID_KEY: &str = "gml_id";

/// The node that a person means by `name`: the one so named, or else the only one with that `label` or `name` attribute.
pub fn find_node(network: &Network, name: &str) -> Option<NodeId> {
    Names::new(network).find(name).ok().flatten()
}

/// A node's `label` or `name` attribute, unless that is blank or only repeats its id.
pub fn node_label(network: &Network, node: NodeId) -> Option<&str> {
    let node = network.declared_node(node);
    let mut labels = label_keys(network).filter_map(|key| network.attribute(node, key));
    labels.find(|&label| !label.trim().is_empty() && label != network.node_name(node))
}

fn label_keys(network: &Network) -> impl Iterator<Item = &str> {
    LABEL_KEYS
        .into_iter()
        .flat_map(|wanted| network.attribute_keys().filter(move |key| field_key(key) == wanted))
}

type Index<'a> = HashMap<&'a str, Vec<NodeId>>;

/// Looks up any number of names, with one pass over the labels when the first is needed.
pub(crate) struct Names<'a> {
    pub(super) network: &'a Network,
    labels: OnceCell<Index<'a>>,
    gml_ids: OnceCell<Index<'a>>,
}

impl<'a> Names<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        Self { network, labels: OnceCell::new(), gml_ids: OnceCell::new() }
    }

    /// The node with this name, or else this label, or else this GML id. It is an error if several share it.
    pub(crate) fn find(&self, name: &str) -> Result<Option<NodeId>, String> {
        let network = self.network;
        if let Some(node) = network.find_node(name).or_else(|| network.find_node(name.trim())) {
            return Ok(Some(node));
        }
        let (what, nodes) = match self.labels().get(name.trim()) {
            Some(nodes) => ("label", nodes.as_slice()),
            None => ("id", self.with_gml_id(name)),
        };
        if nodes.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit()) {
            // A column of whole numbers with a gap in it is saved as floats.
            return Ok(network.find_node(&format!("{name}.0")));
        }
        if nodes.len() > 1 {
            let ids = listed(nodes.iter().map(|&node| network.node_name(node)));
            return Err(format!(
                "several nodes have the {what} {}: use one of {ids}",
                quoted(name)
            ));
        }
        Ok(nodes.first().copied())
    }

    /// A warning if `name`, which was taken to mean `node`, is also the GML id of another.
    pub(crate) fn doubt(&self, name: &str, node: NodeId) -> Option<String> {
        let other = *self.with_gml_id(name).iter().find(|&&other| other != node)?;
        Some(format!(
            "{} was taken as a label; the node with that id is {}",
            quoted(name.trim()),
            quoted(&self.network.node_name(other))
        ))
    }

    pub(super) fn unknown(&self, name: &str) -> String {
        let network = self.network;
        let names = || network.declared_nodes().map(|node| network.node_name(node));
        let labels = self.values(label_keys(network)).map(|(_, label)| label.into());
        let hint = match suggestion(name, names().chain(labels)) {
            hint if hint.is_empty() => format!("; the first nodes are {}", listed(names().take(5))),
            hint => hint,
        };
        format!("there is no node {}{hint}", quoted(name))
    }

    fn labels(&self) -> &Index<'a> {
        self.labels.get_or_init(|| self.index(label_keys(self.network)))
    }

    fn with_gml_id(&self, id: &str) -> &[NodeId] {
        let keys = self.network.attribute_keys().filter(|&key| key == GML_ID_KEY);
        self.gml_ids.get_or_init(|| self.index(keys)).get(id.trim()).map_or(&[], Vec::as_slice)
    }

    fn index(&self, keys: impl Iterator<Item = &'a str>) -> Index<'a> {
        let mut index = Index::default();
        self.values(keys).for_each(|(node, value)| index.entry(value).or_default().push(node));
        for nodes in index.values_mut() {
            nodes.sort_unstable();
            nodes.dedup();
        }
        index
    }

    pub(super) fn values(
        &self,
        keys: impl IntoIterator<Item = &'a str>,
    ) -> impl Iterator<Item = (NodeId, &'a str)> {
        let network = self.network;
        keys.into_iter().flat_map(move |key| {
            let nodes = network.declared_nodes();
            nodes.filter_map(move |node| Some((node, network.attribute(node, key)?)))
        })
    }
}
