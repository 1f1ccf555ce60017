//! Checks the `portflow` binary against results that an independent solver computed.

mod answer;
mod cases;
mod proof;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use crate::tools;
use answer::Answer;
use cases::Case;
pub use proof::input_ports;

const ENGINES: [&str; 4] = ["auto", "flows", "tables", "paper"];

/// The bytes of tables that a forced engine may use on a real network. More would take it minutes.
const TABLE_BYTES: usize = 8 << 20;

pub fn run(dir: &Path, binary: Option<&Path>) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let cases = cases::read(dir, scratch.path())?;
    let binary =
        binary.map_or_else(tools::build_portflow, |path| Ok(std::path::absolute(path)?))?;
    let outcomes: Vec<Result<Vec<&str>>> =
        cases.par_iter().map(|case| check(&binary, dir, case)).collect();
    for (case, outcome) in cases.iter().zip(&outcomes) {
        match outcome {
            Ok(engines) => println!("ok      {} [{}]", case.name, engines.join(", ")),
            Err(error) => println!("FAILED  {}: {error:#}", case.name),
        }
    }
    let failed = outcomes.iter().filter(|outcome| outcome.is_err()).count();
    println!("{} passed, {failed} failed", cases.len() - failed);
    drop(scratch);
    // An error would print another line after the count.
    std::process::exit(i32::from(failed > 0))
}

/// Runs a case on every engine, and gives those that apply.
fn check(binary: &Path, dir: &Path, case: &Case) -> Result<Vec<&'static str>> {
    let network = proof::read(dir, &case.arguments)?;
    let commands: &[&str] = if case.command == "flow" { &["flow"] } else { &["type", "flow"] };
    let applies = |engine| {
        for &command in commands {
            let Some(answer) = ask(binary, dir, case, command, engine)? else { return Ok(false) };
            let verdict = answer.matches(&case.expected, command == "type");
            let verdict = verdict.and_then(|()| proof::check(&network, &answer, command == "flow"));
            verdict.with_context(|| format!("`{command}`"))?;
        }
        Ok::<_, anyhow::Error>(true)
    };
    let mut engines = Vec::new();
    for engine in ENGINES {
        engines.extend(applies(engine).with_context(|| format!("on {engine}"))?.then_some(engine));
    }
    Ok(engines)
}

/// The binary's answer, or `None` where a forced engine says that a real network is too wide or not planar.
fn ask(
    binary: &Path,
    dir: &Path,
    case: &Case,
    command: &str,
    engine: &str,
) -> Result<Option<Answer>> {
    let mut process = Command::new(binary);
    process
        .current_dir(dir)
        .arg(command)
        .args(&case.arguments)
        .args(["--json", "--engine", engine]);
    let may_refuse = case.is_real && matches!(engine, "tables" | "paper");
    if may_refuse {
        process.args(["--max-memory", &TABLE_BYTES.to_string()]);
    }
    let output = process.output()?;
    let notes = String::from_utf8_lossy(&output.stderr);
    let is_refusal =
        notes.contains("--max-memory") || (engine == "paper" && notes.contains("planar"));
    if may_refuse && is_refusal && output.status.code() == Some(2) {
        return Ok(None);
    }
    let code = i32::from(!case.expected.feasible);
    ensure!(
        output.status.code() == Some(code),
        "{} instead of {code}: {}",
        output.status,
        notes.trim()
    );
    Ok(Some(serde_json::from_slice(&output.stdout).context("its output is not the expected JSON")?))
}
