//! Who goes short.

mod rows;

use std::io::{self, Write};

use portflow::{Amount, Growth, Measures, Network, Paths, Service, Shortfall, Supply, Unmet};
use serde::{Serialize, Serializer};

pub use rows::{RowName, ServeRowsResult};

use crate::form::Forms;
use crate::json::flows::{DetailsJson, arc_flows, node_supplies};
use crate::json::geojson::Map;
use crate::json::pieces::{ByNode, NodeName, Number, Side, Values};
use portflow_formats::{Cell, TableWriter, WriteError};

/// The fields `demand`, `unserved` and `stranded`.
#[derive(Debug, Serialize)]
pub(crate) struct Totals {
    demand: Number,
    unserved: Number,
    stranded: Number,
}

impl From<&Shortfall> for Totals {
    fn from(totals: &Shortfall) -> Self {
        Self {
            demand: totals.demand().into(),
            unserved: totals.unserved().into(),
            stranded: totals.stranded().into(),
        }
    }
}

/// The result of `serve`.
#[derive(Debug, Clone)]
pub struct ServeResult<'a> {
    network: &'a Network,
    service: &'a Service,
    supplies: Vec<Supply>,
    /// Whether it was asked for, and whether any factor works.
    growth: Option<Option<&'a Growth>>,
    paths: Option<&'a Paths>,
    measures: Option<&'a Measures>,
}

impl<'a> ServeResult<'a> {
    /// For the network that was served.
    pub fn new(network: &'a Network, service: &'a Service) -> Self {
        let supplies = network.separate_supplies().map(|(_, supply)| supply).collect();
        Self { network, service, supplies, growth: None, paths: None, measures: None }
    }

    /// Adds `growth`, which is null if no factor works, and the `growth_cut` that limits it.
    #[must_use]
    pub fn with_growth(self, growth: Option<&'a Growth>) -> Self {
        Self { growth: Some(growth), ..self }
    }

    /// Adds `paths`, and `cycles` if there are any.
    #[must_use]
    pub fn with_paths(self, paths: Option<&'a Paths>) -> Self {
        Self { paths, ..self }
    }

    /// Adds `measures`.
    #[must_use]
    pub fn with_measures(self, measures: Option<&'a Measures>) -> Self {
        Self { measures, ..self }
    }

    fn port(&self, unmet: &Unmet) -> Option<&'a str> {
        self.network.arc(unmet.port()?).name()
    }

    fn supply(&self, unmet: &Unmet) -> Option<&str> {
        self.supplies[unmet.supply()?].name()
    }
}

#[derive(Serialize)]
struct UnmetJson<'a> {
    node: NodeName<'a>,
    #[serde(flatten)]
    amounts: Values,
    #[serde(skip_serializing_if = "Option::is_none")]
    port: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}

impl Forms for ServeResult<'_> {
    /// A row for each demand that goes short, and for each forced producer that is stranded.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let header = ["node", "name", "demand", "unserved", "forced", "stranded"];
        let mut table = TableWriter::new(output, &header)?;
        for (list, column) in [(self.service.short(), 2), (self.service.stranded(), 4)] {
            for unmet in list {
                let (node, mut cells) =
                    (NodeName::of(self.network, unmet.node()), [Cell::Text(""); 6]);
                cells[0] = Cell::Text(&node);
                cells[1] = Cell::Text(self.port(unmet).or(self.supply(unmet)).unwrap_or(""));
                (cells[column], cells[column + 1]) =
                    (Cell::Amount(unmet.asked()), Cell::Amount(unmet.missing()));
                table.row(cells)?;
            }
        }
        table.finish()
    }

    /// Arcs have `flow` and `in_cut`, and nodes `supply`, `unserved`, `stranded` and `short_side`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let (network, service) = (self.network, self.service);
        let mut map = Map::of_flow(network, service.arcs(), service.supplies());
        for (key, list) in [("unserved", service.short()), ("stranded", service.stranded())] {
            let mut missing = vec![Amount::ZERO; network.declared_nodes().len()];
            list.iter().for_each(|unmet| missing[unmet.node().index()] += unmet.missing());
            network.nodes().zip(&missing).for_each(|(node, amount)| map.node(node, key, amount));
        }
        map.cut(service.cut(), "short_side");
        map.write(output)
    }
}

impl Serialize for ServeResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, A> {
            feasible: bool,
            #[serde(flatten)]
            totals: Totals,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth: Option<Option<Number>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth_cut: Option<Side<'a>>,
            short: Vec<UnmetJson<'a>>,
            curtailed: Vec<UnmetJson<'a>>,
            cut: Side<'a>,
            arcs: A,
            supplies: ByNode<'a>,
            #[serde(flatten)]
            details: DetailsJson<'a>,
        }
        let (network, service) = (self.network, self.service);
        let rows = |list: &[Unmet], [asked, missing]: [&str; 2]| {
            let row = |unmet: &Unmet| UnmetJson {
                node: NodeName::of(network, unmet.node()),
                amounts: Values(vec![
                    (asked.into(), unmet.asked().into()),
                    (missing.into(), unmet.missing().into()),
                ]),
                port: self.port(unmet),
                name: self.supply(unmet),
            };
            list.iter().map(row).collect()
        };
        let side = |cut: &portflow::Cut| Side::new(network, cut.nodes(), cut.arcs());
        let all = All {
            feasible: true,
            totals: service.shortfall().into(),
            growth: self.growth.map(|growth| growth.map(|growth| growth.factor().into())),
            growth_cut: self.growth.flatten().and_then(Growth::cut).map(side),
            short: rows(service.short(), ["demand", "unserved"]),
            curtailed: rows(service.stranded(), ["forced", "stranded"]),
            cut: side(service.cut()),
            arcs: arc_flows(network, service.arcs()),
            supplies: node_supplies(network, service.supplies()),
            details: DetailsJson::new(network, self.paths, self.measures),
        };
        all.serialize(serializer)
    }
}
