//! Losses and upgrades.

mod lost;

use std::io::{self, Write};

use portflow::{
    Amount, Contingency, Direction, Effect, Interval, Islands, Network, NodeId, Shortfall, Study,
    Supply,
};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

pub use lost::LossKind;

use crate::form::Forms;
use crate::json::geojson::Map;
use crate::json::pieces::{List, NodeName, Number, Range};
use crate::questions::serve::RowName;
use lost::Lost;
use portflow_formats::{Cell, TableWriter, WriteError};

/// An island names this many of its nodes. All of them would make the result for a long chain quadratic in size.
const ISLAND_NODES: usize = 20;

/// The result of `outages`, with or without `--serve`.
#[derive(Debug, Clone)]
pub struct OutagesResult<'a> {
    network: &'a Network,
    kind: LossKind,
    judged: Judged<'a>,
    supplies: Vec<(NodeId, Supply)>,
    islands: Islands,
}

#[derive(Debug, Clone, Copy)]
enum Judged<'a> {
    /// And whether there is an `in` port, without which the ranges say nothing.
    ByFlow(&'a Study<Interval>, bool),
    ByService(&'a Study<Shortfall>, &'a [RowName]),
}

/// A row of either kind of study.
struct Row<'a> {
    lost: &'a Contingency,
    is_feasible: bool,
    flow: Option<&'a Interval>,
    /// The two of [`Judged::columns`].
    amounts: Option<[&'a Amount; 2]>,
    scenario: Option<&'a RowName>,
}

impl<'a> Judged<'a> {
    fn columns(self) -> [&'static str; 2] {
        match self {
            Self::ByFlow(..) => ["min", "max"],
            Self::ByService(..) => ["unserved", "stranded"],
        }
    }

    /// Every row in order, or only those that do harm, worst first.
    fn rows(self, is_ranked: bool) -> Vec<Row<'a>> {
        match self {
            Self::ByFlow(study, has_inputs) => {
                let row = |effect: &'a Effect<Interval>| {
                    let flow = effect.left().filter(|_| has_inputs);
                    let amounts = flow.map(|flow| [flow.lower(), flow.upper()]);
                    Row {
                        lost: effect.lost(),
                        is_feasible: effect.left().is_some(),
                        flow,
                        amounts,
                        scenario: None,
                    }
                };
                if is_ranked {
                    study.worst_first().into_iter().map(row).collect()
                } else {
                    study.rows().iter().map(row).collect()
                }
            }
            Self::ByService(study, names) => {
                let row = |effect: &'a Effect<Shortfall>| {
                    let amounts = effect.left().map(|left| [left.unserved(), left.stranded()]);
                    let scenario = names.get(effect.scenario());
                    Row {
                        lost: effect.lost(),
                        is_feasible: amounts.is_some(),
                        flow: None,
                        amounts,
                        scenario,
                    }
                };
                if is_ranked {
                    study.worst_first().into_iter().map(row).collect()
                } else {
                    study.rows().iter().map(row).collect()
                }
            }
        }
    }
}

impl<'a> OutagesResult<'a> {
    /// For losses that are judged by the flow range. An [`Outages`](portflow::Outages) converts into such a study.
    pub fn of_flow(network: &'a Network, kind: LossKind, study: &'a Study<Interval>) -> Self {
        let has_inputs = network.ports().any(|port| port.direction() == Direction::In);
        Self::new(network, kind, Judged::ByFlow(study, has_inputs))
    }

    /// For losses that are judged by the demand unserved. `scenarios` are the names of those, if there were any.
    pub fn of_service(
        network: &'a Network,
        kind: LossKind,
        study: &'a Study<Shortfall>,
        scenarios: &'a [RowName],
    ) -> Self {
        Self::new(network, kind, Judged::ByService(study, scenarios))
    }

    fn new(network: &'a Network, kind: LossKind, judged: Judged<'a>) -> Self {
        let supplies = network.separate_supplies().collect();
        Self { network, kind, judged, supplies, islands: Islands::new(network) }
    }

    /// The size of the island that a loss makes, and the names of its first nodes.
    fn island(&self, lost: &Contingency) -> Option<(usize, Vec<NodeName<'a>>)> {
        let island = self.islands.after(lost)?;
        let mut nodes: Vec<NodeId> = island.nodes().take(ISLAND_NODES).collect();
        nodes.sort_unstable();
        Some((
            island.size(),
            nodes.into_iter().map(|node| NodeName::of(self.network, node)).collect(),
        ))
    }
}

