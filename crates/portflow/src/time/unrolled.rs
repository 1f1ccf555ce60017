//! Steps tied by stores that lose nothing, as one network: a copy for each step, and a chain of nodes for each store.
//!
//! Its flows are amounts and not rates, so that a store's level is the flow from one step to the next. The exact solvers
//! answer it.

use portflow_graph::{ArcId, Network, NetworkBuilder, NodeId, Series, StoreTerm, Supply};
use portflow_number::{Amount, Cost, CostShape, Direction, Interval};
use portflow_typing::Outcome;

use super::demand::demands;
use super::{Step, StoreState, TimeError, TimeQuery, Timeline};
use crate::{CostQuery, Error, Scenario, Solver};

/// The arcs of a store in one step: its charge, its discharge, its inflow and its level.
const ARCS_OF_STORE: usize = 4;

fn times(factor: &Amount, amount: &Amount) -> Amount {
    factor.checked_mul(amount).unwrap_or_default()
}

fn between(lower: Amount, upper: Amount) -> Interval {
    Interval::new(lower, upper).expect("the series was checked")
}

/// The cost of an amount over `hours`, from that of a rate which counts for `weight` hours.
fn of_amount(cost: &Cost, hours: &Amount, weight: &Amount) -> Cost {
    let share = weight / hours;
    match cost.shape() {
        CostShape::PerUnit(with, against) => {
            Cost::two_way(times(&share, with), times(&share, against))
        }
        CostShape::Points(points) => {
            Cost::points(points.iter().map(|[x, y]| [times(hours, x), times(weight, y)]))
        }
        CostShape::Quadratic([a, b, c]) => {
            Cost::quadratic(times(&(&share / hours), a), times(&share, b), times(weight, c))
        }
        _ => cost.clone(),
    }
}

