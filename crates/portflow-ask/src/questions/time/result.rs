//! A series of steps, for programs.

use std::io::{self, Write};

use portflow::{Amount, NodeId, Step, Store, StoreState};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::Run;
use crate::form::Forms;
use crate::json::pieces::{ArcName, List, NodeName, Number};

/// An exact number, or a float.
#[derive(Serialize)]
#[serde(untagged)]
enum Figure {
    Exact(Number),
    Float(f64),
}

/// An object from nodes to figures, in order.
struct ByNode<'a>(Vec<(NodeName<'a>, Figure)>);

impl Serialize for ByNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0.iter().filter(|it| !it.0.is_sealed()).map(|(name, value)| (name, value)),
        )
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Totals {
    Cost {
        cost: Option<Figure>,
        bound: Option<Figure>,
    },
    Service {
        demand: Figure,
        unserved: Figure,
        stranded: Figure,
        demand_energy: Figure,
        unserved_energy: Figure,
        stranded_energy: Figure,
    },
}

#[derive(Serialize)]
#[serde(untagged)]
enum Rates {
    Cost { cost: Figure },
    Service { demand: Figure, unserved: Figure, stranded: Figure },
}

#[derive(Serialize)]
struct All<'a, R> {
    feasible: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(flatten)]
    totals: Totals,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<bool>,
    /// Arcs by their indices, and stores by their names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    burns: Vec<Burner>,
    results: R,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Burner {
    Arc(usize),
    Store(String),
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    snapshot: Option<&'a str>,
    step: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    hours: Number,
    feasible: bool,
    #[serde(flatten)]
    rates: Option<Rates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    growth: Option<Option<Number>>,
    #[serde(flatten)]
    plan: Option<Plan<'a>>,
}

#[derive(Serialize)]
struct Plan<'a> {
    arcs: Vec<ArcRow<'a>>,
    supplies: ByNode<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    separate_supplies: Vec<SupplyRow<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angles: Option<ByNode<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prices: Option<ByNode<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stores: Vec<StoreRow<'a>>,
}

#[derive(Serialize)]
struct ArcRow<'a> {
    #[serde(flatten)]
    arc: ArcName<'a>,
    flow: Figure,
}

#[derive(Serialize)]
struct SupplyRow<'a> {
    node: NodeName<'a>,
    name: Option<String>,
    supply: Figure,
}

#[derive(Serialize)]
struct StoreRow<'a> {
    node: NodeName<'a>,
    name: Option<&'a str>,
    level: Figure,
    charge: Figure,
    discharge: Figure,
    spill: Figure,
}

impl Run {
    fn figure(&self, amount: &Amount) -> Figure {
        match self.timeline.is_exact() || !amount.is_finite() {
            true => Figure::Exact(amount.into()),
            false => Figure::Float(amount.to_f64()),
        }
    }

    /// A store's name, or else its node's.
    pub(super) fn store_name(&self, (node, store): (NodeId, &Store)) -> String {
        store.name().map_or_else(|| self.network.node_name(node).into_owned(), str::to_owned)
    }

