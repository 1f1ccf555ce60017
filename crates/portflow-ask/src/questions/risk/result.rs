//! A risk, for programs.

use std::collections::BTreeSet;
use std::io::{self, Write};

use portflow::{Amount, Estimate, Exposure};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::Assessed;
use crate::form::Forms;
use crate::json::pieces::{ArcName, NodeName, Number};

#[derive(Serialize)]
struct Interval {
    mean: f64,
    low: f64,
    high: f64,
}

/// Sums of many floats are good to about twelve digits.
fn numbers(estimate: Estimate) -> [f64; 3] {
    [estimate.mean(), estimate.low(), estimate.high()]
        .map(|it| format!("{it:.11e}").parse().unwrap_or(it))
}

impl From<Estimate> for Interval {
    fn from(estimate: Estimate) -> Self {
        let [mean, low, high] = numbers(estimate);
        Self { mean, low, high }
    }
}

#[derive(Serialize)]
struct Row<T> {
    #[serde(flatten)]
    subject: T,
    shortfall_hours: Interval,
    unserved_energy: Interval,
}

fn rows<'a, K, T>(ranked: &'a [(K, Exposure)], subject: impl Fn(&'a K) -> T) -> Vec<Row<T>> {
    let row = |(key, it): &'a (K, Exposure)| Row {
        subject: subject(key),
        shortfall_hours: it.hours().into(),
        unserved_energy: it.energy().into(),
    };
    ranked.iter().map(row).collect()
}

#[derive(Serialize)]
#[serde(untagged)]
enum Subject<'a> {
    Node {
        node: NodeName<'a>,
    },
    Area {
        area: &'a str,
    },
    Arc {
        arc: usize,
        #[serde(flatten)]
        ends: ArcName<'a>,
    },
    FullNode {
        full_node: NodeName<'a>,
    },
    Supply {
        node: NodeName<'a>,
        name: Option<&'a str>,
    },
}

#[derive(Serialize)]
struct All<'a> {
    method: &'static str,
    shortfall_hours: Interval,
    unserved_energy: Interval,
    shortfall_days: Interval,
    shortfall_events: Interval,
    shortfall_peak_days: Interval,
    #[serde(skip_serializing_if = "Option::is_none")]
    infeasible_hours: Option<Interval>,
    steps: usize,
    hours: Number,
    samples: u64,
    precise: bool,
    nodes: Vec<Row<Subject<'a>>>,
    areas: Vec<Row<Subject<'a>>>,
    arcs: Vec<Row<Subject<'a>>>,
    supplies: Vec<Row<Subject<'a>>>,
    /// The saved parts that are full within, in some shortfall.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    parts: BTreeSet<&'a str>,
}

impl Serialize for Assessed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (risk, network) = (&self.risk, &*self.network);
        let (supplies, name) = (Vec::from_iter(network.separate_supplies()), |node| {
            NodeName::of(network, network.declared_node(node))
        });
        let shown = |&(id, ref exposure): &(portflow::ArcId, Exposure)| {
            (network.arc(id).repeated().unwrap_or(network.arc(id)), *exposure)
        };
        let (within, own): (Vec<_>, Vec<_>) =
            risk.arcs().iter().map(shown).partition(|(arc, _)| arc.sealed_part().is_some());
        let parts = within.iter().filter_map(|(arc, _)| arc.sealed_part()).collect();
        let arcs = rows(&own, |&arc| match arc {
            arc if let Some(node) = arc.from().filter(|_| arc.is_auxiliary()) => {
                Subject::FullNode { full_node: name(node) }
            }
            arc => Subject::Arc { arc: arc.id().index(), ends: ArcName::new(network, arc) },
        });

        All {
            method: if risk.is_enumerated() { "enumerated" } else { "sampled" },
            shortfall_hours: risk.shortfall_hours().into(),
            unserved_energy: risk.unserved_energy().into(),
            shortfall_days: risk.shortfall_days().into(),
            shortfall_events: risk.shortfall_events().into(),
            shortfall_peak_days: risk.shortfall_peak_days().into(),
            infeasible_hours: Some(risk.infeasible_hours())
                .filter(|it| it.mean() > 0.0)
                .map(Interval::from),
            steps: self.steps,
            hours: (&self.hours).into(),
            samples: risk.samples(),
            precise: risk.is_precise(),
            nodes: rows(risk.nodes(), |&node| Subject::Node { node: name(node) }),
            areas: rows(risk.areas(), |area| Subject::Area { area }),
            arcs,
            parts,
            supplies: rows(risk.supplies(), |&at| Subject::Supply {
                node: name(supplies[at].0),
                name: supplies[at].1.name(),
            }),
        }
        .serialize(serializer)
    }
}

impl Forms for &Assessed {
    /// A row for the whole, and for each area, node, arc and supply.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let (risk, network) = (&self.risk, &*self.network);
        let header = [
            "kind",
            "name",
            "hours",
            "hours_low",
            "hours_high",
            "energy",
            "energy_low",
            "energy_high",
        ];
        let mut table = TableWriter::new(output, &header)?;
        let mut row = |kind: &str, name: &str, both: [Estimate; 2]| {
            let amounts: Vec<_> = both
                .into_iter()
                .flat_map(numbers)
                .map(|it| Amount::try_from(it).unwrap_or_default())
                .collect();
            table.row(
                [Cell::Text(kind), Cell::Text(name)]
                    .into_iter()
                    .chain(amounts.iter().map(Cell::Amount)),
            )
        };
        row("whole", "", [risk.shortfall_hours(), risk.unserved_energy()])?;
        let named = (risk.areas().iter().map(|(name, it)| ("area", name.clone(), it)))
            .chain(
                risk.nodes()
                    .iter()
                    .map(|(node, it)| ("node", network.node_name(*node).into_owned(), it)),
            )
            .chain(risk.arcs().iter().map(|(arc, it)| {
                ("arc", crate::text::exact_arc_name(network, network.arc(*arc)), it)
            }))
            .chain(self.supply_names().into_iter().map(|(name, it)| ("supply", name, it)));
        for (kind, name, exposure) in named {
            row(kind, &name, [exposure.hours(), exposure.energy()])?;
        }
        table.finish()
    }
}
