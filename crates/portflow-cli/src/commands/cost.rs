//! `portflow cost`.

use anyhow::Result;

use crate::{Context, Status};

/// Not built yet
#[derive(Debug, clap::Args)]
#[command(after_help = example!("cost fixtures/valley.json"))]
pub(crate) struct Args {}

pub(super) fn run(_: &Args, _: &Context) -> Result<Status> {
    anyhow::bail!("`cost` is not built yet")
}