    fn plan(&self, step: &Step) -> Plan<'_> {
        let (network, name) = (&*self.network, |node| NodeName::of(&self.network, node));
        let arc = |(arc, flow)| ArcRow { arc: ArcName::new(network, arc), flow: self.figure(flow) };
        let supplies: Vec<_> = network.separate_supplies().zip(step.supplies()).collect();
        let nodes = supplies.chunk_by(|one, next| one.0.0 == next.0.0);
        let sums =
            nodes.map(|own| (name(own[0].0.0), self.figure(&own.iter().map(|it| it.1).sum())));
        let separate = supplies.iter().filter(|_| supplies.len() > network.supplies().len());
        let separate = separate.map(|((node, supply), amount)| SupplyRow {
            node: name(*node),
            name: supply.name().map(str::to_owned),
            supply: self.figure(amount),
        });
        let by_node = |amounts: &[Amount]| {
            let each = network.declared_nodes().zip(amounts);
            ByNode(each.map(|(node, it)| (name(node), self.figure(it))).collect())
        };
        let stores =
            network.stores().zip(step.stores()).map(|((node, store), state): (_, &StoreState)| {
                let [level, charge, discharge, spill] =
                    [state.level(), state.charge(), state.discharge(), state.spill()]
                        .map(|it| self.figure(it));
                StoreRow { node: name(node), name: store.name(), level, charge, discharge, spill }
            });
        Plan {
            arcs: network.declared_arcs().zip(step.arcs()).map(arc).collect(),
            supplies: ByNode(sums.collect()),
            separate_supplies: separate.filter(|it| !it.node.is_sealed()).collect(),
            angles: (!step.angles().is_empty()).then(|| by_node(step.angles())),
            prices: self.is_of_costs.then(|| by_node(step.prices())),
            stores: stores.collect(),
        }
    }

    fn row(&self, at: usize) -> Row<'_> {
        let (step, name) = (self.timeline.steps()[at].as_ref(), self.series.name(at));
        let rates = step.map(|step| {
            let [cost, demand, unserved, stranded] =
                [step.cost(), step.demand(), step.unserved(), step.stranded()]
                    .map(|it| self.figure(it));
            if self.is_of_costs {
                Rates::Cost { cost }
            } else {
                Rates::Service { demand, unserved, stranded }
            }
        });
        let has_plan = |step: &&Step| {
            !(step.prices().is_empty() && step.stores().is_empty() && step.arcs().is_empty())
        };
        Row {
            snapshot: name.filter(|_| self.are_snapshots),
            step: self.first + at,
            name: name.filter(|_| !self.are_snapshots),
            hours: (&self.series.hours()[at]).into(),
            feasible: step.is_some(),
            rates,
            growth: self.growth.as_ref().map(|factors| factors[at].as_ref().map(Number::from)),
            plan: step.filter(has_plan).map(|step| self.plan(step)),
        }
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (timeline, steps) = (&self.timeline, self.timeline.steps());
        let feasible = steps.iter().all(Option::is_some);
        let sum = |rate: fn(&Step) -> &Amount| self.figure(&steps.iter().flatten().map(rate).sum());
        let totals = match self.is_of_costs {
            true => {
                let [cost, bound] =
                    [timeline.cost(), timeline.bound()].map(|it| feasible.then(|| self.figure(it)));
                Totals::Cost { cost, bound }
            }
            false => Totals::Service {
                demand: sum(Step::demand),
                unserved: sum(Step::unserved),
                stranded: sum(Step::stranded),
                demand_energy: self.figure(timeline.demand_energy()),
                unserved_energy: self.figure(timeline.unserved_energy()),
                stranded_energy: self.figure(timeline.stranded_energy()),
            },
        };
        let stores =
            timeline.burning_stores().iter().filter_map(|&at| self.network.stores().nth(at));
        let arcs = timeline.burning_arcs().iter().map(|arc| Burner::Arc(arc.index()));
        let burns = arcs.chain(stores.map(|store| Burner::Store(self.store_name(store)))).collect();
        let (exact, results) = (
            (!timeline.is_exact()).then_some(false),
            List((0..steps.len()).map(|at| self.row(at))),
        );
        All { feasible, reason: timeline.conflict(), totals, exact, burns, results }
            .serialize(serializer)
    }
}

impl Forms for &Run {
    /// A row for each step, with a column for each store's level and each node's price.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let (steps, network) = (self.timeline.steps(), &self.network);
        let most =
            |length: fn(&Step) -> usize| steps.iter().flatten().map(length).max().unwrap_or(0);
        let (stores, prices) = (
            most(|it| it.stores().len()),
            most(|it| it.prices().len()).min(network.declared_nodes().len()),
        );
        type Rate = fn(&Step) -> &Amount;
        let rates: &[(_, Rate)] = match self.is_of_costs {
            true => &[("cost", Step::cost)],
            false => &[
                ("demand", Step::demand),
                ("unserved", Step::unserved),
                ("stranded", Step::stranded),
            ],
        };
        let levels =
            network.stores().take(stores).map(|store| format!("level {}", self.store_name(store)));
        let nodes = network
            .declared_nodes()
            .take(prices)
            .map(|node| format!("price {}", network.node_name(node)));
        let (further, start) = (
            Vec::from_iter(levels.chain(nodes)),
            [if self.are_snapshots { "snapshot" } else { "step" }, "feasible"],
        );
        let header = start
            .into_iter()
            .chain(rates.iter().map(|it| it.0))
            .chain(self.growth.as_ref().map(|_| "growth"));
        let mut table = TableWriter::new(
            output,
            &Vec::from_iter(header.chain(["hours"]).chain(further.iter().map(String::as_str))),
        )?;
        for (at, step) in steps.iter().map(Option::as_ref).enumerate() {
            let name = self.series.name(at).map_or(Cell::Count(self.first + at), Cell::Text);
            let amounts = (rates.iter().map(|(_, rate)| step.map(rate)))
                .chain(self.growth.as_ref().map(|factors| factors[at].as_ref()))
                .chain([Some(&self.series.hours()[at])])
                .chain((0..stores).map(|store| Some(step?.stores().get(store)?.level())))
                .chain((0..prices).map(|node| step?.prices().get(node)));
            let start = [name, Cell::Text(if step.is_some() { "yes" } else { "no" })];
            table.row(
                start.into_iter().chain(amounts.map(|it| it.map_or(Cell::Text(""), Cell::Amount))),
            )?;
        }
        table.finish()
    }
}
