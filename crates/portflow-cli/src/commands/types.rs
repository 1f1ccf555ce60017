//! `portflow type`.

use anyhow::Result;
use portflow_ask::request::Type;

use super::shared::TypingArgs;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    typing: TypingArgs,
    /// Give only the bounds that the others do not imply
    #[arg(long, conflicts_with_all = ["only", "form", "costs"])]
    lean: bool,
    /// Give all that the ports can carry together, as rows of which none is redundant; implies --physics
    #[arg(long)]
    facets: bool,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    losses: super::shared::SurviveFlags,
    #[command(flatten)]
    security: super::security::TransferFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let question = Type::default()
        .physics(args.model.physics)
        .lean(args.lean)
        .security(args.security.security())
        .facets(args.facets)
        .survive(args.losses.survive)
        .reliable(args.losses.reliable.arcs.clone());
    let request = |wanted| question.clone().wanted(wanted).into();
    let destination = args.output.destination(&request(args.typing.wanted()), context)?;
    let request = request(args.typing.wanted_at(&destination, context));
    let part = args.input.part(request.needs(), context)?;
    destination.deliver(context, context.asker.ask(&request, &[part])?)
}