#[derive(Serialize)]
struct RowJson<'a> {
    #[serde(flatten)]
    lost: Option<Lost<'a>>,
    feasible: bool,
    #[serde(flatten)]
    left: Left,
    #[serde(flatten)]
    scenario: Option<&'a RowName>,
    #[serde(skip_serializing_if = "Option::is_none")]
    island: Option<Vec<NodeName<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    island_size: Option<usize>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Left {
    Flow { flow: Option<Range> },
    Service { unserved: Option<Number>, stranded: Option<Number> },
}

impl Forms for OutagesResult<'_> {
    /// A row for each loss.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut header = [self.kind.header(), &["feasible"], &self.judged.columns()].concat();
        if let Judged::ByService(_, names) = self.judged {
            header.extend(names.first().map(RowName::header).into_iter().chain(["island"]));
        }
        let mut table = TableWriter::new(output, &header)?;
        for row in self.judged.rows(false) {
            let lost = Lost::new(self.network, &self.supplies, row.lost);
            let mut cells = lost.as_ref().map_or_else(Vec::new, Lost::cells);
            cells.push(Cell::Text(if row.is_feasible { "yes" } else { "no" }));
            cells.extend(
                row.amounts.map_or([Cell::Text(""); 2], |amounts| amounts.map(Cell::Amount)),
            );
            cells.extend(row.scenario.map(RowName::cell));
            let island = matches!(self.judged, Judged::ByService(..)).then(|| {
                self.island(row.lost).map(|(_, nodes)| nodes.join(" ")).unwrap_or_default()
            });
            table.row(cells.into_iter().chain(island.as_deref().map(Cell::Text)))?;
        }
        table.finish()
    }

    /// Each arc or node has the fields of the worst row that loses it, and that row's `rank` if it does harm.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let mut map = Map::new(self.network);
        let ranked = self.judged.rows(true).into_iter().zip((1_usize..).map(Some));
        let mut is_shown =
            [self.network.arc_count(), self.network.node_count()].map(|count| vec![false; count]);
        for (row, rank) in ranked.chain(self.judged.rows(false).into_iter().map(|row| (row, None)))
        {
            let mut properties = vec![("feasible", row.is_feasible.into())];
            properties.extend(
                self.judged
                    .columns()
                    .into_iter()
                    .zip(row.amounts.into_iter().flatten().map(Into::into)),
            );
            properties
                .extend(rank.map(|rank| ("rank", crate::json::geojson::Property::from(rank))));
            properties.extend(
                self.islands.after(row.lost).map(|island| ("island_size", island.size().into())),
            );
            let supplier = if let Contingency::Supply(index) = row.lost {
                Some(&self.supplies[*index].0)
            } else {
                None
            };
            for &arc in row
                .lost
                .named_arcs()
                .iter()
                .filter(|arc| !std::mem::replace(&mut is_shown[0][arc.index()], true))
            {
                properties.iter().for_each(|(key, value)| map.arc(arc, key, value.clone()));
            }
            let nodes = row.lost.named_nodes().iter().chain(supplier);
            for &node in
                nodes.filter(|node| !std::mem::replace(&mut is_shown[1][node.index()], true))
            {
                properties.iter().for_each(|(key, value)| map.node(node, key, value.clone()));
            }
        }
        map.write(output)
    }
}

impl Serialize for OutagesResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut all = serializer.serialize_map(None)?;
        all.serialize_entry("feasible", &true)?;
        match self.judged {
            Judged::ByFlow(study, has_inputs) => {
                all.serialize_entry("flow", &has_inputs.then(|| Range::from(study.intact())))?
            }
            Judged::ByService(study, _) => {
                all.serialize_entry("demand", &Number::from(study.intact().demand()))?;
                all.serialize_entry("unserved", &Number::from(study.intact().unserved()))?;
                all.serialize_entry("stranded", &Number::from(study.intact().stranded()))?;
            }
        }
        let rows = self.judged.rows(false);
        let rows = rows.iter().map(|row| {
            let [unserved, stranded] =
                [0, 1].map(|column| row.amounts.map(|amounts| amounts[column].into()));
            let left = match self.judged {
                Judged::ByFlow(..) => Left::Flow { flow: row.flow.map(Range::from) },
                Judged::ByService(..) => Left::Service { unserved, stranded },
            };
            let (island_size, island) = self.island(row.lost).unzip();
            let lost = Lost::new(self.network, &self.supplies, row.lost);
            RowJson {
                lost,
                feasible: row.is_feasible,
                left,
                scenario: row.scenario,
                island,
                island_size,
            }
        });
        all.serialize_entry(
            if self.kind == LossKind::Pairs { "pairs" } else { "outages" },
            &List(rows),
        )?;
        all.end()
    }
}