/// Nodes, arcs and supplies come step by step, each in the order of the original, and the stores' after a step's own.
fn unroll(network: &Network, series: &Series, solver: &Solver) -> Result<Network, Error> {
    let (mut builder, stores) = (Network::builder(), Vec::from_iter(network.stores()));
    let (width, replaced) = (network.node_count() + stores.len(), network.replaced_supplies());
    let at = |step: usize, node: usize| NodeId::new(step * width + node);
    let label = |position: usize| {
        stores[position].1.name().map_or_else(|| format!("store {position}"), str::to_owned)
    };
    let during = |name: &str, step: usize| format!("{name} at {}", series.describe_step(step));
    for step in 0..series.steps() {
        let own = network.nodes().map(|node| network.node_name(node).into_owned());
        for name in own.chain((0..stores.len()).map(label)) {
            let mut name = during(&name, step);
            while builder.draft().find_node(&name).is_some() {
                name += &format!(" #{}", builder.draft().node_count());
            }
            builder.node(name);
        }
    }
    // Every port needs a name of its own.
    let port = |builder: &mut NetworkBuilder, name: String, direction, node, bounds: Interval| {
        builder.port(&format!("{name} (#{})", builder.draft().arc_count()), direction, node, bounds)
    };
    for step in 0..series.steps() {
        solver.settings.check()?;
        let (now, hours, weight) =
            (series.network_at(network, step), &series.hours()[step], &series.cost_weights()[step]);
        let scaled =
            |range: &Interval| between(times(hours, range.lower()), times(hours, range.upper()));
        let here = |node: NodeId| at(step, node.index());
        for arc in now.arcs() {
            let copy = match (arc.port(), arc.from().zip(arc.to())) {
                (Some(it), _) => port(
                    &mut builder,
                    during(it.name(), step),
                    it.direction(),
                    here(it.node()),
                    scaled(arc.bounds()),
                ),
                (None, ends) => {
                    let (from, to) = ends.expect("only a port dangles");
                    builder.arc(here(from), here(to), scaled(arc.bounds()))
                }
            };
            arc.cost()
                .into_iter()
                .for_each(|cost| builder.cost(copy, of_amount(&cost, hours, weight)));
        }
        for (position, (node, supply)) in now.separate_supplies().enumerate() {
            let copy = match (replaced.binary_search(&position), supply.cost()) {
                (Ok(_), _) => Supply::new(Interval::ZERO),
                (_, Some(cost)) => {
                    Supply::new(scaled(supply.range())).costing(of_amount(cost, hours, weight))
                }
                (_, None) => Supply::new(scaled(supply.range())),
            };
            builder
                .separate_supply(here(node), supply.name().into_iter().fold(copy, Supply::named));
        }
        for (position, &(node, store)) in stores.iter().enumerate() {
            let term = |term| series.store_term(position, store, term, step);
            let up_to = |most| between(Amount::ZERO, times(hours, &term(most)));
            let price = |price| times(&(weight / hours), &term(price));
            let tank = |step: usize| at(step, network.node_count() + position);
            let charge = builder.arc(here(node), tank(step), up_to(StoreTerm::ChargePower));
            builder.cost(charge, Cost::linear(price(StoreTerm::ChargeCost)));
            let discharge = builder.arc(tank(step), here(node), up_to(StoreTerm::Power));
            builder.cost(discharge, Cost::linear(price(StoreTerm::Cost)));

            let name = |what: &str| during(&format!("the {what} of {}", label(position)), step);
            let inflow = port(
                &mut builder,
                name("inflow"),
                Direction::Both,
                tank(step),
                up_to(StoreTerm::Inflow),
            );
            let all_spilt = weight * term(StoreTerm::SpillCost) * term(StoreTerm::Inflow);
            builder.cost(inflow, Cost::quadratic(0, -price(StoreTerm::SpillCost), all_spilt));

            let levels = between(term(StoreTerm::Reserve), term(StoreTerm::Energy));
            let holding = Cost::linear(weight * term(StoreTerm::HoldingCost));
            let next = (step + 1) % series.steps();
            // The last level leaves by a port whose bounds must hold, so that it is no demand.
            let (level, holding) = match next > 0 || store.is_cyclic() {
                true => (builder.arc(tank(step), tank(next), levels), holding),
                false => (
                    port(&mut builder, name("level"), Direction::Both, tank(step), -levels),
                    holding.reversed(),
                ),
            };
            builder.cost(level, holding);
        }
    }
    for (position, (_, store)) in stores.iter().enumerate().filter(|(_, it)| !it.1.is_cyclic()) {
        let (initial, name) =
            (store.get(StoreTerm::Initial), format!("the initial level of {}", label(position)));
        port(
            &mut builder,
            name,
            Direction::Both,
            at(0, network.node_count() + position),
            between(initial.clone(), initial),
        );
    }
    builder.build().map_err(|_| Error::UnknownId)
}

/// Each step's rates, from the amounts in the unrolled network.
fn roll(
    network: &Network,
    series: &Series,
    arcs: &[Amount],
    supplies: &[(NodeId, Amount)],
) -> Vec<Step> {
    let stores = Vec::from_iter(network.stores());
    let (width, count) =
        (network.arc_count() + ARCS_OF_STORE * stores.len(), network.supply_terms().count());
    let demands = demands(network, series, &network.replaced_supplies());
    let one = |step: usize| {
        let rate = |amount: &Amount| {
            if series.hours()[step] == 1.into() {
                amount.clone()
            } else {
                amount / &series.hours()[step]
            }
        };
        let (own, of_stores) = arcs[step * width..][..width].split_at(network.arc_count());
        let state =
            |(position, [charge, discharge, inflow, level]): (usize, &[Amount; ARCS_OF_STORE])| {
                let (store, both) = (stores[position].1, charge.min(discharge));
                let is_last = step + 1 == series.steps() && !store.is_cyclic();
                StoreState {
                    level: if is_last { -level } else { level.clone() },
                    charge: rate(&(charge - both)),
                    discharge: rate(&(discharge - both)),
                    spill: series.store_term(position, store, StoreTerm::Inflow, step)
                        - rate(inflow),
                }
            };
        Step {
            demand: demands[step].clone(),
            arcs: own.iter().map(rate).collect(),
            supplies: supplies[step * count..][..count]
                .iter()
                .map(|(_, amount)| rate(amount))
                .collect(),
            stores: of_stores.as_chunks().0.iter().enumerate().map(state).collect(),
            ..Step::default()
        }
    };
    (0..series.steps()).map(one).collect()
}

