//! Serving demand under outages, and cut trees.

use anyhow::Result;

use crate::bench::Options;
use crate::bench::report::Report;

pub fn run(_: &Options, _: &mut Report) -> Result<()> {
    anyhow::bail!("this section is not built yet")
}
