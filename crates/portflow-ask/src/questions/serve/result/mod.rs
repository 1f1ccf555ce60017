//! Who goes short.

mod rows;

use std::io::{self, Write};

use portflow::{Growth, Measures, Network, Paths, Service, Shortfall};
use serde::{Serialize, Serializer};

pub use rows::{RowName, ServeRowsResult};

use super::Unmets;
use crate::form::Forms;
use crate::json::flows::{DetailsJson, arc_flows, node_supplies};
use crate::json::geojson::Map;
use crate::json::pieces::{ByNode, Number, Side};
use portflow_formats::WriteError;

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
    unmets: Unmets<'a>,
    /// Whether it was asked for, and whether any factor works.
    growth: Option<Option<&'a Growth>>,
    paths: Option<&'a Paths>,
    measures: Option<&'a Measures>,
}

impl<'a> ServeResult<'a> {
    /// For the network that was served.
    pub fn new(network: &'a Network, service: &'a Service) -> Self {
        let unmets = Unmets::new(network, service.short(), service.stranded());
        Self { network, service, unmets, growth: None, paths: None, measures: None }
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
}

impl Forms for ServeResult<'_> {
    /// A row for each demand that goes short, and for each forced producer that is stranded.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        self.unmets.table(output)
    }

    /// Arcs have `flow` and `in_cut`, and nodes `supply`, `unserved`, `stranded` and `short_side`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let (network, service) = (self.network, self.service);
        let mut map = Map::of_flow(network, service.arcs(), service.supplies());
        self.unmets.add_to(&mut map);
        map.cut(service.cut(), "short_side");
        map.write(output)
    }
}

impl Serialize for ServeResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, U, A> {
            feasible: bool,
            #[serde(flatten)]
            totals: Totals,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth: Option<Option<Number>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth_cut: Option<Side<'a>>,
            #[serde(flatten)]
            unmets: U,
            cut: Side<'a>,
            arcs: A,
            supplies: ByNode<'a>,
            #[serde(flatten)]
            details: DetailsJson<'a>,
        }
        let (network, service) = (self.network, self.service);
        let side = |cut: &portflow::Cut| Side::new(network, cut.nodes(), cut.arcs());
        let all = All {
            feasible: true,
            totals: service.shortfall().into(),
            growth: self.growth.map(|growth| growth.map(|growth| growth.factor().into())),
            growth_cut: self.growth.flatten().and_then(Growth::cut).map(side),
            unmets: self.unmets.json(),
            cut: side(service.cut()),
            arcs: arc_flows(network, service.arcs()),
            supplies: node_supplies(network, service.supplies()),
            details: DetailsJson::new(network, self.paths, self.measures),
        };
        all.serialize(serializer)
    }
}
