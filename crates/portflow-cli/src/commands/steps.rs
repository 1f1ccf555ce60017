//! The flags that give a question its steps of time.

use std::path::PathBuf;

use portflow_ask::request::{Steps, Table};

#[derive(Debug, clap::Args)]
pub(super) struct StepFlags {
    /// Take a step for each row of a table of hours, demands and capacities; may be repeated
    #[arg(long, value_name = "FILE")]
    series: Vec<PathBuf>,
    /// Take a step for each snapshot of a PyPSA folder
    #[arg(long, conflicts_with_all = ["series", "snapshot"])]
    snapshots: bool,
}

impl StepFlags {
    pub(super) fn steps(&self) -> Steps {
        steps(&self.series, self.snapshots)
    }
}

pub(super) fn tables(paths: &[PathBuf]) -> Vec<Table> {
    paths.iter().cloned().map(Table::File).collect()
}

pub(super) fn steps(series: &[PathBuf], snapshots: bool) -> Steps {
    Steps::default().series(tables(series)).snapshots(snapshots)
}
