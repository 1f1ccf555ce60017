//! Tasks for portflow's developers. Run `cargo xtask --help`.

mod bench;
mod family;
mod peers;
mod tools;

use std::path::PathBuf;

use clap::Parser;

/// Tasks for portflow's developers.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Times portflow beside its peers, and prints Markdown tables.
    Bench(bench::Options),
    /// Installs and builds the peers of the benchmark.
    Peers,
    /// Serves as one of portflow's entrants in the benchmark.
    #[command(hide = true)]
    Worker { job: String },
    /// Serves as the petgraph peer.
    #[command(hide = true)]
    Petgraph { problem: PathBuf },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Peers => peers::set_up(),
        Task::Worker { job } => bench::serve(&serde_json::from_str(&job)?),
        Task::Petgraph { problem } => peers::serve_petgraph(&problem),
    }
}
