//! `portflow screen`.

use std::path::PathBuf;

use anyhow::Result;
use portflow::Amount;
use portflow_ask::request::Screen;

use super::security::{LossFlags, dispatch};
use super::steps::StepFlags;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// The flows of one fixed dispatch, and the overloads after each line's loss
#[derive(Debug, clap::Args)]
#[command(after_help = example!("screen fixtures/ring.json", "screen fixtures/ring.json --dispatch cheapest --pairs --top 3"))]
pub(crate) struct Args {
    /// The file's `own` set points, the `cheapest` dispatch, a table of `name` and `value`, or what `cost -o` wrote
    #[arg(long, value_name = "HOW|FILE", default_value = "own")]
    dispatch: PathBuf,
    /// A line is overloaded above this share of its rating
    #[arg(long, value_name = "SHARE", default_value = "1", allow_negative_numbers = true)]
    limit: Amount,
    #[command(flatten)]
    losses: LossFlags,
    /// Also find the pairs of losses with the greatest loading
    #[arg(long)]
    pairs: bool,
    /// How many pairs to find
    #[arg(long, value_name = "K", default_value_t = 20, requires = "pairs")]
    top: usize,
    #[command(flatten)]
    steps: StepFlags,
    /// It is implied
    #[arg(long, alias = "dc", hide = true)]
    physics: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let screen = Screen::default()
        .dispatch(dispatch(&args.dispatch))
        .limit(args.limit.clone())
        .contingencies(args.losses.contingencies())
        .pairs(args.pairs.then_some(args.top))
        .steps(args.steps.steps());
    context.answer(screen, &args.input, &args.output)
}
