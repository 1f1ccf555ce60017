//! `portflow cost`.

mod curve;
mod flow;
mod rows;

use std::path::PathBuf;

use anyhow::{Result, bail};
use portflow::{
    Amount, Cheapest, CostCycle, CostQuery, Network, cost_warnings, pinned, port_labels,
};

use crate::answer::{OutputArgs, feasible};
use crate::details::DetailFlags;
use crate::input::{Costs, Loaded, NetworkArgs, assignment};
use crate::names::{arc_name, node_name};
use crate::text::{grouped, listing, number};
use crate::{Context, Status};

/// The cheapest flow, with the prices that prove it
#[derive(Debug, clap::Args)]
#[command(after_help = example!("cost fixtures/market.json --at export=20", "cost fixtures/market.json --curve"))]
pub(crate) struct Args {
    /// Fix a port's value; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Find the cheapest of the maximum flows
    #[arg(long)]
    max: bool,
    /// Give the least cost at each value of the flow
    #[arg(long, conflicts_with_all = ["max", "ranges", "assignments", "paths", "measures"])]
    curve: bool,
    /// Also give the range in which each arc's cost may move with this flow still the cheapest
    #[arg(long)]
    ranges: bool,
    /// Give the least cost for every row of a CSV file whose header names ports; an empty cell is free
    #[arg(long, value_name = "FILE", conflicts_with_all = ["ranges", "paths", "measures"])]
    assignments: Option<PathBuf>,
    /// With quadratic costs, the share by which the proven bound may fall short of the cost
    #[arg(long, value_name = "SHARE", default_value = "1e-6")]
    gap: Amount,
    /// Leave out the flows and the prices
    #[arg(long, conflicts_with_all = ["ranges", "paths", "measures"])]
    value_only: bool,
    #[command(flatten)]
    details: DetailFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let has_map = !(args.curve || args.value_only || args.assignments.is_some());
    let destination =
        args.output.destination(&["json", "csv", "geojson"][..2 + usize::from(has_map)])?;
    let network = read(&args.input, context)?;
    cost_warnings(&network).iter().for_each(|warning| context.console.warn(warning));
    let at = assignment(&args.at, &port_labels(&network))?;
    let network = feasible!(context, &network, pinned(&network, &at)?);
    let query = if args.max { CostQuery::maximum() } else { CostQuery::cheapest() };
    let query = query.gap(args.gap.clone()).value_only(args.value_only).ranges(args.ranges);

    if let Some(file) = &args.assignments {
        let rows = rows::Rows::solve(&network, &query, file, &args.input.read, context)?;
        destination.deliver(context, &rows)?;
        return Ok(rows.are_feasible().into());
    }
    if args.curve {
        let curve = feasible!(context, &network, context.solver.cost_curve(&network)?);
        destination.deliver(context, &curve::Curve { network: &network, curve })?;
        return Ok(Status::Yes);
    }
    let cheapest = feasible!(context, &network, context.solver.cost(&network, &query)?);
    let is_idle = cheapest.cost().is_zero() && cheapest.arcs().iter().all(Amount::is_zero);
    if is_idle && !args.max && args.at.is_empty() && network.supplies().len() == 0 {
        context
            .console
            .note("nothing forces a flow: fix a port with --at, or ask for --max or --curve");
    }
    let details = args.details.of(&network, cheapest.arcs());
    destination.deliver(context, &flow::Found { network: &network, cheapest, details })?;
    Ok(Status::Yes)
}

fn read(input: &NetworkArgs, context: &Context) -> Result<Box<Network>> {
    match input.read.part_with(&input.files, context, Costs::Required)? {
        Loaded::Network(network) => Ok(network),
        Loaded::Compact(typing)
            if typing.has_costs()
                && let Some(network) = typing.to_network()? =>
        {
            context
                .console
                .note("the nodes of a saved typing are numbered, and are not the network's");
            Ok(network.into())
        }
        _ => bail!(
            "{} keeps no costs: save the part with `portflow type --costs`",
            input.files[0].display()
        ),
    }
}

/// The two lines of an answer whose cost has no lower bound.
fn unbounded(network: &Network, cycle: &CostCycle, rows: usize) -> String {
    let arcs = cycle.arcs().iter().map(|&arc| network.arc(arc)).filter(|arc| !arc.is_auxiliary());
    let supplies =
        cycle.supplies().iter().map(|&node| format!("supply at {}", node_name(network, node)));
    let steps = arcs.map(|arc| arc_name(network, arc)).chain(supplies);
    format!("cost: -inf\nthis cycle pays and has no bound: {}", listing(steps, rows))
}

/// The cost, and how far from the least it may be.
fn total(cheapest: &Cheapest) -> String {
    let (cost, bound) = (cheapest.cost(), cheapest.bound());
    if cost == bound {
        return amount(cost);
    }
    format!("{}, at most {} above the least possible", number(cost), number(&(cost - bound)))
}

/// An amount in full, unless it is a fraction too long to read.
fn amount(amount: &Amount) -> String {
    const LONGEST_FRACTION: usize = 13;
    let text = amount.to_string();
    if text.contains('/') && text.len() > LONGEST_FRACTION { number(amount) } else { grouped(text) }
}
