//! `portflow reduce`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use portflow_ask::Request;
use portflow_ask::request::Reduce;

use super::convert::{EXTENSIONS, save};
use crate::input::ReadFlags;
use crate::output::output_format;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A network, or a saved typing that is compact or has up to four terminals
    #[arg(value_name = "PART", required = true)]
    files: Vec<PathBuf>,
    /// The file to write, in any format that `convert` writes
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let (format, request) = (
        output_format(&args.output, EXTENSIONS)?,
        Request::from(Reduce::default().physics(args.model.physics)),
    );
    let parts = args.read.parts(&[&args.files], request.needs(), context)?;
    let answer = context.asker.ask(&request, &parts)?;
    let Some(small) = answer.part().and_then(|part| part.network().cloned()) else {
        return context.show(answer);
    };
    ensure!(
        small.ports().len() > 0,
        "there are no ports, so nothing would be left: add some with --in, --out or --port"
    );
    save(&small, answer.model(), &args.output, format, context)
}
