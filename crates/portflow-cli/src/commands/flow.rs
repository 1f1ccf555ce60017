//! `portflow flow`.

use std::path::PathBuf;

use anyhow::Result;
use portflow_ask::request::{Between, Flow, Names, Values};

use super::shared::DetailFlags;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Find a minimum flow instead of a maximum
    #[arg(long)]
    min: bool,
    /// Fix a port's value, and optimise over the ports left free; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Optimise the net inflow through these ports instead of the inputs: the bottleneck behind their type
    #[arg(long, value_name = "P,Q")]
    through: Option<String>,
    /// Give the cut with the largest source side instead of the smallest
    #[arg(long)]
    largest_cut: bool,
    /// Leave out the flow on each arc and the cut
    #[arg(long, conflicts_with_all = ["paths", "measures", "all_cuts"])]
    value_only: bool,
    /// Also list the minimum cuts
    #[arg(long)]
    all_cuts: bool,
    /// The most cuts to list
    #[arg(long, value_name = "K", default_value_t = 100, requires = "all_cuts", value_parser = clap::value_parser!(u32).range(..=100_000))]
    top: u32,
    /// Give the maximum flow between each pair of nodes in a table with the columns from and to
    #[arg(long, value_name = "FILE", conflicts_with_all = ["physics", "secure", "emergency", "monitor", "losses", "keys", "dispatch", "min", "at", "through", "largest_cut", "all_cuts", "paths", "measures"])]
    between: Option<PathBuf>,
    #[command(flatten)]
    details: DetailFlags,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    security: super::security::TransferFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    if args.between.is_some() {
        return context.answer(
            Between::default().file(args.between.clone()),
            &args.input,
            &args.output,
        );
    }
    let flow = Flow::default()
        .physics(args.model.physics)
        .security(args.security.security())
        .minimum(args.min)
        .at(Values::spelt(&args.at))
        .through(args.through.clone().map(Names::Joined))
        .largest_cut(args.largest_cut)
        .value_only(args.value_only)
        .cuts(args.all_cuts.then_some(args.top as usize))
        .paths(args.details.paths)
        .measures(args.details.measures);
    context.answer(flow, &args.input, &args.output)
}
