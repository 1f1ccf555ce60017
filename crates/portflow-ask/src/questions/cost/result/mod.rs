//! The cheapest flow and its prices.

mod curve;
mod rows;

use std::collections::BTreeSet;
use std::io::{self, Write};

use portflow::{Amount, Arc, Cheapest, CostCycle, Interval, Measures, Network, NodeId, Paths};
use serde::{Serialize, Serializer};

pub use curve::CurveResult;
pub use rows::CostRowsResult;

use crate::form::Forms;
use crate::json::flows::{DetailsJson, node_supplies};
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, ByNode, List, NodeName, Number, Range, Values};
use portflow_formats::{Cell, TableWriter, WriteError};

/// The result of `cost`.
#[derive(Debug, Clone)]
pub struct CostResult<'a> {
    network: &'a Network,
    cheapest: &'a Cheapest,
    paths: Option<&'a Paths>,
    measures: Option<&'a Measures>,
}

impl<'a> CostResult<'a> {
    /// With all that the answer holds.
    pub fn new(network: &'a Network, cheapest: &'a Cheapest) -> Self {
        Self { network, cheapest, paths: None, measures: None }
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

    fn has_flow(&self) -> bool {
        self.cheapest.prices().len() == self.network.node_count()
            && self.cheapest.cost().is_finite()
    }

    fn arcs(&self) -> impl Iterator<Item = (Arc<'a>, &'a Amount)> + Clone + use<'a> {
        self.network.declared_arcs().zip(self.cheapest.arcs())
    }

    fn range(&self, arc: Arc<'_>) -> Option<Option<&'a Interval>> {
        self.cheapest.cost_ranges().get(arc.id().index()).map(Option::as_ref)
    }

    fn price(&self, node: NodeId) -> &'a Amount {
        &self.cheapest.prices()[node.index()]
    }

    fn proof(&self) -> Proof<'a, impl Serialize> {
        let (network, cheapest) = (self.network, self.cheapest);
        let (mut congested, mut full_nodes) = (Vec::new(), Vec::new());
        let mut parts = BTreeSet::new();
        for (id, saving) in cheapest.congested(network) {
            let (arc, saving) = (network.arc(id), Number(saving));
            match arc.from().zip(arc.to()).filter(|_| arc.is_auxiliary()) {
                _ if let Some(tie) = arc.repeated() => {
                    congested.push(Congested { arc: tie.id().index(), saving })
                }
                _ if let Some(part) = arc.sealed_part() => _ = parts.insert(part),
                None => congested.push(Congested { arc: id.index(), saving }),
                Some((entry, exit)) => full_nodes.push(FullNode {
                    node: NodeName::of(network, network.declared_node(entry)),
                    entry_price: self.price(entry).into(),
                    exit_price: self.price(exit).into(),
                    saving,
                }),
            }
        }
        let has_several = cheapest.supplies().len() > network.supplies().len();
        let separate = network
            .separate_supplies()
            .zip(cheapest.supplies())
            .filter(|((node, _), _)| has_several && network.sealed_part(*node).is_none());
        let price = |node| (NodeName::of(network, node), self.price(node).into());
        Proof {
            arcs: List(self.arcs().map(|(arc, flow)| Row {
                arc: ArcName::new(self.network, arc),
                flow: flow.into(),
                cost_range: self.range(arc).map(|range| range.map(Range::from)),
            })),
            supplies: node_supplies(network, cheapest.supplies()),
            separate_supplies: Vec::from_iter(separate.map(|((node, supply), (_, amount))| {
                SupplyJson {
                    node: NodeName::of(network, node),
                    name: supply.name().map(str::to_owned),
                    amount: amount.into(),
                }
            })),
            prices: Values(network.declared_nodes().map(price).collect()),
            input_price: cheapest.value().map(|_| cheapest.input_price().into()),
            congested,
            full_nodes,
            parts,
        }
    }
}

/// What every answer about cost starts with.
#[derive(Debug, Serialize)]
struct Totals<'a> {
    feasible: bool,
    cost: Number,
    bound: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Number>,
    #[serde(flatten)]
    cycle: Option<CycleJson<'a>>,
}

impl<'a> Totals<'a> {
    fn new(network: &'a Network, cheapest: &Cheapest) -> Self {
        Self {
            feasible: true,
            cost: cheapest.cost().into(),
            bound: cheapest.bound().into(),
            value: cheapest.value().map(Number::from),
            cycle: cheapest.cycle().map(|cycle| CycleJson::new(network, cycle)),
        }
    }
}

#[derive(Debug, Serialize)]
struct CycleJson<'a> {
    cycle: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cycle_supplies: Vec<NodeName<'a>>,
}

