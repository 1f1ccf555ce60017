//! A flow with its angles and loadings, in each form of an answer.

use std::io;
use std::sync::Arc;

use portflow::physics::{Optimum, rounded};
use portflow::{Amount, ArcId, Interval, Network, NodeId};
use portflow_formats::{Cell, TableWriter};
use serde::Serialize;

use super::figure;
use crate::json::flows::{DetailsJson, node_supplies};
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, ByNode, List, NodeName, Number, Values};
use crate::questions::Details;
use crate::text::{Page, exact_arc_name, percent};

pub(super) struct State {
    pub(super) network: Arc<Network>,
    pub(super) optimum: Optimum,
    /// For each declared arc.
    pub(super) flows: Vec<Amount>,
    pub(super) supplies: Vec<(NodeId, Amount)>,
    pub(super) details: Details,
}

/// Floats of one kind, each rounded to the digits of the largest.
pub(crate) fn together(floats: &[f64]) -> Vec<Amount> {
    let size = floats.iter().fold(0.0, |most, it| it.abs().max(most));
    floats.iter().map(|&it| rounded(it, size)).collect()
}

/// The paths and measures of rounded flows on the declared arcs. What rounding leaves unbalanced makes no path.
pub(crate) fn details(network: &Network, flows: &[Amount], paths: bool, measures: bool) -> Details {
    if !(paths || measures) {
        return Details::of(network, &[], false, false);
    }
    let mut plain = network.clone().into_builder();
    network.declared_nodes().for_each(|node| plain.node_capacity(node, Amount::INFINITY));
    let mut details =
        Details::of(&plain.build().expect("it was a network"), flows, paths, measures);
    let size = flows.iter().fold(0.0, |most, it| it.to_f64().abs().max(most));
    details.paths.iter_mut().for_each(|paths| paths.drop_below(&rounded(1e-7 * size, 0.0)));
    details
}

/// The flow as a share of the bound in its direction, to a millionth.
fn loading(arc: portflow::Arc<'_>, flow: &Amount) -> Option<Amount> {
    let bound = if flow.is_negative() { arc.bounds().lower() } else { arc.bounds().upper() };
    let share = flow.to_f64() / bound.to_f64();
    (bound.is_finite() && share.is_finite() && arc.port().is_none()).then(|| rounded(share, 1e3))
}

impl State {
    pub(super) fn new(
        network: &Arc<Network>,
        optimum: Optimum,
        paths: bool,
        measures: bool,
    ) -> Self {
        let state = optimum.state();
        // Rounding must not carry a flow past its bound, nor move it off one.
        let amount = |flow: f64, bounds: &Interval| {
            let is_at = |bound: &&Amount| {
                (bound.to_f64() - flow).abs() <= 1e-9 * state.size().min(1e3 * flow.abs())
            };
            [bounds.lower(), bounds.upper()]
                .into_iter()
                .find(is_at)
                .filter(|it| it.is_decimal())
                .cloned()
                .unwrap_or_else(|| rounded(flow, state.size()))
        };
        let flows: Vec<Amount> = network
            .declared_arcs()
            .zip(state.arcs())
            .map(|(arc, &flow)| amount(flow, arc.bounds()))
            .collect();
        let supplies = network.supply_terms().zip(state.supplies());
        let supplies =
            supplies.map(|((node, range, _), &flow)| (node, amount(flow, range))).collect();
        let details = details(network, &flows, paths, measures);
        Self { network: network.clone(), optimum, flows, supplies, details }
    }

    fn arcs(&self) -> impl Iterator<Item = (portflow::Arc<'_>, &Amount)> + Clone {
        self.network.declared_arcs().zip(&self.flows).filter(|it| super::hiding(it.0).is_none())
    }

