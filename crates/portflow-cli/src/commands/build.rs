//! `portflow build`.

use std::path::PathBuf;

use anyhow::Result;
use portflow::Amount;
use portflow_ask::Kind;
use portflow_ask::request::{Build, Demands, Request};

use super::convert::EXTENSIONS;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::output::{format_of, output_extension, write_file_of};
use crate::{Context, Status};

/// What to widen, at least cost, so that every demand is met
#[derive(Debug, clap::Args)]
#[command(after_help = example!(
    "build fixtures/growth.json --survive 1 --write wider.json",
    "build fixtures/backbone.txt --demands fixtures/backbone.txt --survive 1"
))]
pub(crate) struct Args {
    /// Build for this traffic, as `route` takes it, and not for the demands at the nodes
    #[arg(long, value_name = "FILE")]
    demands: Option<PathBuf>,
    /// Multiply that traffic
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    scale: Option<Amount>,
    /// Let an arc's two directions share it among that traffic
    #[arg(long)]
    shared: bool,
    #[command(flatten)]
    steps: super::steps::StepFlags,
    /// With 1, meet the demands also after the loss of any one arc
    #[arg(long, value_name = "K")]
    survive: Option<usize>,
    #[command(flatten)]
    reliable: super::shared::ReliableFlag,
    /// Obey reactances, efficiencies and stores
    #[arg(long, alias = "dc")]
    physics: bool,
    /// Add the cost of running to that of building
    #[arg(long)]
    operating: bool,
    /// The share by which the bound may differ from the cost [default: 1e-6]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    gap: Option<Amount>,
    /// Save the widened network, in a format that `convert` writes
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let build = Build::default()
        .demands(args.demands.clone().map(Demands::File))
        .scale(args.scale.clone())
        .shared(args.shared)
        .steps(super::steps::or_sheet(args.steps.steps(), &args.input, &args.output, context))
        .survive(args.survive)
        .reliable(args.reliable.arcs.clone())
        .physics(args.physics)
        .operating(args.operating)
        .gap(args.gap.clone())
        .write(args.write.is_some());
    let request = Request::from(build);
    let destination = args.output.destination(&request, context)?;
    let format = args
        .write
        .as_ref()
        .map(|path| format_of(output_extension(path, EXTENSIONS)?))
        .transpose()?;
    let part = args.input.part(request.needs(), context)?;
    let is_safe = context.keep_inputs(args.write.as_deref(), Kind::Network);
    is_safe
        .map_err(|error| anyhow::anyhow!(error.to_string().replace("give -o", "give --write")))?;
    let answer = context.asker.ask(&request, &[part])?;
    let widened = answer.part().and_then(|part| part.network().cloned());
    if let Some(((path, format), network)) = args.write.as_ref().zip(format).zip(widened) {
        let left_out = write_file_of(Kind::Network, context, path, |output| {
            portflow_io::write_network(&network, format, output)
        })?;
        left_out.iter().for_each(|what| context.console().warn(what));
    }
    destination.deliver(context, answer)
}
