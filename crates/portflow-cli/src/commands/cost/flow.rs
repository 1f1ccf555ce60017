//! One cheapest flow, as a person reads it.

use std::io::{self, Write};

use portflow::{Amount, Cheapest, Network};
use portflow_io::results::CostResult;
use portflow_io::{Format, WriteError};

use crate::answer::{Answer, csv_or_json};
use crate::details::Details;
use crate::names::{arc_name, exact_arc_name, node_name};
use crate::text::{grouped, number, section};

pub(super) struct Found<'a> {
    pub(super) network: &'a Network,
    pub(super) cheapest: Cheapest,
    pub(super) details: Details,
}

impl Found<'_> {
    fn result(&self) -> CostResult<'_> {
        let result = CostResult::new(self.network, &self.cheapest);
        result.with_paths(self.details.paths.as_ref()).with_measures(self.details.measures.as_ref())
    }

    fn write_prices(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (network, cheapest) = (self.network, &self.cheapest);
        let congested = cheapest.congested(network).into_iter().map(|(arc, saving)| {
            format!("{} : {}", exact_arc_name(network, network.arc(arc)), number(&saving))
        });
        section(output, "full, with what a unit more would save", congested, rows)?;
        let prices = network.declared_nodes().zip(cheapest.prices());
        let mut prices: Vec<_> = prices.filter(|&(node, _)| !network.is_hub(node)).collect();
        prices.sort_by(|one, other| other.1.cmp(one.1));
        if let [(_, highest), .., (_, lowest)] = prices[..]
            && highest == lowest
        {
            return writeln!(output, "\nprice at every node: {}", number(highest));
        }
        let lines = prices
            .iter()
            .map(|&(node, price)| format!("{} : {}", node_name(network, node), number(price)));
        section(output, "prices, highest first", lines, rows)
    }

    fn write_flows(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (network, cheapest) = (self.network, &self.cheapest);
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
        section(output, "supplies in use", supplies, rows)?;
        let arcs = network.declared_arcs().zip(cheapest.arcs());
        let arcs: Vec<_> = arcs.filter(|(_, flow)| !flow.is_zero()).collect();
        let arcs = arcs.iter().map(|&(arc, flow)| {
            format!("{} : {} of {}", arc_name(network, arc), grouped(flow), grouped(arc.bounds()))
        });
        section(output, "arcs that carry flow", arcs, rows)
    }

    fn write_ranges(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let ranges = self.network.arcs().zip(self.cheapest.cost_ranges());
        let ranges: Vec<_> =
            ranges.filter_map(|(arc, range)| Some((arc, range.as_ref()?))).collect();
        let lines = ranges
            .iter()
            .map(|&(arc, range)| format!("{} : {}", arc_name(self.network, arc), grouped(range)));
        section(output, "where each cost may move with this flow still the cheapest", lines, rows)
    }
}

impl Answer for Found<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let cheapest = &self.cheapest;
        if let Some(value) = cheapest.value() {
            writeln!(output, "maximum flow: {}", grouped(value))?;
        }
        if let Some(cycle) = cheapest.cycle() {
            return writeln!(output, "{}", super::unbounded(self.network, cycle, rows));
        }
        writeln!(output, "cost: {}", super::total(cheapest))?;
        self.write_ranges(output, rows)?;
        self.write_prices(output, rows)?;
        self.write_flows(output, rows)?;
        self.details.write_plain(output, self.network, rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(self.result(), format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result().write_geojson(output)
    }
}
