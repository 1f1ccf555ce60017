//! The cheapest dispatch, with its prices.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::{Limit, Overload, rounded};
use portflow::{Amount, Direction, Network, Scenario, Solver, cost_warnings, port_labels};
use portflow_formats::{Cell, TableWriter, WriteError};
use serde::{Serialize, Serializer};

use super::limits::{self, Limits, full_node, weight};
use super::state::{State, endless, endless_names, together};
use super::{Floats, cost_rows, figure, overloads, range};
use crate::json::pieces::{ByNode, NodeName, Number};
use crate::questions::prelude::*;
use crate::request::Cost;
use crate::security::Rules;
use crate::text::{exact_arc_name, node_name};
use crate::values::held;

pub(crate) fn answer(
    request: &Cost,
    asker: &Asker,
    network: &Arc<Network>,
    rules: &Rules,
) -> Asked<Answer> {
    if request.curve || request.ranges {
        return refuse(asker.spelt(
            "[curve] and [ranges] are exact, and so cannot follow [physics]: see [assignments]",
        ));
    }
    cost_warnings(network).iter().for_each(|warning| asker.warn(warning));
    let ports = port_labels(network);
    let network = &held(network, &request.at.among(&ports)?)?;
    let mut floats = Floats::new(asker, network).under(rules)?;
    let physics = request.gap.iter().fold(floats.physics(), |it, gap| it.gap(gap.to_f64()));
    if let Some(rows) = &request.assignments {
        let (lines, rows) = rows.among(&ports, asker)?;
        let scenarios: Vec<_> = rows.into_iter().map(|row| Scenario::default().at(row)).collect();
        let costs = floats.found(physics.cost_batch(&scenarios, request.maximum))?;
        return Ok(floats.finish(cost_rows::answer(network, lines, costs)));
    }
    let scenario = Scenario::default();
    let best = floats.found(if request.maximum {
        physics.cost_of_maximum(&scenario)
    } else {
        physics.cost(&scenario)
    })?;
    let inputs = network.ports().filter(|port| port.direction() == Direction::In);
    let inflow = inputs.map(|port| best.state().arcs()[port.arc().id().index()]).sum();
    let priced = Priced {
        totals: cost_rows::totals([best.value(), best.bound()]),
        overloads: rules.prices_overloads().then(|| (network.clone(), best.overloads().to_vec())),
        maximum: request.maximum.then(|| rounded(inflow, best.state().size())),
        state: (!request.value_only || best.value().is_infinite())
            .then(|| State::new(network, best, request.paths, request.measures)),
    };
    Ok(floats.finish(Answer::new(priced)))
}

struct Priced {
    /// The cost and its bound.
    totals: [Amount; 2],
    maximum: Option<Amount>,
    /// Where they have a price.
    overloads: Option<(Arc<Network>, Vec<Overload>)>,
    state: Option<State>,
}

/// The limits of arcs that are worth widening, and not just held at a value.
fn congested(state: &State) -> impl Iterator<Item = &Limit> {
    let may_widen =
        |arc| state.network.arc(arc).bounds().lower() < state.network.arc(arc).bounds().upper();
    state.optimum.limits().iter().filter(move |limit| limit.arc().is_some_and(may_widen))
}

fn write_prices(page: &mut Page<'_>, state: &State) -> io::Result<()> {
    let (network, prices) = (&*state.network, together(state.optimum.prices()));
    let mut nodes: Vec<_> =
        network.declared_nodes().filter(|&node| !network.is_hub(node)).collect();
    nodes.sort_by(|one, other| prices[other.index()].cmp(&prices[one.index()]));
    if let [highest, .., lowest] = nodes[..]
        && figure(&prices[highest.index()]) == figure(&prices[lowest.index()])
    {
        return writeln!(page, "\nprice at every node: {}", figure(&prices[highest.index()]));
    }
    let causes = Solver::new().physics(network).congestion(&state.optimum);
    let lines = nodes.into_iter().map(|node| {
        // A cause is counted from the lowest price, which may be inside a saved part.
        let cause = causes.get(node.index()).copied().flatten();
        let cause = cause.filter(|_| !network.has_sealed_parts()).map(|(arc, added)| {
            format!(
                "; {} adds {}",
                exact_arc_name(network, network.arc(arc)),
                figure(&rounded(added, 0.0))
            )
        });
        format!(
            "{} : {}{}",
            node_name(network, node),
            figure(&prices[node.index()]),
            cause.unwrap_or_default()
        )
    });
    page.section("prices, highest first", lines)
}

impl Priced {
    fn finite_state(&self) -> Option<&State> {
        self.state.as_ref().filter(|_| self.totals[0].is_finite())
    }
}

