//! `portflow cost`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use portflow::Amount;
use portflow_ask::request::{Cost, CostSeries, Rows, Values};

use super::shared::DetailFlags;
use super::steps::StepFlags;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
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
    steps: StepFlags,
    #[command(flatten)]
    details: DetailFlags,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    security: super::security::SecurityFlags,
    /// With --secure, let a line pass its rating, at this price for each unit of its greatest excess
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, conflicts_with = "max")]
    overload_cost: Option<Amount>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let security = args.security.security().overload_cost(args.overload_cost.clone());
    let steps = super::steps::or_sheet(args.steps.steps(), &args.input, &args.output, context);
    if steps.are_given() {
        let others = ["max", "curve", "ranges", "assignments", "paths", "measures"];
        let other = others.into_iter().find(|flag| context.usage.count(flag) > 0);
        ensure!(
            other.is_none(),
            "--{} is for one step, so it cannot be used with --series or --snapshots",
            other.unwrap_or_default()
        );
        let cost = CostSeries::default().steps(steps).at(Values::spelt(&args.at));
        let cost = cost
            .physics(args.model.physics)
            .security(security)
            .gap(args.gap.clone())
            .value_only(args.value_only);
        return context.answer(cost, &args.input, &args.output);
    }
    let cost = Cost::default()
        .physics(args.model.physics)
        .security(security)
        .at(Values::spelt(&args.at))
        .maximum(args.max)
        .curve(args.curve)
        .ranges(args.ranges)
        .assignments(args.assignments.clone().map(Rows::File))
        .gap(args.gap.clone())
        .value_only(args.value_only)
        .paths(args.details.paths)
        .measures(args.details.measures);
    context.answer(cost, &args.input, &args.output)
}
