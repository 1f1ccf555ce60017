//! The network so far, and the rules for bounds and ports that all formats share.

use std::collections::HashSet;
use std::fmt;

use portflow_graph::{Network, NetworkBuilder, NodeId};
use portflow_number::{Amount, Direction, Interval};

use super::Domain;
use super::zones::Zones;
use crate::error::{Fault, Parsed, Place};
use crate::source::Text;
use crate::words::{counted, quoted};
use crate::{Format, ReadOptions};

/// An arc or a port as a file gives it.
pub(crate) struct Link<'a> {
    pub(crate) name: Option<&'a str>,
    pub(crate) ends: [Option<NodeId>; 2],
    pub(crate) direction: Option<Direction>,
    pub(crate) lower: Option<Amount>,
    pub(crate) upper: Amount,
    /// Whether the format makes it two-way when it has no lower bound.
    pub(crate) two_way: bool,
}

/// What the readers fill in.
pub(crate) struct Draft<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) builder: NetworkBuilder,
    /// How many nodes are named by their position, and need no look-up.
    pub(crate) numbered: usize,
    pub(crate) zones: Zones,
    pub(crate) domain: Option<Domain>,
    pub(super) files: Vec<String>,
    pub(super) formats: Vec<Format>,
    pub(super) capacity_fields: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// The flags that some reader has acted on.
    pub(super) used_flags: Vec<&'static str>,
    pub(super) port_names: HashSet<String>,
    /// The first file that was read as a table of nodes.
    pub(super) node_table: Option<String>,
    warned: HashSet<String>,
    /// This file's arcs that have no capacity, and the first of them.
    missing: Option<(usize, Place)>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            builder: Network::builder(),
            numbered: 0,
            zones: Zones::default(),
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

    pub(super) fn begin_file(&mut self, text: &Text) {
        let is_repeated = self.files.contains(&text.name);
        self.files.push(text.name.clone());
        self.warnings.extend(text.warning.clone());
        self.warned.clear();
        if is_repeated {
            self.warn("the file is given twice, so its arcs count twice");
        }
    }

    pub(super) fn end_file(&mut self) -> Parsed {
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

    /// The upper bound of an arc that has none. Without a default the file is refused at its end, with the count.
    #[cold]
    pub(crate) fn missing_capacity(&mut self, place: impl FnOnce() -> Place) -> Amount {
        self.missing.get_or_insert_with(|| (0, place())).0 += 1;
        self.options.default_capacity.clone().unwrap_or(Amount::INFINITY)
    }

    /// The bounds of an arc between two nodes, after `--two-way` and `--one-way`.
    #[inline(always)]
    pub(crate) fn bounds(
        &self,
        lower: Option<Amount>,
        upper: Amount,
        two_way: bool,
    ) -> Result<Interval, String> {
        let lower = match (lower, self.options.two_way) {
            (None, _) if upper.is_negative() => {
                return Err(format!("the capacity {upper} is negative"));
            }
            (None, asked) if asked.unwrap_or(two_way) => -&upper,
            (None, _) => Amount::ZERO,
            (Some(lower), Some(true)) if lower.is_zero() && !upper.is_negative() => -&upper,
            (Some(lower), Some(false)) if lower.is_negative() => Amount::ZERO,
            (Some(lower), None) if two_way && lower.is_positive() => {
                return Err(format!(
                    "a two-way arc cannot have the lower bound {lower}; --one-way makes it run as written"
                ));
            }
            (Some(lower), _) => lower,
        };
        Interval::new(lower, upper).map_err(|error| error.to_string())
    }

    #[inline(always)]
    pub(crate) fn add_link(&mut self, link: Link) -> Result<(), String> {
        let [Some(from), Some(to)] = link.ends else { return self.add_dangling(link) };
        if link.direction.is_some_and(|direction| direction != Direction::Both) {
            return Err("only a port is `in` or `out`, and this arc has two ends".to_owned());
        }
        let bounds =
            self.bounds(link.lower, link.upper, link.two_way || link.direction.is_some())?;
        match link.name {
            Some(name) => self.builder.named_arc(name, from, to, bounds),
            None => self.builder.arc(from, to, bounds),
        };
        Ok(())
    }

    #[cold]
    fn add_dangling(&mut self, link: Link) -> Result<(), String> {
        let (node, drawn, missing) = match link.ends {
            [None, Some(node)] => (node, Direction::In, "from"),
            [Some(node), _] => (node, Direction::Out, "to"),
            [None, None] => return Err("the arc has neither a `from` nor a `to` node".to_owned()),
        };
        let name = link.name.ok_or_else(|| {
            format!("the arc has no `{missing}` node; if it is a port, give it a name")
        })?;
        let direction = link.direction.unwrap_or(drawn);
        if direction != drawn && direction != Direction::Both {
            return Err(format!("an `{direction}` port needs a `{missing}` node, and no other"));
        }
        if direction == Direction::Both && link.lower.is_none() {
            self.warn(format_args!(
                "the two-way port {} has no `lower`, so it is 0 and flow passes one way only",
                quoted(name)
            ));
        }
        let bounds = Interval::new(link.lower.unwrap_or_default(), link.upper)
            .map_err(|error| error.to_string())?;
        // A two-way port's value counts what enters, however its arc is drawn.
        let value = if direction == Direction::Both {
            drawn.inward(bounds.clone())
        } else {
            bounds.clone()
        };
        if value != bounds {
            self.warn(format_args!(
                "the two-way port {} is drawn outwards, so its value, which counts what enters, is in {value}",
                quoted(name)
            ));
        }
        self.add_port(name, direction, node, value)
    }

    pub(crate) fn add_port(
        &mut self,
        name: &str,
        direction: Direction,
        node: NodeId,
        bounds: Interval,
    ) -> Result<(), String> {
        if !self.port_names.insert(name.to_owned()) {
            return Err(format!("two ports are named {}", quoted(name)));
        }
        self.builder.port(name, direction, node, bounds);
        Ok(())
    }
}

/// Reads `in`, `out` or `both`.
pub(crate) fn direction(word: &str) -> Result<Direction, String> {
    [("in", Direction::In), ("out", Direction::Out), ("both", Direction::Both)]
        .into_iter()
        .find_map(|(name, direction)| word.eq_ignore_ascii_case(name).then_some(direction))
        .ok_or_else(|| format!("a direction is `in`, `out` or `both`, not {}", quoted(word)))
}

/// The bounds of a port that limits nothing but its direction.
pub(crate) fn open_bounds(direction: Direction) -> Interval {
    if direction == Direction::Both { Interval::UNBOUNDED } else { Interval::NON_NEGATIVE }
}
