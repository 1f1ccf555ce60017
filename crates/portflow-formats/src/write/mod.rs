//! Writing networks.

mod atomic;
mod attributes;
pub(crate) mod costs;
mod csv;
mod dimacs;
mod dot;
mod graphml;
mod json;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

pub use atomic::write_atomically;
use portflow_graph::{Amount, Arc, Direction, Field, Network, NodeId};

use crate::number::JsonAmount;
use crate::words::{counted, listed, quoted};
use crate::{Format, WriteError};

/// Writes a network as JSON, CSV, GraphML, DIMACS or DOT, and says what the format left out, a sentence each.
///
/// Every format but DOT reads back to the same typing. What is left out, such as positions, never changes it. The output
/// is buffered, and the time is linear.
///
/// ```
/// use portflow_graph::{Direction, Network};
/// use portflow_formats::{Format, write_network};
///
/// let mut builder = Network::builder();
/// builder.port("feed", Direction::In, "a", 0..);
/// builder.arc("a", "b", -4..=4);
/// let mut csv = Vec::new();
/// write_network(&builder.build()?, Format::Csv, &mut csv)?;
/// assert_eq!(csv, b"name,from,to,lower,upper\nfeed,,a,0,inf\n,a,b,-4,4\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Before anything is written, if there are no arcs, or the format cannot hold a bound, a supply, a node capacity or a name.
/// Also if the output fails.
pub fn write_network(
    network: &Network,
    format: Format,
    output: impl Write,
) -> Result<Vec<String>, WriteError> {
    if network.has_sealed_parts() {
        return Err(WriteError::refused("a network that holds a saved part is not written"));
    }
    let has_supplies = network.supplies().len() > 0 || network.has_stores();
    if format != Format::Dot && !has_supplies && network.arcs().all(Arc::is_auxiliary) {
        return Err(WriteError::refused("a network with no arcs could not be read back"));
    }
    let network = Declared(network);
    let mut output = BufWriter::with_capacity(1 << 16, output);
    let mut left_out = Vec::new();
    match format {
        Format::Json => json::write(network, &mut output)?,
        Format::GraphMl => left_out = graphml::write(network, &mut output)?,
        Format::Dot => dot::write(network, &mut output)?,
        Format::Csv => left_out = csv::write(network, &mut output)?,
        Format::Dimacs => left_out = dimacs::write(network, &mut output)?,
        _ => {
            return Err(WriteError::refused(format!(
                "a network is written as .json, .csv, .graphml, .dimacs or .dot, not as {format}"
            )));
        }
    }
    left_out.extend(network.unwritten(format));
    output.flush()?;
    Ok(left_out)
}

fn cannot_hold(format: Format, what: impl std::fmt::Display) -> WriteError {
    WriteError::refused(format!("{format} cannot hold {what}: write .json instead"))
}

/// A network without the nodes and arcs that enforce node capacities.
#[derive(Clone, Copy)]
struct Declared<'a>(&'a Network);

impl<'a> Declared<'a> {
    fn nodes(self) -> impl Iterator<Item = NodeId> + Clone {
        self.0.declared_nodes()
    }

