//! The rows of `route --outages`.

use std::collections::HashSet;
use std::io::{self, Write};

use portflow::{Amount, Contingency, Network, RouteLoss, RouteLosses, WithoutArc};
use portflow_formats::{Cell, TableWriter};
use serde::Serialize;
use serde::ser::SerializeMap;

use super::{DemandJson, amount};
use crate::json::geojson::{Map, Property};
use crate::json::pieces::{ArcName, List, NodeName, Number};

/// The losses of any kind of routing, and the verdict on them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Losses<'a> {
    pub(crate) rows: &'a [RouteLoss],
    pub(crate) survives: Option<bool>,
    pub(crate) failing: usize,
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    lost: Lost<'a>,
    /// Null if a time limit left it open, as is the next.
    feasible: Option<bool>,
    fits: Option<bool>,
    #[serde(flatten)]
    result: Option<Details<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dropped: Option<Number>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Lost<'a> {
    Arc {
        arc: usize,
        #[serde(flatten)]
        name: ArcName<'a>,
    },
    Node {
        node: NodeName<'a>,
    },
    Arcs {
        group: &'a str,
        arcs: Vec<usize>,
    },
    Nodes {
        group: &'a str,
        size: usize,
    },
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details<'a> {
    Routed { value: Number, bound: Number, within_gap: bool },
    Timed { value: f64, bound: f64, within_gap: bool, total_time: f64, added_time: f64 },
    NoPath { no_path: DemandJson<'a> },
    Overloaded { utilisation: Number },
}

impl<'a> Lost<'a> {
    fn new(network: &'a Network, lost: &'a Contingency) -> Self {
        match lost {
            &Contingency::Arc(arc) => {
                Self::Arc { arc: arc.index(), name: ArcName::new(network, network.arc(arc)) }
            }
            &Contingency::Node(node) => Self::Node { node: NodeName::of(network, node) },
            Contingency::Group(group, nodes) => Self::Nodes { group, size: nodes.len() },
            _ => Self::Arcs {
                group: if let Contingency::Arcs(group, _) = lost { group } else { "" },
                arcs: lost.named_arcs().iter().map(|arc| arc.index()).collect(),
            },
        }
    }

    fn cells(&self) -> Vec<Cell<'_>> {
        match self {
            Self::Arc { arc, name } => {
                [Cell::Count(*arc)].into_iter().chain(name.cells()).collect()
            }
            Self::Node { node } => vec![Cell::Text(node)],
            Self::Arcs { group, .. } | Self::Nodes { group, .. } => vec![Cell::Text(group)],
        }
    }
}

impl<'a> Row<'a> {
    fn new(network: &'a Network, loss: &'a RouteLoss) -> Self {
        let result = match (loss.result(), loss.total_time().zip(loss.added_time())) {
            (WithoutArc::Routed { value, bound, is_within_gap, .. }, None) => {
                Some(Details::Routed {
                    value: value.into(),
                    bound: bound.into(),
                    within_gap: *is_within_gap,
                })
            }
            (
                WithoutArc::Routed { value, bound, is_within_gap, .. },
                Some((total_time, added_time)),
            ) => {
                let (value, bound, within_gap) = (value.to_f64(), bound.to_f64(), *is_within_gap);
                Some(Details::Timed { value, bound, within_gap, total_time, added_time })
            }
            (WithoutArc::NoPath(demand), _) => {
                Some(Details::NoPath { no_path: DemandJson::new(network, demand) })
            }
            (WithoutArc::Overloaded(least), _) => {
                Some(Details::Overloaded { utilisation: least.into() })
            }
            _ => None,
        };
        Self {
            lost: Lost::new(network, loss.lost()),
            feasible: result.as_ref().map(|_| interval(loss.result()).is_some()),
            fits: loss.fits(),
            result,
            dropped: (!loss.lost().named_nodes().is_empty()).then(|| loss.dropped().into()),
        }
    }
}

/// What is left, in a word or two.
fn verdict(result: &WithoutArc) -> &'static str {
    match result {
        WithoutArc::Routed { is_within_gap: true, .. } => "routed",
        WithoutArc::Routed { .. } => "gap open",
        WithoutArc::NoPath(_) => "no path",
        WithoutArc::Overloaded(_) => "overloaded",
        _ => "undecided",
    }
}

/// The value and the bound, if there are routes.
fn interval(result: &WithoutArc) -> Option<[&Amount; 2]> {
    let WithoutArc::Routed { value, bound, .. } = result else { return None };
    Some([value, bound])
}

impl<'a> Losses<'a> {
    pub(crate) fn of<T>(study: &'a RouteLosses<T>) -> Self {
        Self { rows: study.losses(), survives: study.survives(), failing: study.failing() }
    }

    pub(crate) fn serialize_into<M: SerializeMap>(
        &self,
        network: &Network,
        fields: &mut M,
    ) -> Result<(), M::Error> {
        fields.serialize_entry("survives", &self.survives)?;
        fields.serialize_entry("failing", &self.failing)?;
        fields
            .serialize_entry("outages", &List(self.rows.iter().map(|loss| Row::new(network, loss))))
    }

    pub(crate) fn table(&self, network: &Network, output: impl Write) -> io::Result<()> {
        let mut header = match self.rows.first().map(RouteLoss::lost) {
            None | Some(Contingency::Arc(_)) => vec!["arc", "name", "from", "to"],
            Some(Contingency::Node(_)) => vec!["node"],
            Some(_) => vec!["group"],
        };
        let has_times = self.rows.iter().any(|loss| loss.added_time().is_some());
        let has_nodes = self.rows.iter().any(|loss| !loss.lost().named_nodes().is_empty());
        header.extend(["result", "value", "bound", "fits"]);
        header.extend(
            has_times.then_some("added_time").into_iter().chain(has_nodes.then_some("dropped")),
        );
        let mut table = TableWriter::new(output, &header)?;
        for loss in self.rows {
            let (lost, added) = (Lost::new(network, loss.lost()), loss.added_time().map(amount));
            let mut cells = lost.cells();
            cells.push(Cell::Text(verdict(loss.result())));
            cells.extend(
                interval(loss.result()).map_or([Cell::Text(""); 2], |ends| ends.map(Cell::Amount)),
            );
            cells.push(Cell::Text(
                loss.fits().map_or("", |fits| if fits { "true" } else { "false" }),
            ));
            cells.extend(has_times.then(|| added.as_ref().map_or(Cell::Text(""), Cell::Amount)));
            cells.extend(has_nodes.then(|| Cell::Amount(loss.dropped())));
            table.row(cells)?;
        }
        table.finish()
    }

    /// Gives each arc and node the rank and the result of the worst loss that it is in.
    pub(crate) fn mark(&self, map: &mut Map<'_>) {
        let (mut arcs, mut nodes) = (HashSet::new(), HashSet::new());
        for (rank, loss) in (1..).zip(self.rows) {
            let properties = || {
                let value =
                    interval(loss.result()).map(|[value, _]| ("outage_value", value.into()));
                let added = loss.added_time().map(|it| ("added_time", Property::Rounded(Some(it))));
                let always = [
                    ("outage_rank", Property::Count(rank)),
                    ("outage", verdict(loss.result()).into()),
                ];
                always.into_iter().chain(value).chain(added)
            };
            for &arc in loss.lost().named_arcs().iter().filter(|&&arc| arcs.insert(arc)) {
                properties().for_each(|(key, value)| map.arc(arc, key, value));
            }
            for &node in loss.lost().named_nodes().iter().filter(|&&node| nodes.insert(node)) {
                properties().for_each(|(key, value)| map.node(node, key, value));
            }
        }
    }
}
