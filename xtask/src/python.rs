//! Builds the Python package, and runs its tests and linters.

use anyhow::Result;

pub fn run() -> Result<()> {
    anyhow::bail!("this task is not built yet")
}
