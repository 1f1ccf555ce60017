//! The `portflow` command.

mod answer;
mod arcs;
mod commands;
mod console;
mod failure;
mod input;
mod json;
mod options;

use std::process::ExitCode;

use clap::Parser;
use portflow::Solver;

use commands::Command;
use console::Console;
use options::GlobalOptions;

/// A type system for flow networks: the exact range of net flow through every set of ports.
#[derive(Debug, Parser)]
#[command(name = "portflow", version, max_term_width = 120, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalOptions,
}

const AFTER_HELP: &str = "\
Example:
  portflow type fixtures/valley.json

Exit status: 0 done or yes; 1 a proven no; 2 bad input, bad usage or a limit.

This is a transport model. It ignores voltage angles, gas pressure and congestion, so for power, gas and road networks \
its answers are outer bounds.";

/// How a command that ran to its end came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    Yes,
    No,
}

impl From<bool> for Status {
    fn from(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

/// What every command works with.
struct Context {
    solver: Solver,
    console: Console,
    json: bool,
}

fn main() -> ExitCode {
    let Cli { command, global } = Cli::parse();
    let solver = global.solver();
    let console = Console::start(&global, solver.progress());
    let context = Context { solver, console, json: global.json };
    let result = global.start_threads().and_then(|()| command.run(&context));
    context.console.end_progress();
    match result {
        Ok(Status::Yes) => ExitCode::SUCCESS,
        Ok(Status::No) => ExitCode::from(1),
        Err(error) => {
            context.console.error(&failure::explain(&error));
            ExitCode::from(2)
        }
    }
}
