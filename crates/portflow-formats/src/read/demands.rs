//! Demands: amounts that must each go from an origin to a destination.

use std::collections::hash_map;

use foldhash::HashMap;
use portflow_graph::{Network, NodeId};
use portflow_number::Amount;

use super::zones::Zones;
use crate::error::{Fault, Parsed};
use crate::formats::tntp::trips;
use crate::formats::workbook::holds_steps;
use crate::formats::{edge_list, matrix, matrix_market, records, sndlib};
use crate::naming::Names;
use crate::table::{self, Entry};
use crate::words::unknown_node;
use crate::{Format, ReadError, ReadOptions, Source};

/// The demands in a file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Demands {
    demands: Vec<([NodeId; 2], Amount)>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl Demands {
    /// Each origin, destination and amount, in the file's order. The pairs are distinct, and the amounts finite and positive.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NodeId, NodeId, &Amount)> + Clone {
        self.demands.iter().map(|([from, to], amount)| (*from, *to, amount))
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.demands.len()
    }

    /// Whether every amount was zero, or from a node to itself.
    pub fn is_empty(&self) -> bool {
        self.demands.is_empty()
    }

    /// What was read but is probably not meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The choices that were made in reading, such as a sheet, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads demands between the nodes of `network`: a table or a sheet with the columns `from`, `to` and `amount`, a matrix, TNTP
/// trips or an SNDlib network. Repeated pairs add up. A zero, or a demand from a node to itself, is skipped. Of `options`, only the decimal
/// mark, the encoding and the sheet apply.
///
/// # Errors
/// If a node is unknown, if an amount is missing, negative or infinite, or if a table has no rows. The error names the line.
pub fn read_demands(
    source: Source,
    network: &Network,
    options: &ReadOptions,
) -> Result<Demands, ReadError> {
    let options = &options.for_tables();
    let names = Names::new(network);
    let is_node = |name: &str| names.find(name).is_ok_and(|node| node.is_some());
    let likeness = |sheet: &str| {
        // Steps with a column for each node look like a matrix.
        let table = table::open_demands(sheet, true, is_node).ok();
        let table = table.filter(|it| !(it.hints.is_matrix && holds_steps(sheet)));
        table.map_or(0, |it| table::likeness_to_demands(&it, options))
    };
    let text = source.load()?.into_likeliest_table(options, &likeness)?;
    let mut reader = Reader {
        network,
        names: &names,
        zones: None,
        positions: HashMap::default(),
        demands: Vec::new(),
    };
    let remarks = text.parse(|content| {
        let add = |entry: Entry| reader.add(entry);
        let table = match text.format {
            _ if content.trim_start().is_empty() => return Err(Fault::whole("the file is empty")),
            format if format == Format::Tntp || trips::is_trips(content) => {
                return trips::each_trip(content, add).map(Vec::from_iter);
            }
            Format::Sndlib => return sndlib::each_demand(content, add).map(Vec::from_iter),
            Format::MatrixMarket => {
                return matrix_market::each_demand(content, add).map(|()| Vec::new());
            }
            Format::Matrix => {
                return matrix::each_demand(content, network, add).map(Vec::from_iter);
            }
            Format::Csv | Format::Workbook | Format::Parquet => {
                table::open_demands(content, text.is_sheet(), is_node)?
            }
            Format::EdgeList => edge_list::open(content, options)?,
            Format::Records => records::open(content)?,
            other => {
                return Err(Fault::whole(format_args!(
                    "demands are a table, a matrix, TNTP trips or an SNDlib network, and this is {other}"
                )));
            }
        };
        reader.zones = Zones::new(network).filter(|_| table::has_zones(&table));
        table::each_demand(&table, options, |entry| reader.add(entry))
    })?;
    let remarks = remarks.iter().map(|remark| format!("{}: {remark}", text.name));
    Ok(Demands {
        demands: reader.demands,
        warnings: text.warning.iter().cloned().chain(remarks).collect(),
        notes: Vec::from_iter(text.note),
    })
}

/// The node that a cell names, or else why there is none.
pub(super) fn node_named(network: &Network, names: &Names, name: &str) -> Result<NodeId, String> {
    // A column of whole numbers with a gap in it is saved as floats.
    let node = names.find(name)?.or_else(|| network.find_node(name.strip_suffix(".0")?));
    let known = network.declared_nodes().map(|node| network.node_name(node));
    node.ok_or_else(|| unknown_node(name, known))
}

struct Reader<'n> {
    network: &'n Network,
    names: &'n Names<'n>,
    zones: Option<Zones<'n>>,
    positions: HashMap<[NodeId; 2], usize>,
    demands: Vec<([NodeId; 2], Amount)>,
}

impl Reader<'_> {
    fn node(&self, entry: &Entry, end: usize) -> Parsed<NodeId> {
        let node = match &self.zones {
            Some(zones) => zones.node(entry.ends[end]),
            None => node_named(self.network, self.names, entry.ends[end]),
        };
        node.map_err(|cause| Fault::at((entry.place)(end), cause))
    }

    fn add(&mut self, entry: Entry) -> Parsed {
        let ends = [self.node(&entry, 0)?, self.node(&entry, 1)?];
        let Entry { amount, place, .. } = entry;
        if amount.is_negative() || !amount.is_finite() {
            let what = if amount.is_negative() { "negative" } else { "infinite" };
            return Err(Fault::at(place(2), format_args!("the demand {amount} is {what}")));
        }
        if amount.is_zero() || ends[0] == ends[1] {
            return Ok(());
        }
        match self.positions.entry(ends) {
            hash_map::Entry::Occupied(known) => self.demands[*known.get()].1 += amount,
            hash_map::Entry::Vacant(new) => {
                new.insert(self.demands.len());
                self.demands.push((ends, amount));
            }
        }
        Ok(())
    }
}
