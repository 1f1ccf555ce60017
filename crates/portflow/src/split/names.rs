//! Names for the ports of cut arcs.

use std::collections::HashMap;

use portflow_graph::{Arc, Network};

/// The names in use, each with the last suffix that was tried on it.
pub(super) struct PortNames<'a> {
    network: &'a Network,
    taken: HashMap<String, usize>,
}

impl<'a> PortNames<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self { network, taken: network.ports().map(|port| (port.name().to_owned(), 1)).collect() }
    }

    /// A name that no other port has: the arc's own, or else one made of its ends.
    pub(super) fn unused(&mut self, arc: Arc<'_>) -> String {
        let stem = plain(&self.description(arc));
        let mut suffix = self.taken.get(&stem).copied().unwrap_or(1);
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(stem, suffix);
        name
    }

    fn description(&self, arc: Arc<'_>) -> String {
        if let Some(name) = arc.name().filter(|name| !name.trim().is_empty()) {
            return name.to_owned();
        }
        let ends = arc.from().into_iter().chain(arc.to());
        let ends = ends.map(|end| self.network.node_name(self.network.declared_node(end)));
        ends.collect::<Vec<_>>().join("-")
    }
}

/// `name` with nothing that a shell, a list `P,Q` or a pair `PORT=VALUE` would read as its own.
fn plain(name: &str) -> String {
    let plain_letter = |(position, letter): (usize, char)| {
        let is_wide = !letter.is_ascii() && !letter.is_whitespace() && !letter.is_control();
        let is_joint = position > 0 && matches!(letter, '-' | '.');
        if letter.is_alphanumeric() || is_wide || is_joint { letter } else { '_' }
    };
    name.trim().chars().enumerate().map(plain_letter).collect()
}
