//! A flow and its cut.

use std::io::{self, Write};

use portflow::{Amount, Cut, Flow, Interval, Measures, Network, Paths};
use serde::{Serialize, Serializer};

use crate::json::flows::{DetailsJson, arc_flows, declared, node_supplies};

use crate::form::Forms;
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, ByNode, List, Number, Range, Side};
use portflow_formats::{Cell, TableWriter, WriteError};

/// The result of `flow`.
#[derive(Debug, Clone)]
pub struct FlowResult<'a> {
    network: &'a Network,
    /// There is none without a port to optimise.
    range: Option<&'a Interval>,
    is_maximum: bool,
    flow: Option<&'a Flow>,
    paths: Option<&'a Paths>,
    measures: Option<&'a Measures>,
    cuts: Option<(&'a [Cut], bool)>,
}

impl<'a> FlowResult<'a> {
    /// A flow with its proof.
    pub fn new(network: &'a Network, flow: &'a Flow) -> Self {
        Self { flow: Some(flow), ..Self::of_range(network, flow.range(), flow.is_maximum()) }
    }

    /// Just a range, whose upper or lower end is the value.
    pub fn of_range(network: &'a Network, range: &'a Interval, is_maximum: bool) -> Self {
        Self {
            network,
            range: Some(range),
            is_maximum,
            flow: None,
            paths: None,
            measures: None,
            cuts: None,
        }
    }

    /// For a query with no port to optimise: the range, the value and the cut are null.
    #[must_use]
    pub fn without_ports(self) -> Self {
        Self { range: None, ..self }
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

    /// Adds the first `most` of the minimum `cuts`, and `more`, which tells whether there are others among them.
    #[must_use]
    pub fn with_cuts(self, cuts: &'a [Cut], most: usize) -> Self {
        Self { cuts: Some((&cuts[..most.min(cuts.len())], cuts.len() > most)), ..self }
    }

    fn value(&self) -> Option<&'a Amount> {
        self.range.map(|range| if self.is_maximum { range.upper() } else { range.lower() })
    }

    fn finite_flow(&self) -> Option<&'a Flow> {
        self.flow.filter(|flow| flow.value().is_finite())
    }

    fn cut(&self) -> Option<&'a Cut> {
        self.range.and(self.flow?.cut())
    }
}

impl Forms for FlowResult<'_> {
    /// A row for each arc and supply, or just the range if there is no flow to show.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let Some(flow) = self.finite_flow() else {
            let mut table = TableWriter::new(output, &["min", "max"])?;
            self.range.iter().try_for_each(|range| {
                table.row([range.lower(), range.upper()].map(Cell::Amount))
            })?;
            return table.finish();
        };
        let network = self.network;
        let mut table =
            TableWriter::new(output, &["kind", "name", "from", "to", "lower", "upper", "flow"])?;
        let mut row = |kind: &str, cells: [Cell<'_>; 3], bounds: &Interval, flow: &Amount| {
            let numbers = [bounds.lower(), bounds.upper(), flow].map(Cell::Amount);
            table.row([Cell::Text(kind)].into_iter().chain(cells).chain(numbers))
        };
        for (arc, flow) in declared(network, flow.arcs()) {
            let kind = if arc.port().is_some() { "port" } else { "arc" };
            row(kind, ArcName::new(network, arc).cells(), arc.bounds(), flow)?;
        }
        for ((node, range), (_, amount)) in network.supplies().zip(flow.supplies()) {
            row("supply", ["", "", &network.node_name(node)].map(Cell::Text), range, amount)?;
        }
        table.finish()
    }

    /// Arcs have `flow` and `in_cut` (or else `unbounded`), and nodes `supply` and `source_side`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let Some(flow) = self.flow else {
            return Err(WriteError::refused(
                "a map needs the flow on each arc, not only the value",
            ));
        };
        let mut map = Map::of_flow(self.network, flow.arcs(), flow.supplies());
        flow.unbounded_path()
            .into_iter()
            .flatten()
            .for_each(|&arc| map.arc(arc, "unbounded", true));
        self.cut().inspect(|cut| map.cut(cut, "source_side"));
        map.write(output)
    }
}

impl Serialize for FlowResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, A, C> {
            feasible: bool,
            flow: Option<Range>,
            value: Option<Number>,
            #[serde(flatten)]
            proof: Option<Proof<'a, A>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            path: Option<Vec<usize>>,
            #[serde(flatten)]
            details: DetailsJson<'a>,
            #[serde(flatten)]
            cuts: Option<Cuts<C>>,
        }
        #[derive(Serialize)]
        struct Proof<'a, A> {
            arcs: A,
            supplies: ByNode<'a>,
            cut: Option<Side<'a>>,
        }
        #[derive(Serialize)]
        struct Cuts<C> {
            cuts: C,
            more: bool,
        }
        let network = self.network;
        let side = |cut: &Cut| Side::new(network, cut.nodes(), cut.arcs());
        let path = self.flow.and_then(Flow::unbounded_path).map(|path| {
            path.iter()
                .filter(|&&arc| !network.arc(arc).is_auxiliary())
                .map(|arc| arc.index())
                .collect()
        });
        let all = All {
            feasible: true,
            flow: self.range.map(Range::from),
            value: self.value().map(Number::from),
            proof: self.finite_flow().map(|flow| Proof {
                arcs: arc_flows(network, flow.arcs()),
                supplies: node_supplies(network, flow.supplies()),
                cut: self.cut().map(side),
            }),
            path,
            details: DetailsJson::new(network, self.paths, self.measures),
            cuts: self.cuts.map(|(cuts, more)| Cuts { cuts: List(cuts.iter().map(side)), more }),
        };
        all.serialize(serializer)
    }
}
