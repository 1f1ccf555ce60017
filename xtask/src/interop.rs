//! Checks that NetworkX, igraph and LEMON read the files that portflow writes.

use anyhow::Result;

pub fn run() -> Result<()> {
    anyhow::bail!("this task is not built yet")
}
