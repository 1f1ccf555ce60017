//! `portflow cuts`.

use anyhow::Result;
use portflow_ask::request::Cuts;

use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// The weakest cut of the whole network, or the tree of its minimum cuts
#[derive(Debug, clap::Args)]
#[command(after_help = example!("cuts fixtures/valley.json", "cuts fixtures/valley.json --tree"))]
pub(crate) struct Args {
    /// Give a Gomory-Hu tree, which has the maximum flow between every two nodes
    #[arg(long)]
    tree: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    context.answer(Cuts::default().tree(args.tree), &args.input, &args.output)
}
