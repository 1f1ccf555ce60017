//! `portflow plan`.

use anyhow::Result;
use portflow_ask::request::Plan;

use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    context.answer(Plan::default().physics(args.model.physics), &args.input, &OutputArgs::default())
}
