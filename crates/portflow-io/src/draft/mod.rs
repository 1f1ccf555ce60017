//! The network so far, which the readers fill in.

pub(crate) mod costs;
pub(crate) mod fields;
pub(crate) mod graph;
mod links;
pub(crate) mod nodes;
pub(crate) mod supplies;
pub(crate) mod zones;

use std::collections::HashSet;
use std::fmt;

use costs::Costs;
pub(crate) use links::{Link, direction, open_bounds};
use portflow_graph::{ArcId, Network, NetworkBuilder, NodeId};
use portflow_number::Amount;
use zones::Zones;

use crate::error::{Fault, Parsed, Place};
use crate::words::counted;
use crate::{Format, ReadOptions};

/// The most attribute names that the nodes may have between them, and likewise the arcs. Each costs memory for every one.
const MAX_ATTRIBUTES: usize = 256;

/// A kind of network whose physics a transport model leaves out, so that its typing is an outer bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Domain {
    /// A power grid: voltage angles are ignored.
    Power,
    /// A gas network: pressure is ignored.
    Gas,
    /// A road network: congestion is ignored.
    Road,
}

/// What the readers fill in.
pub(crate) struct Draft<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) builder: NetworkBuilder,
    /// How many nodes are named by their position, and need no look-up.
    pub(crate) numbered: usize,
    pub(crate) zones: Zones,
    pub(crate) costs: Costs,
    pub(crate) domain: Option<Domain>,
    pub(crate) files: Vec<String>,
    pub(crate) formats: Vec<Format>,
    pub(crate) capacity_fields: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// The flags that some reader has acted on.
    pub(crate) used_flags: Vec<&'static str>,
    pub(crate) port_names: HashSet<String>,
    /// The first file that was read as a table of nodes.
    pub(crate) node_table: Option<String>,
    warned: HashSet<String>,
    /// This file's arcs that have no capacity, and the first of them.
    missing: Option<(usize, Place)>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            builder: Network::builder(),
            numbered: 0,
            zones: Zones::default(),
            costs: Costs::default(),
            domain: None,
            files: Vec::new(),
            formats: Vec::new(),
            capacity_fields: Vec::new(),
            warnings: Vec::new(),
            used_flags: Vec::new(),
            port_names: HashSet::new(),
            node_table: None,
            warned: HashSet::new(),
            missing: None,
        }
    }

    pub(crate) fn network(&self) -> &Network {
        self.builder.draft()
    }

    /// Starts the network with the nodes `1` to `count()`, unless an earlier file has started it.
    pub(crate) fn number_nodes(&mut self, count: impl FnOnce() -> usize) {
        if self.network().node_count() == 0 {
            self.numbered = count();
            self.builder = NetworkBuilder::with_numbered_nodes(self.numbered);
        }
    }

    /// The node that is named by this number.
    #[inline(always)]
    pub(crate) fn numbered_node(&mut self, number: u64) -> NodeId {
        if (1..=self.numbered as u64).contains(&number) {
            NodeId::new(number as usize - 1)
        } else {
            self.builder.node(number.to_string())
        }
    }

    pub(crate) fn begin_file(&mut self, name: &str) {
        let is_repeated = self.files.iter().any(|file| file == name);
        self.files.push(name.to_owned());
        self.warned.clear();
        if is_repeated {
            self.warn("the file is given twice, so its arcs count twice");
        }
    }

    pub(crate) fn end_file(&mut self) -> Parsed {
        let Some((count, first)) = self.missing.take() else { return Ok(()) };
        if let Some(default) = &self.options.default_capacity {
            self.warn(format_args!("{} without a capacity got {default}", counted(count, "arc")));
            return Ok(());
        }
        let subject = match count {
            1 => "this arc has no capacity: give it one".to_owned(),
            _ => format!("{count} arcs have no capacity, and this is the first: give them one"),
        };
        Err(Fault::at(first, format_args!("{subject}, or use --default-capacity N (or inf)")))
    }

    /// Warns about the current file, once for each message.
    pub(crate) fn warn(&mut self, message: impl fmt::Display) {
        const MOST_FOR_A_FILE: usize = 20;
        if self.warned.len() < MOST_FOR_A_FILE && self.warned.insert(message.to_string()) {
            let file = self.files.last().map_or("", String::as_str);
            self.warnings.push(format!("{file}: {message}"));
        }
    }

    /// Notes that the current file is a table of nodes.
    pub(crate) fn holds_nodes(&mut self) {
        self.node_table = self.node_table.take().or_else(|| self.files.last().cloned());
    }

    /// Notes that the current format pays heed to these flags.
    pub(crate) fn heeds(&mut self, flags: &[&'static str]) {
        for flag in flags {
            if !self.used_flags.contains(flag) {
                self.used_flags.push(flag);
            }
        }
    }

    /// Notes where capacities come from, for the summary.
    pub(crate) fn capacity_from(&mut self, field: impl fmt::Display) {
        let field = field.to_string();
        if !self.capacity_fields.contains(&field) {
            self.capacity_fields.push(field);
        }
    }

    /// Gives an arc an attribute. Those past the limit are left out, since no answer depends on them.
    pub(crate) fn add_arc_attribute(&mut self, arc: ArcId, key: &str, value: &str) {
        let keys = || self.network().arc_attribute_keys();
        if keys().len() < MAX_ATTRIBUTES || keys().any(|known| known == key) {
            self.builder.arc_attribute(arc, key, value);
        } else {
            self.warn(format_args!("only {MAX_ATTRIBUTES} kinds of arc attribute were kept"));
        }
    }

    /// The upper bound of an arc that has none. Without a default the file is refused at its end, with the count.
    #[cold]
    pub(crate) fn missing_capacity(&mut self, place: impl FnOnce() -> Place) -> Amount {
        self.missing.get_or_insert_with(|| (0, place())).0 += 1;
        self.options.default_capacity.clone().unwrap_or(Amount::INFINITY)
    }
}
