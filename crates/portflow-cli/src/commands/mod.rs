//! The commands, one in each file. Each spells a request of `portflow-ask` from its flags.

macro_rules! example {
    ($($line:literal),+) => {
        concat!("Example:", $("\n  portflow ", $line),+)
    };
}

mod build;
mod check;
mod compare;
mod compose;
mod convert;
mod cost;
mod cuts;
mod flow;
mod outages;
mod plan;
mod reduce;
mod report;
mod risk;
mod route;
mod screen;
mod security;
mod serve;
mod shared;
mod split;
mod steps;
mod types;

use anyhow::Result;
use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;

use crate::{Cli, Context, Status, output};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// The principal typing: the exact range of net flow through every set of ports
    #[command(after_help = example!("type fixtures/valley.json", "type fixtures/pipes.csv --survive 1", "type fixtures/valley.json --port bridge -o valley.pft"))]
    Type(types::Args),
    /// The least and greatest flow, with a flow on every arc and the cut that proves it
    #[command(after_help = example!("flow fixtures/valley.json --at mill=50"))]
    Flow(flow::Args),
    /// What would run, and its cost, without running it
    #[command(after_help = example!("plan fixtures/valley.json --engine paper"))]
    Plan(plan::Args),
    /// Can the network carry these values? Ports left out are free
    #[command(after_help = example!("check fixtures/valley.json wind=0 town=85 mill=30"))]
    Check(check::Args),
    /// One network for each part; each cut arc becomes two ports of one name
    #[command(after_help = example!("split fixtures/valley.json --by area -o parts"))]
    Split(split::Args),
    /// The typing of an assembly of networks and saved typings; ports of one name bind
    #[command(after_help = example!("compose parts/hills.json parts/plain.json", "compose a=valley.pft b=valley.pft --bind a.town=b.wind"))]
    Compose(compose::Args),
    /// Can NEW replace OLD? Ports match by name
    #[command(after_help = example!("compare fixtures/paper/n3.csv fixtures/paper/n2.csv --demonic"))]
    Compare(compare::Args),
    Outages(outages::Args),
    Screen(screen::Args),
    Serve(serve::Args),
    Cost(cost::Args),
    Risk(risk::Args),
    Route(route::Args),
    Build(build::Args),
    Cuts(cuts::Args),
    /// A small network with the same typing
    #[command(after_help = example!("reduce fixtures/valley.json -o small.csv"))]
    Reduce(reduce::Args),
    /// The same network in another format
    #[command(after_help = example!("convert fixtures/valley.json -o valley.graphml"))]
    Convert(convert::Args),
    /// One self-contained HTML page, or just the picture
    ///
    /// The commands flow, serve, cost, route, screen, risk, build and `type --facets` draw their own answers: give them
    /// `-o FILE.html` or `-o FILE.svg`, and --title if you like.
    #[command(after_help = example!("report fixtures/valley.json -o valley.html", "report fixtures/county.json --show prices -o prices.svg", "risk fixtures/island.json --title Island -o risk.html"))]
    Report(report::Args),
    /// A completion script for a shell
    #[command(after_help = example!("completions bash > portflow.bash"))]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        match self {
            Self::Type(args) => types::run(&args, context),
            Self::Flow(args) => flow::run(&args, context),
            Self::Plan(args) => plan::run(&args, context),
            Self::Check(args) => check::run(&args, context),
            Self::Split(args) => split::run(&args, context),
            Self::Compose(args) => compose::run(&args, context),
            Self::Compare(args) => compare::run(&args, context),
            Self::Outages(args) => outages::run(&args, context),
            Self::Screen(args) => screen::run(&args, context),
            Self::Serve(args) => serve::run(&args, context),
            Self::Cost(args) => cost::run(&args, context),
            Self::Risk(args) => risk::run(&args, context),
            Self::Route(args) => route::run(&args, context),
            Self::Build(args) => build::run(&args, context),
            Self::Cuts(args) => cuts::run(&args, context),
            Self::Reduce(args) => reduce::run(&args, context),
            Self::Convert(args) => convert::run(&args, context),
            Self::Report(args) => report::run(&args, context),
            Self::Completions { shell } => {
                // The generator panics on a closed pipe, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "portflow", &mut script);
                output::print(context, |output| Ok(output.write_all(&script)?))?;
                Ok(Status::Yes)
            }
        }
    }
}
