//! `portflow cuts`.

use anyhow::Result;

use crate::{Context, Status};

/// Not built yet
#[derive(Debug, clap::Args)]
#[command(after_help = example!("cuts fixtures/valley.json"))]
pub(crate) struct Args {}

pub(super) fn run(_: &Args, _: &Context) -> Result<Status> {
    anyhow::bail!("`cuts` is not built yet")
}
