//! The benchmark. docs/benchmarks.md gives the method.

mod ours;
mod race;
mod report;
mod rival;
mod sections;
mod session;
mod shapes;
mod worker;
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use report::Report;
use sections::Section;
use worker::EngineName;
pub use worker::serve;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The folder that holds cases/bench.json and data/. Without it, only generated networks run.
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Runs only these sections.
    #[arg(long, value_delimiter = ',', value_name = "SECTION")]
    only: Vec<Section>,
    /// Runs only the workloads whose names contain this.
    filter: Option<String>,
    /// Changes the generated networks, and draws other ports on the real ones.
    #[arg(long)]
    seed: Option<u64>,
    /// Times portflow alone, in one round.
    #[arg(long)]
    no_peers: bool,
    /// Where engines are compared, runs only these.
    #[arg(long, value_delimiter = ',')]
    engine: Vec<EngineName>,
    /// Checks the harness: generated networks are a hundredth of the size, and there is one short round.
    #[arg(long)]
    quick: bool,
    /// How many interleaved rounds to run [default: 3].
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: Option<u32>,
    /// How long a turn lasts. Shorter work is repeated, and longer lists of subsets are sampled [default: 200].
    #[arg(long, value_name = "MILLISECONDS")]
    turn: Option<u32>,
    /// The longest wait for one turn.
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    timeout: u32,
}

impl Options {
    fn rounds(&self) -> u32 {
        self.rounds.unwrap_or(if self.quick || self.no_peers { 1 } else { 3 })
    }

    fn turn_seconds(&self) -> f64 {
        f64::from(self.turn.unwrap_or(if self.quick { 20 } else { 200 })) / 1000.0
    }

    /// The size of a generated workload whose full size is `full`.
    fn size(&self, full: usize) -> usize {
        if self.quick { full / 100 } else { full }
    }

    fn selects(&self, workload: &str) -> bool {
        self.filter
            .as_ref()
            .is_none_or(|filter| workload.to_lowercase().contains(&filter.to_lowercase()))
    }
}

/// Runs the benchmark. A missed target is reported; a wrong answer is an error.
pub fn run(options: &Options) -> Result<()> {
    let mut report = Report::start(options);
    sections::run(options, &mut report)?;
    report.finish()
}