impl<'a> CycleJson<'a> {
    fn new(network: &'a Network, cycle: &CostCycle) -> Self {
        let declared = cycle.arcs().iter().filter(|&&arc| !network.arc(arc).is_auxiliary());
        Self {
            cycle: declared.map(|arc| arc.index()).collect(),
            cycle_supplies: cycle
                .supplies()
                .iter()
                .map(|&node| NodeName::of(network, node))
                .collect(),
        }
    }
}

#[derive(Serialize)]
struct Proof<'a, A> {
    arcs: A,
    supplies: ByNode<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    separate_supplies: Vec<SupplyJson<'a>>,
    prices: ByNode<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_price: Option<Number>,
    congested: Vec<Congested>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    full_nodes: Vec<FullNode<'a>>,
    /// The saved parts that are congested within.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    parts: BTreeSet<&'a str>,
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    arc: ArcName<'a>,
    flow: Number,
    /// Absent unless ranges were asked for, and null for an arc that has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    cost_range: Option<Option<Range>>,
}

#[derive(Serialize)]
struct SupplyJson<'a> {
    node: NodeName<'a>,
    name: Option<String>,
    amount: Number,
}

#[derive(Serialize)]
struct Congested {
    arc: usize,
    saving: Number,
}

#[derive(Serialize)]
struct FullNode<'a> {
    node: NodeName<'a>,
    entry_price: Number,
    exit_price: Number,
    saving: Number,
}

impl Forms for CostResult<'_> {
    /// A row for each arc and supply, with the prices at its ends, or just the cost if there is no flow to show.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let (network, cheapest) = (self.network, self.cheapest);
        if !self.has_flow() {
            let mut table = TableWriter::new(output, &["cost", "bound"])?;
            table.row([cheapest.cost(), cheapest.bound()].map(Cell::Amount))?;
            return table.finish();
        }
        let mut header =
            vec!["kind", "name", "from", "to", "lower", "upper", "flow", "from_price", "to_price"];
        let has_ranges = !cheapest.cost_ranges().is_empty();
        header.extend(["cost_min", "cost_max"].into_iter().filter(|_| has_ranges));
        let mut table = TableWriter::new(output, &header)?;
        let mut row = |texts: [Cell<'_>; 4], bounds: &Interval, flow, ends: [_; 2], range| {
            let prices = ends.map(|end: Option<NodeId>| end.map(|node| self.price(node)));
            let range: [Option<&Amount>; 2] =
                [Interval::lower, Interval::upper].map(|end| Option::map(range, end));
            let numbers =
                [bounds.lower(), bounds.upper(), flow].map(Some).into_iter().chain(prices);
            let numbers = numbers.chain(range.into_iter().filter(|_| has_ranges));
            table.row(
                texts.into_iter().chain(numbers.map(|it| it.map_or(Cell::Text(""), Cell::Amount))),
            )
        };
        for (arc, flow) in self.arcs() {
            let kind = Cell::Text(if arc.port().is_some() { "port" } else { "arc" });
            let names = ArcName::new(network, arc);
            let [name, from, to] = names.cells();
            let range = self.range(arc).flatten();
            row([kind, name, from, to], arc.bounds(), flow, [arc.from(), arc.to()], range)?;
        }
        for ((node, supply), (_, amount)) in network.separate_supplies().zip(cheapest.supplies()) {
            let texts = ["supply", supply.name().unwrap_or(""), "", &NodeName::of(network, node)];
            row(texts.map(Cell::Text), supply.range(), amount, [None, Some(node)], None)?;
        }
        table.finish()
    }

    /// Arcs have `flow` and `saving` (or else `unbounded`), and nodes `supply` and `price`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let (network, cheapest) = (self.network, self.cheapest);
        if !self.has_flow() && cheapest.cycle().is_none() {
            let reason = "a map needs the flow on each arc, not only the cost";
            return Err(WriteError::refused(reason));
        }
        let mut map = Map::of_flow(network, cheapest.arcs(), cheapest.supplies());
        for &arc in cheapest.cycle().map_or(&[][..], CostCycle::arcs) {
            map.arc(arc, "unbounded", true);
        }
        for (node, price) in network.declared_nodes().zip(cheapest.prices()) {
            map.node(node, "price", price);
        }
        cheapest
            .congested(network)
            .iter()
            .for_each(|(arc, saving)| map.arc(*arc, "saving", saving));
        self.arcs().for_each(|(arc, _)| map.arc(arc.id(), "saving", &Amount::ZERO));
        map.write(output)
    }
}

impl Serialize for CostResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, A> {
            #[serde(flatten)]
            totals: Totals<'a>,
            #[serde(flatten)]
            proof: Option<Proof<'a, A>>,
            #[serde(flatten)]
            details: DetailsJson<'a>,
        }
        let all = All {
            totals: Totals::new(self.network, self.cheapest),
            proof: self.has_flow().then(|| self.proof()),
            details: DetailsJson::new(self.network, self.paths, self.measures),
        };
        all.serialize(serializer)
    }
}
