//! `portflow risk`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use portflow::Amount;
use portflow_ask::request::{Risk, Seconds};

use super::route::parse_seconds;
use super::steps::{StepFlags, tables};
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// How often, and by how much, demand goes short when supplies and arcs fail at random
#[derive(Debug, clap::Args)]
#[command(after_help = example!("risk fixtures/island.json --series fixtures/island-day.csv"))]
pub(crate) struct Args {
    #[command(flatten)]
    steps: StepFlags,
    /// Take `outage_rate` and `repair_hours` from a table of names; may be repeated
    #[arg(long, value_name = "FILE")]
    outage_rates: Vec<PathBuf>,
    /// Obey reactances and efficiencies, and use the stores
    #[arg(long, alias = "dc")]
    physics: bool,
    /// Sample until the 95% intervals of hours and energy are within this share of their means
    #[arg(long, value_name = "SHARE", default_value = "0.02")]
    precision: Amount,
    /// Fix the samples; one seed gives one answer on any number of threads
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop sampling after this long, and give the intervals so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Sample even where the answer could be enumerated
    #[arg(long)]
    sample: bool,
    /// Group the nodes by this attribute [default: area]
    #[arg(long, value_name = "ATTRIBUTE")]
    by: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let risk = Risk::default()
        .steps(super::steps::or_sheet(args.steps.steps(), &args.input, &args.output, context))
        .outage_rates(tables(&args.outage_rates))
        .physics(args.physics)
        .precision(args.precision.clone())
        .seed(args.seed)
        .time_limit(args.time_limit.map(Seconds::from))
        .sample(args.sample)
        .by(args.by.clone());
    context.answer(risk, &args.input, &args.output)
}
