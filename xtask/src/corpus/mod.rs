//! Checks the `portflow` binary against results that an independent solver computed.

mod answer;
mod cases;
mod expectation;
mod proof;
mod published;
mod roads;

use std::path::{Path, PathBuf};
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

#[derive(clap::Args)]
pub struct Options {
    dir: PathBuf,
    /// Run only the cases whose names hold one of these, such as `files:` or `case118`.
    filters: Vec<String>,
    /// The binary to check [default: a release build of this workspace].
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let (dir, scratch) = (self.dir.as_path(), tempfile::tempdir()?);
        let mut cases = cases::read(dir, scratch.path())?;
        let mut expectations = expectation::read(dir, scratch.path())?;
        expectations.extend(published::read(dir, scratch.path())?);
        cases.retain(|case| self.wants(&case.name));
        expectations.retain(|(name, _)| self.wants(name));
        let roads =
            roads::NETWORKS.map(|name| (format!("traffic: the link loads of {name}"), name));
        let roads: Vec<_> = roads.into_iter().filter(|(title, _)| self.wants(title)).collect();
        ensure!(cases.len() + expectations.len() + roads.len() > 0, "no case's name holds that");
        let binary = self.binary.as_ref();
        let binary =
            binary.map_or_else(tools::build_portflow, |it| Ok(std::path::absolute(it)?))?;

        let proven = cases.par_iter().map(|case| {
            (&case.name, check(&binary, dir, case).map(|it| format!(" [{}]", it.join(", "))))
        });
        let compared = expectations
            .par_iter()
            .map(|(name, case)| (name, case.check(&binary, dir).map(|()| String::new())));
        let loaded = roads
            .par_iter()
            .map(|(title, name)| (title, roads::check(&binary, dir, name).map(|()| String::new())));
        let outcomes: Vec<(&String, Result<String>)> =
            proven.chain(compared).chain(loaded).collect();
        for (name, outcome) in &outcomes {
            match outcome {
                Ok(engines) => println!("ok      {name}{engines}"),
                Err(error) => println!("FAILED  {name}: {error:#}"),
            }
        }
        let failed = outcomes.iter().filter(|(_, outcome)| outcome.is_err()).count();
        println!("{} passed, {failed} failed", outcomes.len() - failed);
        drop(scratch);
        // An error would print another line after the count.
        std::process::exit(i32::from(failed > 0))
    }

    fn wants(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }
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
