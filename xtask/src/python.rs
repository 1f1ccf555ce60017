//! Builds the Python package, and runs its tests and linters.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::tools::{cargo, pip_install, python, root, run as run_command, target};

pub fn package() -> PathBuf {
    root().join("crates/portflow-python")
}

/// Runs in the package's folder, and builds in the workspace's.
fn in_package(mut command: Command) -> Command {
    command.current_dir(package()).env("CARGO_TARGET_DIR", target());
    command
}

fn module(arguments: &[&str]) -> Command {
    let mut command = in_package(python());
    command.arg("-m").args(arguments).env("PYTHONDONTWRITEBYTECODE", "1");
    command
}

/// Builds the wheel in a cargo profile, and installs it in the tasks' environment with all that its tests need.
pub fn install(profile: &str) -> Result<()> {
    pip_install("pip", "pip")?;
    run_command(&mut module(&[
        "pip",
        "install",
        "--quiet",
        "--requirement",
        "requirements-dev.txt",
    ]))?;
    let wheels = tempfile::tempdir()?;
    let mut build = in_package(Command::new(target().join("venv/bin/maturin")));
    build.args(["build", "--quiet", "--compression-method", "stored", "--profile", profile]);
    run_command(
        build.arg("--interpreter").arg(python().get_program()).arg("--out").arg(wheels.path()),
    )?;
    let wheel = fs::read_dir(&wheels)?.next().context("maturin wrote no wheel")??.path();
    run_command(module(&["pip", "install", "--quiet", "--force-reinstall", "--no-deps"]).arg(wheel))
}

pub fn run() -> Result<()> {
    run_command(in_package(cargo()).args(["fmt", "--check"]))?;
    install("dev")?;
    let mut clippy = in_package(cargo());
    run_command(
        clippy
            .args(["clippy", "--quiet", "--", "-D", "warnings"])
            .env("PYO3_PYTHON", python().get_program()),
    )?;
    let cache = format!("--cache-dir={}", target().join("mypy").display());
    let checks: [&[&str]; 4] = [
        &["ruff", "check", "--no-cache"],
        &["ruff", "format", "--check", "--no-cache"],
        &["mypy", &cache],
        &["pytest", "--quiet", "-p", "no:cacheprovider"],
    ];
    for check in checks {
        run_command(&mut module(check))?;
    }
    // Away from the sources, so that it reads the stubs that were installed.
    run_command(module(&["mypy.stubtest", "portflow._core"]).current_dir(target()))?;
    println!("The Python package is clean, and its tests pass.");
    Ok(())
}