    fn arcs(self) -> impl Iterator<Item = Arc<'a>> + Clone {
        self.0.arcs().take_while(|arc| !arc.is_auxiliary())
    }

    fn ends(self, arc: Arc) -> [Option<NodeId>; 2] {
        [arc.from(), arc.to()].map(|end| end.map(|node| self.0.declared_node(node)))
    }

    fn end_names(self, arc: Arc) -> [Option<Cow<'a, str>>; 2] {
        self.ends(arc).map(|end| end.map(|node| self.0.node_name(node)))
    }

    fn attributes(self, node: NodeId) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.attribute_keys().filter_map(move |key| Some((key, self.0.attribute(node, key)?)))
    }

    /// The names of the nodes and the ports, on which the meaning depends.
    fn names(self) -> impl Iterator<Item = Cow<'a, str>> {
        let nodes = self.nodes().map(move |node| self.0.node_name(node));
        nodes.chain(self.0.ports().map(|port| port.name().into()))
    }

    /// Refuses names that would not survive a reader that trims them.
    fn check_names(self, format: Format) -> Result<(), WriteError> {
        let is_fragile = |name: &Cow<str>| {
            name.is_empty() || name.trim() != name || name.contains(is_unprintable)
        };
        self.names().find(is_fragile).map_or(Ok(()), |name| {
            Err(cannot_hold(
                format,
                format_args!(
                    "the name {}, which is empty, padded or has control characters",
                    quoted(&name)
                ),
            ))
        })
    }

    fn check_no_node_capacity(self, format: Format) -> Result<(), WriteError> {
        self.nodes().find(|&node| self.0.node_capacity(node).is_some()).map_or(Ok(()), |node| {
            Err(cannot_hold(
                format,
                format_args!("the capacity of node {}", quoted(&self.0.node_name(node))),
            ))
        })
    }

    /// The fields that some arc has.
    fn arc_fields(self) -> impl Iterator<Item = Field> {
        let is_used = move |&it: &Field| {
            self.0.has_field(it) && self.arcs().any(|arc| arc.field(it).is_some())
        };
        Field::ALL.iter().copied().filter(is_used)
    }

    /// The fields and the like that only JSON holds.
    fn unwritten(self, format: Format) -> Vec<String> {
        let network = self.0;
        let is_lost = |&field: &Field| match format {
            Format::Dimacs => network.has_field(field),
            Format::Csv => {
                network.has_field(field)
                    && self.nodes().any(|it| network.node_field(it, field).is_some())
            }
            _ => false,
        };
        let fields =
            Field::ALL.iter().copied().filter(is_lost).map(|field| -> &str { field.name() });
        let has_stores =
            format != Format::GraphMl && network.stores().any(|it| !it.1.replaces_supply());
        let fields = fields.chain(has_stores.then_some("stores"));
        let lost = listed(fields.chain(network.has_further_ends().then_some("further_ends")));
        let unsaid = listed(network.left_out().chain(network.left_out_of_costs()));
        let sentences = [
            (!lost.is_empty()).then(|| format!("{format} leaves out {lost}")),
            (!unsaid.is_empty())
                .then(|| format!("{format} does not record what was left out: {unsaid}")),
        ];
        let is_told = !matches!(format, Format::Json | Format::Dot);
        sentences.into_iter().flatten().filter(|_| is_told).collect()
    }

    /// What a format that has only arcs leaves out.
    fn node_details(self, format: Format) -> Vec<String> {
        let placed = self.nodes().filter(|&node| self.0.position(node).is_some()).count();
        let positions =
            (placed > 0).then(|| format!("the positions of {}", counted(placed, "node")));
        let attributes =
            self.0.attribute_keys().map(|key| format!("the node attribute {}", quoted(key)));
        positions
            .into_iter()
            .chain(attributes)
            .map(|what| format!("{format} leaves out {what}"))
            .collect()
    }
}

/// What XML forbids, or a change of line ends would alter.
fn is_unprintable(letter: char) -> bool {
    (letter.is_control() && !matches!(letter, '\t' | '\n'))
        || matches!(letter, '\u{fffe}' | '\u{ffff}')
}

fn is_two_way_port(arc: Arc) -> bool {
    arc.from().is_none() && arc.port().is_some_and(|port| port.direction() == Direction::Both)
}

/// Writes the items of a JSON list, one on each line.
pub fn json_lines<W: Write, T>(
    output: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    let mut opening: &[u8] = b"[\n    ";
    for item in items {
        output.write_all(std::mem::replace(&mut opening, b",\n    "))?;
        write(output, item)?;
    }
    output.write_all(if opening.starts_with(b"[") { b"[]" } else { b"\n  ]" })
}

/// Fields as further members of a JSON object, each after a comma.
fn json_members<'a>(
    fields: impl Iterator<Item = (Field, &'a Amount)> + Clone,
) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        fields.clone().try_for_each(|(field, value)| match field {
            Field::Reliable | Field::Reference => write!(f, ", \"{field}\": {}", !value.is_zero()),
            _ => write!(f, ", \"{field}\": {}", JsonAmount(value)),
        })
    })
}

/// Text as a JSON string.
pub fn json_string(text: &str) -> serde_json::Value {
    text.into()
}
