//! Pairs of nodes, each of which is a question of its own.

use portflow_graph::{Network, NodeId};

use super::demands::node_named;
use crate::error::{Fault, Parsed};
use crate::formats::tntp::trips;
use crate::formats::{edge_list, records};
use crate::naming::Names;
use crate::table::{Entry, Keys, Table, aside, demand_ends};
use crate::{Format, ReadError, ReadOptions, Source};

const SHAPE: &str = "pairs need the header `from,to`, or just two nodes on each line";

/// The pairs of nodes in a file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Pairs {
    pairs: Vec<(NodeId, NodeId)>,
    warnings: Vec<String>,
}

impl Pairs {
    /// Each start and end, in the file's order. Repeats are kept.
    pub fn as_slice(&self) -> &[(NodeId, NodeId)] {
        &self.pairs
    }

    /// What was read but is probably not meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Reads pairs of the nodes of `network`: a table or a sheet with the columns `from` and `to` among any others, a list
/// with two nodes on each line, or the TNTP trips that join two zones and are not zero. Of `options`, only the encoding
/// and the sheet apply.
///
/// # Errors
/// If a node is unknown or missing. The error names the line.
pub fn read_pairs(
    source: Source,
    network: &Network,
    options: &ReadOptions,
) -> Result<Pairs, ReadError> {
    let options = &options.for_tables();
    let mut reader = Reader { network, names: Names::new(network), pairs: Vec::new() };
    let is_wanted = |sheet: &str| reader.with_header(sheet, true).is_some();
    let text = source.load()?.into_table(options, &is_wanted)?;
    let warning = text.parse(|content| {
        let table = match text.format {
            _ if content.trim_start().is_empty() => return Err(Fault::whole("the file is empty")),
            _ if text.format == Format::Tntp || trips::is_trips(content) => {
                return trips::each_trip(content, |trip| reader.add_trip(&trip));
            }
            Format::Records => records::open(content)?,
            _ => match reader.with_header(content, text.is_sheet()) {
                Some(table) => table,
                None => without_header(content, options)?,
            },
        };
        reader.add_rows(&table)
    })?;
    let warning = warning.map(|warning| format!("{}: {warning}", text.name));
    Ok(Pairs { pairs: reader.pairs, warnings: text.warning.into_iter().chain(warning).collect() })
}

fn without_header<'t>(text: &'t str, options: &ReadOptions) -> Parsed<Table<'t>> {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or(text);
    let separator = first.bytes().find(|byte| b",;\t|".contains(byte));
    match separator.filter(|_| !first.starts_with(['#', '%'])) {
        Some(separator) => {
            let names = ["from", "to"].map(str::to_owned).into();
            Ok(Table::delimited(names, first, text, separator))
        }
        None => edge_list::open(text, options).map_err(|_| Fault::at(first, SHAPE)),
    }
}

struct Reader<'n> {
    network: &'n Network,
    names: Names<'n>,
    pairs: Vec<(NodeId, NodeId)>,
}

impl Reader<'_> {
    fn node(&self, name: &str) -> Result<NodeId, String> {
        node_named(self.network, &self.names, name)
    }

    /// Nodes may be called `u` and `v`, and a line of just those is then a pair and no header.
    fn pair_in(&self, cells: &[String]) -> Option<(NodeId, NodeId)> {
        let [from, to] = cells else { return None };
        let find = |name: &str| self.names.find(name).ok().flatten();
        find(from).zip(find(to)).filter(|_| from != "from")
    }

    fn with_header<'t>(&self, text: &'t str, is_sheet: bool) -> Option<Table<'t>> {
        let is_header = |names: &[String]| {
            demand_ends(&Keys::new(names)).is_some() && self.pair_in(names).is_none()
        };
        let table = Table::open(text, is_sheet, |names| usize::from(is_header(names)));
        table.ok().filter(|table| is_header(&table.names))
    }

    /// Says what was skipped.
    fn add_rows(&mut self, table: &Table) -> Parsed<Option<String>> {
        let columns = demand_ends(&Keys::new(&table.names));
        let columns = columns.ok_or_else(|| Fault::at(table.header, SHAPE))?;
        self.pairs.extend(self.pair_in(&table.names));
        let mut skipped = None;
        table.each_row(|row| {
            if columns.iter().any(|&it| self.node(row.cell(it)).is_err())
                && let Some(note) = aside(table, row, columns, None, None)
            {
                skipped = Some(note.to_owned());
                return Ok(());
            }
            let [from, to] = columns.map(|column| match row.cell(column) {
                "" => Err(row.fault(column, "a pair needs two nodes")),
                name => self.node(name).map_err(|cause| row.fault(column, cause)),
            });
            self.pairs.push((from?, to?));
            Ok(())
        })?;
        Ok(skipped)
    }

    fn add_trip(&mut self, trip: &Entry) -> Parsed {
        let [from, to] = [0, 1].map(|end| {
            self.node(trip.ends[end]).map_err(|cause| Fault::at((trip.place)(end), cause))
        });
        let pair = Some((from?, to?));
        self.pairs.extend(pair.filter(|(from, to)| from != to && !trip.amount.is_zero()));
        Ok(())
    }
}
