//! The rows of `route --outages`.

use std::io::{self, Write};

use portflow::{Amount, Network, RouteOutage, WithoutArc};
use serde::Serialize;

use super::DemandJson;
use crate::json::pieces::{ArcName, Number};
use portflow_formats::{Cell, TableWriter};

#[derive(Serialize)]
pub(super) struct Row<'a> {
    arc: usize,
    #[serde(flatten)]
    name: ArcName<'a>,
    /// Null if a time limit left it open.
    feasible: Option<bool>,
    #[serde(flatten)]
    result: Option<Details<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details<'a> {
    Routed { value: Number, bound: Number, within_gap: bool },
    NoPath { no_path: DemandJson<'a> },
    Overloaded { utilisation: Number },
}

impl<'a> Row<'a> {
    pub(super) fn new(network: &'a Network, outage: &RouteOutage) -> Self {
        let result = match outage.result() {
            WithoutArc::Routed { value, bound, is_within_gap, .. } => Some(Details::Routed {
                value: value.into(),
                bound: bound.into(),
                within_gap: *is_within_gap,
            }),
            WithoutArc::NoPath(demand) => {
                Some(Details::NoPath { no_path: DemandJson::new(network, demand) })
            }
            WithoutArc::Overloaded(least) => {
                Some(Details::Overloaded { utilisation: least.into() })
            }
            _ => None,
        };
        let feasible = result.as_ref().map(|result| matches!(result, Details::Routed { .. }));
        let name = ArcName::new(network, network.arc(outage.arc()));
        Self { arc: outage.arc().index(), name, feasible, result }
    }
}

/// What is left, in a word or two.
pub(super) fn verdict(result: &WithoutArc) -> &'static str {
    match result {
        WithoutArc::Routed { is_within_gap: true, .. } => "routed",
        WithoutArc::Routed { .. } => "gap open",
        WithoutArc::NoPath(_) => "no path",
        WithoutArc::Overloaded(_) => "overloaded",
        _ => "undecided",
    }
}

/// The value and the bound, if there are routes.
pub(super) fn interval(result: &WithoutArc) -> Option<[&Amount; 2]> {
    let WithoutArc::Routed { value, bound, .. } = result else { return None };
    Some([value, bound])
}

pub(super) fn write_csv(
    network: &Network,
    outages: &[RouteOutage],
    output: impl Write,
) -> io::Result<()> {
    let mut table =
        TableWriter::new(output, &["arc", "name", "from", "to", "result", "value", "bound"])?;
    for outage in outages {
        let (name, result) = (ArcName::new(network, network.arc(outage.arc())), outage.result());
        let numbers = interval(result).map_or([Cell::Text(""); 2], |ends| ends.map(Cell::Amount));
        let arc = [Cell::Count(outage.arc().index())].into_iter().chain(name.cells());
        table.row(arc.chain([Cell::Text(verdict(result))]).chain(numbers))?;
    }
    table.finish()
}
