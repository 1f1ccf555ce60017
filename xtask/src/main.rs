//! Tasks for portflow's developers. Run `cargo xtask --help`.

mod bench;
mod corpus;
mod family;
mod fixtures;
mod interop;
mod lint;
mod peers;
mod python;
mod released;
mod tools;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Tasks for portflow's developers.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Times portflow beside its peers, and prints Markdown tables.
    Bench(bench::Options),
    /// Installs and builds the peers of the benchmark.
    Peers,
    /// Checks the `portflow` binary against the expected results in DIR/cases.
    Corpus(corpus::Options),
    /// Regenerates fixtures/generated, or writes one generated network.
    Fixtures(fixtures::Options),
    /// Lints the peers' Python and C++, installing the linters if they are missing.
    Lint,
    /// Checks that NetworkX, igraph and LEMON read the files that portflow writes.
    Interop,
    /// Checks that no released public item has changed.
    Released,
    /// Builds the Python package, and runs its tests and linters.
    Python,
    /// Serves as one of portflow's entrants in the benchmark.
    #[command(hide = true)]
    Worker { job: String },
    /// Serves as the petgraph peer.
    #[command(hide = true)]
    Petgraph { problem: PathBuf },
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Peers => peers::set_up(),
        Task::Corpus(options) => options.run(),
        Task::Fixtures(options) => fixtures::run(&options),
        Task::Interop => interop::run(),
        Task::Released => released::run(),
        Task::Python => python::run(),
        Task::Lint => lint::run(),
        Task::Worker { job } => bench::serve(&job),
        Task::Petgraph { problem } => peers::serve_petgraph(&problem),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
