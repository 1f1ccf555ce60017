//! The `portflow` command as a function, for a program that ships it.

mod answer;
mod arcs;
mod commands;
mod console;
mod escaping;
mod failure;
mod input;
mod interrupt;
mod options;
mod output;
mod page;
mod terminal;
mod timings;

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use portflow_ask::{Asker, Kind, Status};

use commands::Command;
use console::Console;
use options::{GlobalOptions, Usage};
use terminal::Terminal;
use timings::Stopwatch;

/// A type system for flow networks: the exact range of net flow through every set of ports.
#[derive(Debug, Parser)]
#[command(name = "portflow", bin_name = "portflow", version, max_term_width = 120, after_help = AFTER_HELP)]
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

Unless a flag says otherwise, this is a transport model: flow obeys only bounds and balance. Each answer says what that \
left out, such as voltage angles, gas pressure or congestion.";

/// The exit status of bad input, bad usage or a limit.
const REFUSED: u8 = 2;

/// What every command works with.
struct Context {
    asker: Asker,
    terminal: Arc<Terminal>,
    json: bool,
    usage: Usage,
    /// Whether `--timings` was given, and they have not been printed yet.
    owes_timings: AtomicBool,
    /// Whether `-o -` has taken standard output.
    has_piped_file: AtomicBool,
}

impl Context {
    fn new(global: &GlobalOptions, matches: &ArgMatches) -> Self {
        let solver = global.solver();
        let console = Console::start(global, solver.progress());
        let terminal = Arc::new(Terminal { console, stopwatch: Stopwatch::start() });
        Self {
            asker: Asker::new(solver).front(terminal.clone()),
            terminal,
            json: global.json,
            usage: Usage::new(matches),
            owes_timings: global.timings.into(),
            has_piped_file: false.into(),
        }
    }

    fn console(&self) -> &Console {
        &self.terminal.console
    }

    /// Refuses to write files of this kind if that would lose one that was read, or that a flag names.
    fn keep_inputs<'a>(
        &self,
        outputs: impl IntoIterator<Item = &'a Path>,
        kind: Kind,
    ) -> anyhow::Result<()> {
        let mut originals = self.asker.originals();
        self.usage.named_files().iter().for_each(|file| originals.guard(file));
        let checked = outputs.into_iter().try_for_each(|path| originals.check(path, kind));
        checked.map_err(|error| anyhow::anyhow!("{error}; give -o another name"))
    }
}

/// Runs the command, and gives its exit status: 0 for done or yes, 1 for a proven no, and 2 for bad input, bad usage or a
/// limit. The first argument is the program's name.
///
/// It is meant to be all that a process does: it prints, and sets the process's logger, thread pool and signal handlers.
///
/// ```
/// assert_eq!(portflow_cli::run(["portflow", "flow", "no such file"]), 2);
/// ```
pub fn run(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    let parsed = Cli::command().try_get_matches_from(arguments);
    match parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches))) {
        Ok((Cli { command, global }, matches)) => {
            let context = Context::new(&global, &matches);
            conclude(global.start_threads().and_then(|()| command.run(&context)), &context)
        }
        Err(error) => {
            // Help that nobody reads to its end is no failure.
            _ = error.print();
            if error.use_stderr() { REFUSED } else { 0 }
        }
    }
}

fn conclude(result: anyhow::Result<Status>, context: &Context) -> u8 {
    context.console().end_progress();
    let is_piped = context.has_piped_file.load(Ordering::Relaxed);
    let status = match result {
        Ok(status) => status,
        Err(error) if is_piped && error.downcast_ref().is_some_and(output::is_closed_pipe) => {
            Status::Yes
        }
        Err(error) => {
            context.console().error(&failure::explain(&error, &context.usage));
            return REFUSED;
        }
    };
    if context.owes_timings.load(Ordering::Relaxed) {
        let [read, solve] = context.terminal.stopwatch.seconds();
        context.console().error(&format!("timings: read {read:.3} s, solve {solve:.3} s"));
    }
    u8::from(status != Status::Yes)
}
