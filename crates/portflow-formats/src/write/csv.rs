//! portflow's CSV: a row for each arc.

use std::io::{self, Write};

use portflow_graph::Amount;

use super::costs::Term;
use super::{Declared, attributes, cannot_hold, is_two_way_port, is_unprintable};
use crate::words::{counted, quoted};
use crate::{Cell, Format, TableWriter, WriteError};

const COLUMNS: [&str; 5] = ["name", "from", "to", "lower", "upper"];
/// The columns that are written only if some arc needs them.
const OPTIONAL: [&str; 3] = ["direction", "cost", "back_cost"];

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<Vec<String>, WriteError> {
    if let Some((node, _)) = network.0.supplies().next() {
        return Err(cannot_hold(
            Format::Csv,
            format_args!("the supply of node {}", quoted(&network.0.node_name(node))),
        ));
    }
    network.check_no_node_capacity(Format::Csv)?;
    network.check_names(Format::Csv)?;
    if let Some(name) =
        network.arcs().filter_map(|arc| arc.name()).find(|name| name.contains(is_unprintable))
    {
        return Err(cannot_hold(
            Format::Csv,
            format_args!("the control characters in {}", quoted(name)),
        ));
    }
    let (kept, dropped) = attributes::sort(network, Format::Csv, write_rows);
    write_rows(network, &kept, output)?;
    let mut is_touched = vec![false; network.0.node_count()];
    for node in network.arcs().flat_map(|arc| network.ends(arc)).flatten() {
        is_touched[node.index()] = true;
    }
    let loose = is_touched.iter().filter(|&&is_touched| !is_touched).count();
    let mut left_out = network.node_details(Format::Csv);
    left_out.extend(
        (loose > 0).then(|| format!("CSV leaves out {} without arcs", counted(loose, "node"))),
    );
    left_out.extend(dropped);
    Ok(left_out)
}

fn write_rows<W: Write>(network: Declared, keys: &[&str], output: &mut W) -> io::Result<()> {
    let has_cost = |which: usize| network.arcs().any(|arc| Term::of_arc(arc)[which].is_some());
    let is_needed = [network.arcs().any(is_two_way_port), has_cost(0), has_cost(1)];
    let optional = OPTIONAL.into_iter().zip(is_needed).filter_map(|(name, is)| is.then_some(name));
    let fields: Vec<_> = network.arc_fields().collect();
    let named = fields.iter().map(|field| -> &str { field.name() }).chain(keys.to_vec());
    let header: Vec<&str> = COLUMNS.into_iter().chain(optional.map(|it| -> &str { it })).collect();
    let header = [header, named.collect()].concat();
    let mut table = TableWriter::new(output, &header)?;
    for arc in network.arcs() {
        let [from, to] = network.end_names(arc).map(Option::unwrap_or_default);
        let cells = [
            Cell::Text(arc.name().unwrap_or("")),
            Cell::Text(&from),
            Cell::Text(&to),
            Cell::Amount(arc.bounds().lower()),
            Cell::Amount(arc.bounds().upper()),
        ];
        let direction = Entry::of(is_two_way_port(arc).then_some("both"));
        let [cost, back_cost] = Term::of_arc(arc).map(|term| match term {
            Some(Term::Price(price)) => Entry::Number(price),
            function => Entry::Text(function.map(|it| it.to_string()).unwrap_or_default()),
        });
        let optional = [direction, cost, back_cost].into_iter().zip(is_needed);
        let entries: Vec<Entry> = optional
            .filter_map(|(entry, is_needed)| is_needed.then_some(entry))
            .chain(
                fields
                    .iter()
                    .map(|&it| arc.field(it).cloned().map_or(Entry::of(None), Entry::Number)),
            )
            .chain(keys.iter().map(|key| Entry::of(arc.attribute(key))))
            .collect();
        table.row(cells.into_iter().chain(entries.iter().map(Entry::cell)))?;
    }
    table.finish()
}

/// The content of a cell.
enum Entry {
    Number(Amount),
    Text(String),
}

impl Entry {
    /// A negative number is no formula, and needs no apostrophe.
    fn of(text: Option<&str>) -> Self {
        let text = text.unwrap_or("");
        let number = text.starts_with('-').then(|| text.parse::<Amount>().ok()).flatten();
        let number = number.filter(|it| it.is_decimal() && it.to_string() == text);
        number.map_or_else(|| Self::Text(text.to_owned()), Self::Number)
    }

    fn cell(&self) -> Cell<'_> {
        match self {
            Self::Number(amount) => Cell::Amount(amount),
            Self::Text(text) => Cell::Text(text),
        }
    }
}
