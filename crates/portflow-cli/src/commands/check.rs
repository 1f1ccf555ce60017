//! `portflow check`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use portflow_ask::request::{Check, Rows, Values};

use crate::answer::OutputArgs;
use crate::input::ReadFlags;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
#[command(override_usage = "portflow check [OPTIONS] <PART> [PORT=VALUE]...")]
pub(crate) struct Args {
    /// A network, a saved typing or a contract, then the values of ports or a GasLib .scn file
    #[arg(value_name = "PART", required = true)]
    arguments: Vec<String>,
    /// Check every row of a CSV file whose header names ports; an empty cell is free. A .scn file has a row for each scenario
    #[arg(long, value_name = "FILE")]
    assignments: Option<PathBuf>,
    /// Accept values that pass no type by more than this, such as those that balance only to rounding
    #[arg(long, value_name = "AMOUNT", default_value = "0", allow_negative_numbers = true)]
    tolerance: portflow::Amount,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    losses: super::shared::SurviveFlags,
    #[command(flatten)]
    security: super::security::TransferFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let is_file = |argument: &&String| *argument == "-" || Path::new(argument).exists();
    let (files, values) =
        args.arguments.split_at(1 + args.arguments[1..].iter().take_while(is_file).count());
    let mut files: Vec<PathBuf> = files.iter().map(PathBuf::from).collect();
    let may_nominate = files.len() > 1 && values.is_empty() && args.assignments.is_none();
    let is_nomination =
        |file: &mut PathBuf| file.to_string_lossy().trim_end_matches(".gz").ends_with(".scn");
    let check = Check::default()
        .survive(args.losses.survive)
        .reliable(args.losses.reliable.arcs.clone())
        .physics(args.model.physics)
        .security(args.security.security())
        .at(Values::spelt(values))
        .assignments(args.assignments.clone().map(Rows::File))
        .nomination(files.pop_if(|file| may_nominate && is_nomination(file)))
        .tolerance(args.tolerance.clone());
    context.answer_about(check, &[&files], &args.read, &args.output)
}
