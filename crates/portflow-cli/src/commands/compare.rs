//! `portflow compare`.

use std::path::PathBuf;
use std::slice;
use std::time::Duration;

use anyhow::Result;
use portflow_ask::request::{Compare, Seconds};

use crate::answer::OutputArgs;
use crate::input::ReadFlags;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The part in place: a network, a saved typing or a contract
    old: PathBuf,
    /// Its replacement
    new: PathBuf,
    /// Decide strong subtyping: NEW may route flow in any way that it can
    #[arg(long)]
    demonic: bool,
    /// Past 24 connected ports, or with --physics, give up as undecided after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    #[command(flatten)]
    losses: super::shared::SurviveFlags,
    /// Round the result's numbers to this many decimals [default: exact]
    #[arg(long, value_name = "N")]
    decimals: Option<u8>,
    /// Do not shorten a long witness
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    read: ReadFlags,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit =
        seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    limit.ok_or("write a positive number of seconds")
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let compare = Compare::default()
        .physics(args.model.physics)
        .survive(args.losses.survive)
        .reliable(args.losses.reliable.arcs.clone())
        .demonic(args.demonic)
        .time_limit(Seconds::from(args.time_limit));
    let files = [&args.old, &args.new].map(slice::from_ref);
    context.answer_about(compare, &files, &args.read, &OutputArgs::printed(args.all, args.decimals))
}
