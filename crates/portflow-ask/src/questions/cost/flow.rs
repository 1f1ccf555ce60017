//! One cheapest flow, as a person reads it.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, Cheapest, Network};

use super::CostResult;
use crate::questions::Details;
use crate::questions::prelude::*;
use crate::text::{arc_name, exact_arc_name, node_name};
use crate::text::{grouped, number};

pub(super) struct Priced {
    pub(super) network: Arc<Network>,
    pub(super) cheapest: Cheapest,
    pub(super) details: Details,
}

impl Priced {
    fn write_prices(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, cheapest) = (&self.network, &self.cheapest);
        let congested = cheapest.congested(network).into_iter().map(|(arc, saving)| {
            format!("{} : {}", exact_arc_name(network, network.arc(arc)), number(&saving))
        });
        page.section("full, with what a unit more would save", congested)?;
        let prices = network.declared_nodes().zip(cheapest.prices());
        let mut prices: Vec<_> = prices.filter(|&(node, _)| !network.is_hub(node)).collect();
        prices.sort_by(|one, other| other.1.cmp(one.1));
        if let [(_, highest), .., (_, lowest)] = prices[..]
            && highest == lowest
        {
            return writeln!(page, "\nprice at every node: {}", number(highest));
        }
        let lines = prices
            .iter()
            .map(|&(node, price)| format!("{} : {}", node_name(network, node), number(price)));
        page.section("prices, highest first", lines)
    }

    fn write_flows(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, cheapest) = (&self.network, &self.cheapest);
        let supplies = network.separate_supplies().zip(cheapest.supplies());
        let is_chosen = |range: &portflow::Interval, amount: &Amount| {
            !amount.is_zero() && range.lower() != range.upper()
        };
        let supplies: Vec<_> = supplies
            .filter(|((_, supply), (_, amount))| is_chosen(supply.range(), amount))
            .collect();
        let supplies = supplies.iter().map(|((node, supply), (_, amount))| {
            let (name, node) = (supply.name().unwrap_or("supply"), node_name(network, *node));
            format!("{name} at {node} : {} of {}", grouped(amount), grouped(supply.range()))
        });
        page.section("supplies in use", supplies)?;
        let arcs = network.declared_arcs().zip(cheapest.arcs());
        let arcs: Vec<_> = arcs.filter(|(_, flow)| !flow.is_zero()).collect();
        let arcs = arcs.iter().map(|&(arc, flow)| {
            format!("{} : {} of {}", arc_name(network, arc), grouped(flow), grouped(arc.bounds()))
        });
        page.section("arcs that carry flow", arcs)
    }

    fn write_ranges(&self, page: &mut Page<'_>) -> io::Result<()> {
        let ranges = self.network.arcs().zip(self.cheapest.cost_ranges());
        let ranges: Vec<_> =
            ranges.filter_map(|(arc, range)| Some((arc, range.as_ref()?))).collect();
        let lines = ranges
            .iter()
            .map(|&(arc, range)| format!("{} : {}", arc_name(&self.network, arc), grouped(range)));
        page.section("where each cost may move with this flow still the cheapest", lines)
    }
}

impl Found for Priced {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let cheapest = &self.cheapest;
        if let Some(value) = cheapest.value() {
            writeln!(page, "maximum flow: {}", grouped(value))?;
        }
        if let Some(cycle) = cheapest.cycle() {
            return writeln!(page, "{}", super::unbounded(&self.network, cycle, page.rows));
        }
        writeln!(page, "cost: {}", super::total(cheapest))?;
        self.write_ranges(page)?;
        self.write_prices(page)?;
        self.write_flows(page)?;
        self.details.text(page, &self.network)
    }

    fn result(&self) -> impl Forms {
        let result = CostResult::new(&self.network, &self.cheapest);
        result.with_paths(self.details.paths.as_ref()).with_measures(self.details.measures.as_ref())
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.cheapest.cost())
    }

    fn flows(&self) -> Option<&[Amount]> {
        self.cheapest.cost().is_finite().then(|| self.cheapest.arcs())
    }

    fn inner(&self) -> &dyn Any {
        &self.cheapest
    }
}