fn value(cost: &Cost, amount: &Amount) -> Amount {
    match cost.shape() {
        CostShape::PerUnit(_, against) if amount.is_negative() => -times(against, amount),
        CostShape::PerUnit(with, _) => times(with, amount),
        CostShape::Quadratic([a, b, c]) => (a * amount + b) * amount + c,
        CostShape::Points(points) => {
            let end = points.partition_point(|point| point[0] < *amount).clamp(1, points.len() - 1);
            let ([x0, y0], [x1, y1]) = (&points[end - 1], &points[end]);
            y0 + (y1 - y0) / (x1 - x0) * (amount - x0)
        }
        _ => Amount::ZERO,
    }
}

impl Solver {
    pub(super) fn serve_unrolled(
        &self,
        network: &Network,
        series: &Series,
    ) -> Result<Timeline, TimeError> {
        let service = match self.serve(&unroll(network, series, self)?, &Scenario::default())? {
            Outcome::Feasible(service) => service,
            Outcome::Infeasible(witness) => {
                return Ok(Timeline::blocked(series, witness.to_string()));
            }
        };
        let mut steps = roll(network, series, service.arcs(), service.supplies());
        let width = network.node_count() + network.stores().count();
        for (unmet, is_demand) in [(service.short(), true), (service.stranded(), false)] {
            for (step, unmet) in unmet.iter().map(|unmet| (unmet.node().index() / width, unmet)) {
                let total =
                    if is_demand { &mut steps[step].unserved } else { &mut steps[step].stranded };
                *total += unmet.missing() / &series.hours()[step];
            }
        }
        Ok(Timeline {
            is_tied: true,
            ..Timeline::of(series, steps.into_iter().map(Some).collect())
        })
    }

    pub(super) fn cost_unrolled(
        &self,
        network: &Network,
        series: &Series,
        query: &TimeQuery,
    ) -> Result<Timeline, TimeError> {
        let whole = unroll(network, series, self)?;
        let cheapest = match self.cost(&whole, &CostQuery::cheapest().gap(query.gap.clone()))? {
            Outcome::Feasible(cheapest) => cheapest,
            Outcome::Infeasible(witness) => {
                return Ok(Timeline::blocked(series, witness.to_string()));
            }
        };
        let mut steps =
            vec![Step { cost: Amount::NEG_INFINITY, ..Step::default() }; series.steps()];
        if cheapest.cycle().is_none() {
            steps = roll(network, series, cheapest.arcs(), cheapest.supplies());
            let stores = network.stores().count();
            let (nodes, arcs) =
                (network.node_count() + stores, network.arc_count() + ARCS_OF_STORE * stores);
            let mut of_supplies = whole.supply_terms().zip(cheapest.supplies());
            for (at, step) in steps.iter_mut().enumerate() {
                let of_arc =
                    |arc| Some(value(&whole.arc(ArcId::new(arc)).cost()?, &cheapest.arcs()[arc]));
                let own = of_supplies.by_ref().take(step.supplies.len());
                let own = own.filter_map(|((_, _, cost), (_, amount))| Some(value(cost?, amount)));
                let (weight, prices) =
                    (&series.cost_weights()[at], &cheapest.prices()[at * nodes..]);
                step.cost =
                    (at * arcs..(at + 1) * arcs).filter_map(of_arc).chain(own).sum::<Amount>()
                        / weight;
                let share = &series.hours()[at] / weight;
                step.prices =
                    prices[..network.node_count()].iter().map(|price| price * &share).collect();
            }
        }
        let timeline = Timeline::of(series, steps.into_iter().map(Some).collect());
        Ok(Timeline {
            is_tied: true,
            cost: cheapest.cost().clone(),
            bound: cheapest.bound().clone(),
            ..timeline
        })
    }
}
