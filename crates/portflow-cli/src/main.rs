//! The `portflow` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(portflow_cli::run(std::env::args_os()))
}
