//! The types that the page holds, and their cuts.

use portflow::{Amount, Direction, FlowQuery, Interval, Outcome, PortLabel, PortSet, port_labels};
use rayon::prelude::*;
use serde::Serialize;

use crate::Result;
use crate::asking::Asking;
use crate::declared::Declared;
use crate::tabs::View;
use crate::text::printable;

/// The most characters that the numbers of a whole typing may take.
const MAX_DIGITS: usize = 8 << 20;

#[derive(Serialize)]
pub(super) struct Types {
    /// Whether `rows` has every set within a component.
    complete: bool,
    /// Smaller sets first.
    rows: Vec<Row>,
    /// For the first rows, the cuts behind the lower and the upper end.
    cuts: Vec<[View; 2]>,
}

#[derive(Serialize)]
struct Row {
    ports: Vec<usize>,
    range: [String; 2],
}

impl Row {
    fn new(set: &PortSet, range: &Interval) -> Self {
        Self {
            ports: set.iter().collect(),
            range: [range.lower(), range.upper()].map(Amount::to_string),
        }
    }
}

/// The range of the flow, if there is an `in` port and a feasible flow.
pub(super) fn flow_range(asking: &Asking, network: Declared<'_>) -> Result<Option<Interval>> {
    let inputs =
        network.whole.ports().enumerate().filter(|(_, port)| port.direction() == Direction::In);
    let inputs: PortSet = inputs.map(|(position, _)| position).collect();
    if inputs.is_empty() {
        return Ok(None);
    }
    Ok(asking.types(network, &[inputs])?.and_then(|mut ranges| ranges.pop()))
}

/// For a network that has a feasible flow.
pub(super) fn find(asking: &Asking, network: Declared<'_>) -> Result<Types> {
    let groups = ports_by_component(network);
    let (mut rows, complete) = match every_type(asking, network, &groups)? {
        Some(rows) => (rows, true),
        None => (first_types(asking, network, &groups)?, false),
    };
    rows.sort_by(|a, b| (a.ports.len(), &a.ports).cmp(&(b.ports.len(), &b.ports)));
    let labels = port_labels(network.whole);
    let first = rows.par_iter().take(asking.affordable(network) / 2);
    let cuts = first.map(|row| cuts(asking, network, &labels, row)).collect::<Result<_>>()?;
    Ok(Types { complete, rows, cuts })
}

fn ports_by_component(network: Declared<'_>) -> Vec<Vec<usize>> {
    let components = network.whole.components();
    let mut groups = vec![Vec::new(); components.count()];
    for (position, port) in network.whole.ports().enumerate() {
        groups[components.of(port.node())].push(position);
    }
    groups
}

/// The whole typing, unless it is too large for a page or physics leaves no typing.
fn every_type(
    asking: &Asking,
    network: Declared<'_>,
    groups: &[Vec<usize>],
) -> Result<Option<Vec<Row>>> {
    let limit: u64 = if network.whole.arc_count() <= 2_000 { 1 << 16 } else { 1 << 12 };
    if asking.physics
        || groups.iter().map(|ports| (1_u64 << ports.len().min(32)) - 1).sum::<u64>() > limit
    {
        return Ok(None);
    }
    let Outcome::Feasible(typing) = asking.solver.typing(network.whole)? else { return Ok(None) };
    let mut digits = 0;
    let rows = typing.types().map(|(set, range)| {
        let row = Row::new(&set, &range);
        digits += row.range[0].len() + row.range[1].len();
        (digits <= MAX_DIGITS).then_some(row)
    });
    Ok(rows.collect())
}

/// Single ports, then pairs of the first ports, for as long as they are affordable.
fn first_types(asking: &Asking, network: Declared<'_>, groups: &[Vec<usize>]) -> Result<Vec<Row>> {
    let singles = (0..network.whole.ports().len()).map(|port| PortSet::from_iter([port]));
    let pairs = groups.iter().flat_map(|ports| {
        (0..ports.len()).flat_map(move |last| {
            ports[..last].iter().map(move |&first| PortSet::from_iter([first, ports[last]]))
        })
    });
    let sets: Vec<PortSet> = singles.chain(pairs).take(asking.affordable(network)).collect();
    let ranges = asking.types(network, &sets)?.unwrap_or_default();
    Ok(sets.iter().zip(&ranges).map(|(set, range)| Row::new(set, range)).collect())
}

fn cuts(
    asking: &Asking,
    network: Declared<'_>,
    labels: &[PortLabel],
    row: &Row,
) -> Result<[View; 2]> {
    let set: PortSet = row.ports.iter().copied().collect();
    let notation = printable(&set.notation(labels).to_string());
    let view = |query: FlowQuery, end: &str| {
        let query = query.through(set.iter().map(|port| labels[port].name()));
        let marks = asking.flow(network, &query, Some(format!("{end} value of {notation}")));
        marks.map(|marks| View::new(network, &marks))
    };
    Ok([view(FlowQuery::minimum(), "Least")?, view(FlowQuery::maximum(), "Greatest")?])
}