    pub(super) fn by_node(&self, floats: &[f64]) -> ByNode<'_> {
        let nodes = self.network.declared_nodes().map(|node| NodeName::of(&self.network, node));
        Values(nodes.zip(together(floats).into_iter().map(Number)).collect())
    }

    /// The fields `arcs`, `supplies` and `angles`, and the details.
    pub(super) fn json(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct All<'a, A> {
            arcs: A,
            supplies: ByNode<'a>,
            angles: ByNode<'a>,
            #[serde(flatten)]
            details: DetailsJson<'a>,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            arc: ArcName<'a>,
            flow: Number,
            loading: Option<Number>,
        }
        let network = &*self.network;
        All {
            arcs: List(self.arcs().map(move |(arc, flow)| Row {
                arc: ArcName::new(network, arc),
                flow: flow.into(),
                loading: loading(arc, flow).map(Number),
            })),
            supplies: node_supplies(network, &self.supplies),
            angles: self.by_node(self.optimum.state().angles()),
            details: self.details.json(network),
        }
    }

    /// A row for each arc and supply. With `prices`, it has those at its ends.
    pub(super) fn table(
        &self,
        output: &mut dyn io::Write,
        prices: Option<&[Amount]>,
    ) -> io::Result<()> {
        let (network, mut header) =
            (&*self.network, vec!["kind", "name", "from", "to", "lower", "upper", "flow"]);
        header.extend(
            prices.map(|_| ["from_price", "to_price"]).into_iter().flatten().chain(["loading"]),
        );
        let mut table = TableWriter::new(output, &header)?;
        let mut row = |texts: [Cell<'_>; 4],
                       bounds: &Interval,
                       flow: &Amount,
                       ends: [Option<NodeId>; 2],
                       loading: Option<Amount>| {
            let at_ends = prices
                .map(|prices| ends.map(|end| Some(&prices[network.declared_node(end?).index()])));
            let numbers = [bounds.lower(), bounds.upper(), flow].map(Some).into_iter();
            let numbers = numbers.chain(at_ends.into_iter().flatten()).chain([loading.as_ref()]);
            table.row(
                texts.into_iter().chain(numbers.map(|it| it.map_or(Cell::Text(""), Cell::Amount))),
            )
        };
        for (arc, flow) in self.arcs() {
            let (kind, names) =
                (if arc.port().is_some() { "port" } else { "arc" }, ArcName::new(network, arc));
            let [name, from, to] = names.cells();
            row(
                [Cell::Text(kind), name, from, to],
                arc.bounds(),
                flow,
                [arc.from(), arc.to()],
                loading(arc, flow),
            )?;
        }
        let supplies = network.separate_supplies().zip(&self.supplies);
        for ((node, supply), (_, amount)) in
            supplies.filter(|it| network.sealed_part(it.0.0).is_none())
        {
            let texts = ["supply", supply.name().unwrap_or(""), "", &network.node_name(node)];
            row(texts.map(Cell::Text), supply.range(), amount, [None, Some(node)], None)?;
        }
        table.finish()
    }

    /// Arcs have `flow`, `loading` and their limit's weight under `key`. Nodes have `supply` and `angle`.
    pub(super) fn map(&self, key: &'static str) -> Map<'_> {
        let mut map = Map::of_flow(&self.network, &self.flows, &self.supplies);
        for limit in self.optimum.limits() {
            limit.arc().inspect(|&arc| map.arc(arc, key, &super::limits::weight(limit).0));
        }
        for (arc, flow) in self.arcs() {
            map.arc(arc.id(), "loading", &loading(arc, flow).unwrap_or_default());
            map.arc(arc.id(), key, &Amount::ZERO);
        }
        let angles = together(self.optimum.state().angles());
        self.network
            .declared_nodes()
            .zip(&angles)
            .for_each(|(node, angle)| map.node(node, "angle", angle));
        map
    }

    /// The arcs that carry flow, the most loaded first, and then the details.
    pub(super) fn write_loadings(&self, page: &mut Page<'_>) -> io::Result<()> {
        let used = self.arcs().filter(|(arc, flow)| !flow.is_zero() && !arc.is_added());
        let mut used: Vec<_> = used.map(|(arc, flow)| (loading(arc, flow), arc, flow)).collect();
        used.sort_by(|one, other| other.0.cmp(&one.0));
        let lines = used.iter().map(|(loading, arc, flow)| {
            let share =
                loading.as_ref().map_or_else(String::new, |it| format!(" ({})", percent(it)));
            format!("{} : {}{share}", exact_arc_name(&self.network, *arc), figure(flow))
        });
        page.section("flows, the most loaded first", lines)?;
        self.details.text(page, &self.network)
    }
}

/// The arcs of a flow that grows without end, as indices.
pub(super) fn endless(optimum: &Optimum) -> Option<Vec<usize>> {
    optimum
        .value()
        .is_infinite()
        .then(|| optimum.endless().iter().copied().map(ArcId::index).collect())
}

/// The same for a person.
pub(super) fn endless_names(network: &Network, optimum: &Optimum, most: usize) -> String {
    let names = optimum.endless().iter().map(|&arc| exact_arc_name(network, network.arc(arc)));
    crate::text::listing(names, most)
}
