//! The types that the page holds, and their cuts.

use portflow::{Error, FlowQuery, Interval, Outcome, PortLabel, PortSet, Solver, port_labels};
use rayon::prelude::*;
use serde::Serialize;

use super::view::{View, affordable, ends};
use crate::declared::Declared;
use crate::marks::Marks;
use crate::text::printable;

/// The most characters that the numbers of a whole typing may take.
const MAX_DIGITS: usize = 8 << 20;

#[derive(Serialize)]
pub(super) struct Types {
    flow: Option<[String; 2]>,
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
        Self { ports: set.iter().collect(), range: ends(range) }
    }
}

/// `None` if the network is infeasible.
pub(super) fn find(solver: &Solver, network: Declared<'_>) -> Result<Option<Types>, Error> {
    let Outcome::Feasible(flow) = solver.flow_range(network.whole)? else { return Ok(None) };
    let groups = ports_by_component(network);
    let (mut rows, complete) = match every_type(solver, network, &groups)? {
        Some(rows) => (rows, true),
        None => (first_types(solver, network, &groups)?, false),
    };
    rows.sort_by(|a, b| (a.ports.len(), &a.ports).cmp(&(b.ports.len(), &b.ports)));
    let labels = port_labels(network.whole);
    let first = rows.par_iter().take(affordable(network) / 2);
    let cuts = first.map(|row| cuts(solver, network, &labels, row)).collect::<Result<_, _>>()?;
    Ok(Some(Types { flow: flow.as_ref().map(ends), complete, rows, cuts }))
}

fn ports_by_component(network: Declared<'_>) -> Vec<Vec<usize>> {
    let components = network.whole.components();
    let mut groups = vec![Vec::new(); components.count()];
    for (position, port) in network.whole.ports().enumerate() {
        groups[components.of(port.node())].push(position);
    }
    groups
}

/// The whole typing, unless it is too large for a page.
fn every_type(
    solver: &Solver,
    network: Declared<'_>,
    groups: &[Vec<usize>],
) -> Result<Option<Vec<Row>>, Error> {
    let limit: u64 = if network.whole.arc_count() <= 2_000 { 1 << 16 } else { 1 << 12 };
    if groups.iter().map(|ports| (1_u64 << ports.len().min(32)) - 1).sum::<u64>() > limit {
        return Ok(None);
    }
    let Outcome::Feasible(typing) = solver.typing(network.whole)? else { return Ok(None) };
    let mut digits = 0;
    let rows = typing.types().map(|(set, range)| {
        let row = Row::new(&set, &range);
        digits += row.range[0].len() + row.range[1].len();
        (digits <= MAX_DIGITS).then_some(row)
    });
    Ok(rows.collect())
}

/// Single ports, then pairs of the first ports, for as long as they are affordable.
fn first_types(
    solver: &Solver,
    network: Declared<'_>,
    groups: &[Vec<usize>],
) -> Result<Vec<Row>, Error> {
    let singles = (0..network.whole.ports().len()).map(|port| PortSet::from_iter([port]));
    let pairs = groups.iter().flat_map(|ports| {
        (0..ports.len()).flat_map(move |last| {
            ports[..last].iter().map(move |&first| PortSet::from_iter([first, ports[last]]))
        })
    });
    let sets: Vec<PortSet> = singles.chain(pairs).take(affordable(network)).collect();
    let ranges = solver.types(network.whole, &sets)?.into_result().unwrap_or_default();
    Ok(sets.iter().zip(&ranges).map(|(set, range)| Row::new(set, range)).collect())
}

fn cuts(
    solver: &Solver,
    network: Declared<'_>,
    labels: &[PortLabel],
    row: &Row,
) -> Result<[View; 2], Error> {
    let set: PortSet = row.ports.iter().copied().collect();
    let notation = printable(&set.notation(labels).to_string());
    let view = |query: FlowQuery, end: &str| {
        let query = query.through(set.iter().map(|port| labels[port].name()));
        let marks =
            Marks::of_query(solver, network, &query, Some(format!("{end} value of {notation}")));
        marks.map(|marks| View::new(network, &marks))
    };
    Ok([view(FlowQuery::minimum(), "Least")?, view(FlowQuery::maximum(), "Greatest")?])
}