impl Found for Priced {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        self.maximum.iter().try_for_each(|it| writeln!(page, "maximum flow: {}", figure(it)))?;
        writeln!(page, "cost: {}", figure(&self.totals[0]))?;
        self.overloads
            .iter()
            .try_for_each(|(network, all)| overloads::write(page, network, all))?;
        let Some(state @ State { network, optimum, .. }) = &self.state else { return Ok(()) };
        if optimum.value().is_infinite() {
            return writeln!(
                page,
                "this flow pays and has no bound: {}",
                endless_names(network, optimum, page.rows)
            );
        }
        let full: Vec<Limit> = congested(state).copied().collect();
        limits::write(page, "full, with what a unit more would save", network, &full)?;
        write_prices(page, state)?;
        let supplies = network.separate_supplies().zip(&state.supplies);
        let chosen = supplies.filter(|((node, it), (_, amount))| {
            network.sealed_part(*node).is_none()
                && !amount.is_zero()
                && it.range().lower() < it.range().upper()
        });
        let lines = Vec::from_iter(chosen).into_iter().map(|((node, supply), (_, amount))| {
            let (name, node) = (supply.name().unwrap_or("supply"), node_name(network, node));
            format!("{name} at {node} : {} of {}", figure(amount), range(supply.range()))
        });
        page.section("supplies in use", lines)?;
        state.write_loadings(page)
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn value(&self) -> Option<&Amount> {
        Some(&self.totals[0])
    }

    fn flows(&self) -> Option<&[Amount]> {
        self.finite_state().map(|state| &state.flows[..])
    }

    fn inner(&self) -> &dyn Any {
        self.state.as_ref().map_or(&(), |state| &state.optimum)
    }
}

impl Forms for &Priced {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        if let Some(state) = self.finite_state() {
            return state.table(output, Some(&together(state.optimum.prices())));
        }
        let mut table = TableWriter::new(output, &["cost", "bound"])?;
        table.row(self.totals.each_ref().map(Cell::Amount))?;
        table.finish()
    }

    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let refusal =
            || WriteError::refused("a map needs a finite flow on each arc, not only the cost");
        let state = self.finite_state().ok_or_else(refusal)?;
        let (mut map, prices) = (state.map("saving"), together(state.optimum.prices()));
        state
            .network
            .declared_nodes()
            .zip(&prices)
            .for_each(|(node, price)| map.node(node, "price", price));
        map.write(output)
    }
}

/// The fields that only a cost's flow has.
fn proof(state: &State) -> impl Serialize {
    #[derive(Serialize)]
    struct Proof<'a, T> {
        #[serde(flatten)]
        state: T,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        separate_supplies: Vec<Separate<'a>>,
        prices: ByNode<'a>,
        congested: Vec<Saving<'a>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        full_nodes: Vec<Saving<'a>>,
        #[serde(flatten)]
        limits: Limits<'a>,
    }
    #[derive(Serialize)]
    struct Separate<'a> {
        node: NodeName<'a>,
        name: Option<String>,
        amount: Number,
    }
    #[derive(Serialize)]
    struct Saving<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        arc: Option<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        node: Option<NodeName<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        lost: Option<usize>,
        saving: Number,
    }
    let network = &*state.network;
    let has_several = state.supplies.len() > network.supplies().len();
    let separate = network
        .separate_supplies()
        .zip(&state.supplies)
        .filter(|it| has_several && network.sealed_part(it.0.0).is_none());
    let separate = separate.map(|((node, supply), (_, amount))| Separate {
        node: NodeName::of(network, node),
        name: supply.name().map(str::to_owned),
        amount: amount.into(),
    });
    let savings =
        congested(state).filter(|it| limits::part_of(network, it).is_none()).map(|limit| {
            let node = full_node(network, limit).map(|node| NodeName::of(network, node));
            Saving {
                arc: limit.arc().filter(|_| node.is_none()).map(|arc| arc.index()),
                node,
                lost: limit.lost().map(|arc| arc.index()),
                saving: weight(limit),
            }
        });
    let (arcs, full_nodes) = savings.partition(|saving| saving.arc.is_some());
    Proof {
        state: state.json(),
        separate_supplies: separate.collect(),
        prices: state.by_node(state.optimum.prices()),
        congested: arcs,
        full_nodes,
        limits: Limits::new(network, congested(state)),
    }
}

impl Serialize for Priced {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<P> {
            feasible: bool,
            cost: Number,
            bound: Number,
            #[serde(skip_serializing_if = "Option::is_none")]
            value: Option<Number>,
            #[serde(skip_serializing_if = "Option::is_none")]
            cycle: Option<Vec<usize>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            overloads: Option<Vec<overloads::Row>>,
            #[serde(flatten)]
            proof: Option<P>,
        }
        let ([cost, bound], value) =
            (self.totals.clone().map(Number), self.maximum.clone().map(Number));
        let cycle = self.state.as_ref().and_then(|state| endless(&state.optimum));
        let overloads =
            self.overloads.as_ref().map(|(_, all)| all.iter().map(Into::into).collect());
        All {
            feasible: true,
            cost,
            bound,
            value,
            cycle,
            overloads,
            proof: self.finite_state().map(proof),
        }
        .serialize(serializer)
    }
}
