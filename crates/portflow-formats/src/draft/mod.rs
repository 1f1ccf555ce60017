//! The network so far, which the readers fill in.

pub(crate) mod assets;
mod capacity;
pub(crate) mod costs;
pub(crate) mod exact;
pub(crate) mod fields;
pub(crate) mod graph;
mod growth;
pub(crate) mod laws;
mod links;
pub(crate) mod nodes;
pub(crate) mod quantities;
mod snapshots;
pub(crate) mod stores;
pub(crate) mod supplies;
pub(crate) mod ties;
pub(crate) mod zones;

use std::collections::HashSet;
use std::fmt;

use assets::Assets;
use costs::Costs;
use foldhash::HashMap;
pub use links::direction;
pub(crate) use links::{Link, open_bounds};
use portflow_graph::{ArcId, Network, NetworkBuilder, NodeId};
use portflow_number::Interval;
use quantities::Quantities;
pub use snapshots::Snapshot;
use zones::Zones;

use crate::error::Place;
use crate::spelling::Mark;
use crate::words::quoted;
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

/// What is known of the file being read, beside its text.
#[derive(Default)]
pub(crate) struct File<'a> {
    /// Its name without folder and extension, or its sheet's.
    pub(crate) stem: String,
    /// The format that the summary names, if reading has found it to be another than it looked.
    pub(crate) format: Option<Format>,
    /// The fields that `--capacity` offers it, the likeliest first.
    pub(crate) capacities: Vec<&'a str>,
    /// The formats of the other files. Later ones are listed only for a reader that asks.
    pub(crate) company: Vec<Format>,
    /// Whether it is one table of a whole PyPSA export, a folder or a workbook.
    pub(crate) is_in_export: bool,
}

/// What the readers fill in.
pub(crate) struct Draft<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) builder: NetworkBuilder,
    /// How many nodes are named by their position, and need no look-up.
    pub(crate) numbered: usize,
    pub(crate) zones: Zones,
    pub(crate) costs: Costs,
    pub(crate) quantities: Quantities,
    pub(crate) assets: Assets,
    pub(crate) pandapower: crate::formats::pandapower::State,
    pub(crate) ties: ties::Ties,
    /// The size of the unit of flow that GasLib files are converted to.
    pub(crate) gas_unit: Option<u32>,
    /// Bounds that a later file gave to an earlier one's arcs.
    pub(crate) new_bounds: Vec<(ArcId, Interval)>,
    pub(crate) closed_nodes: HashSet<NodeId>,
    /// The other names under which later files may know a node. `None` marks one that several nodes have.
    pub(crate) aliases: HashMap<String, Option<NodeId>>,
    pub(crate) file: File<'a>,
    pub(crate) domain: Option<Domain>,
    pub(crate) files: Vec<String>,
    pub(crate) formats: Vec<Format>,
    pub(crate) capacity_fields: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// The options that some reader has acted on.
    pub(crate) used_options: Vec<Mark>,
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
            quantities: Quantities::default(),
            domain: None,
            files: Vec::new(),
            formats: Vec::new(),
            capacity_fields: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            assets: Assets::default(),
            pandapower: Default::default(),
            ties: ties::Ties::default(),
            gas_unit: None,
            new_bounds: Vec::new(),
            closed_nodes: HashSet::new(),
            aliases: HashMap::default(),
            file: File::default(),
            used_options: Vec::new(),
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
        if self.network().node_count() == 0 && self.network().left_out().len() == 0 {
            self.numbered = count();
            self.builder = NetworkBuilder::with_numbered_nodes(self.numbered);
        }
    }

    /// Likewise for the count that a header claims. Untouched nodes cost memory later on, so a short file cannot claim many.
    pub(crate) fn claim_nodes(&mut self, count: u64, text: &str) -> Result<(), String> {
        if count > Network::MAX_SIZE as u64 {
            return Err(format!("a network may have at most {} nodes", Network::MAX_SIZE));
        }
        if count <= text.len().max(1 << 20) as u64 {
            self.number_nodes(|| count as usize);
        } else {
            self.warn(format_args!("of the header's {count} nodes, only those in use were kept"));
        }
        Ok(())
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

    /// The node that has this name or alias, or else a new one.
    #[inline]
    pub(crate) fn named_node(&mut self, name: &str) -> NodeId {
        if !self.aliases.is_empty()
            && let Some(&Some(node)) = self.aliases.get(name)
        {
            return self.network().find_node(name).unwrap_or(node);
        }
        self.builder.node(name)
    }

    pub(crate) fn begin_file(&mut self, name: &str, file: File<'a>) {
        self.file = file;
        let is_repeated = self.files.iter().any(|file| file == name);
        self.files.push(name.to_owned());
        self.warned.clear();
        if is_repeated {
            self.warn("the file is given twice, so its arcs count twice");
        }
    }

    /// Warns about the current file, once for each message.
    pub(crate) fn warn(&mut self, message: impl fmt::Display) {
        const MOST_FOR_A_FILE: usize = 20;
        if self.warned.len() < MOST_FOR_A_FILE && self.warned.insert(message.to_string()) {
            let file = self.files.last().map_or("", String::as_str);
            self.warnings.push(self.options.spell(&format!("{file}: {message}")));
        }
    }

    /// Tells of a choice that was made in reading the current file, once for each message.
    pub(crate) fn note(&mut self, message: impl fmt::Display) {
        let note = format!("{}: {message}", self.files.last().map_or("", String::as_str));
        let note = self.options.spell(&note);
        if self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }

    /// Records a rule for flows that the file states and the network cannot hold, and warns of it.
    pub(crate) fn leave_out(&mut self, name: &str, why: &str) {
        self.builder.leave_out(name);
        self.warn(format_args!("{} was left out: {why}", quoted(name)));
    }

    /// Warns that something is left out which a question over tied steps would obey, unless the reading is for one.
    pub(crate) fn warn_unless_tied(&mut self, warning: impl std::fmt::Display) {
        if !self.options.is_tied {
            self.warn(format_args!("{warning}"));
        }
    }

    /// Notes that the current file is a table of nodes.
    pub(crate) fn holds_nodes(&mut self) {
        self.node_table = self.node_table.take().or_else(|| self.files.last().cloned());
    }

    /// Notes that the current format pays heed to these options.
    pub(crate) fn heeds(&mut self, options: &[Mark]) {
        for option in options {
            if !self.used_options.contains(option) {
                self.used_options.push(*option);
            }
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
}
