//! The flags that give a question its steps of time.

use std::path::PathBuf;

use portflow_ask::request::{Steps, Table};

use crate::Context;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;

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

/// The steps that the flags give, or else a sheet of them in the network's workbook, unless a flag asks of one step.
pub(super) fn or_sheet(
    steps: Steps,
    input: &NetworkArgs,
    output: &OutputArgs,
    context: &Context,
) -> Steps {
    const OF_ONE_STEP: &str = "sheet snapshot assignments demands paths measures max curve ranges";
    let is_free = !steps.are_given()
        && !output.is_map()
        && OF_ONE_STEP.split(' ').all(|flag| context.usage.count(flag) == 0);
    match input.workbook().filter(|book| is_free && context.asker.has_sheet_of_steps(book)) {
        Some(book) => steps.series(tables(&[book.to_owned()])),
        None => steps,
    }
}

pub(super) fn tables(paths: &[PathBuf]) -> Vec<Table> {
    paths.iter().cloned().map(Table::File).collect()
}

pub(super) fn steps(series: &[PathBuf], snapshots: bool) -> Steps {
    Steps::default().series(tables(series)).snapshots(snapshots)
}
