//! Checks that no released public item has changed.

use anyhow::Result;

pub fn run() -> Result<()> {
    anyhow::bail!("this task is not built yet")
}
