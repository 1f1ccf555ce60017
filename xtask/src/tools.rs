//! The workspace's folders, and the outside programs that tasks run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

/// Runs a command to its end. Its output goes to standard error, which keeps the tables on standard output clean.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.stdout(io::stderr()).status();
    let status = status.with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed with {status}");
    Ok(())
}

/// Whether a command exists and succeeds. Its output is discarded.
pub fn succeeds(command: &mut Command) -> bool {
    let quiet = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    quiet.status().is_ok_and(|status| status.success())
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let parse = || Ok::<_, anyhow::Error>(serde_json::from_slice(&fs::read(path)?)?);
    parse().with_context(|| format!("cannot read {}", path.display()))
}

/// The `portflow` binary in xtask's own profile. That is release under `cargo xtask`, and dev in CI.
pub fn portflow() -> PathBuf {
    target().join(if cfg!(debug_assertions) { "debug/portflow" } else { "release/portflow" })
}

/// Builds that binary, and gives its path.
pub fn build_portflow() -> Result<PathBuf> {
    // These selections have the features that xtask was built with, so no dependency is built twice.
    let selection: &[&str] = match cfg!(debug_assertions) {
        true => &["--workspace", "--test", "manual"],
        false => &["--release", "--package", "portflow-cli", "--package", "xtask"],
    };
    run(cargo().args(["build", "--quiet", "--bin", "portflow"]).args(selection))?;
    Ok(portflow())
}

/// Installs Debian packages if this is root, and otherwise says what to install.
pub fn apt_install(packages: &[&str]) -> Result<()> {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    ensure!(
        is_root && succeeds(Command::new("apt-get").arg("--version")),
        "install this and try again (on Debian): sudo apt-get install {}",
        packages.join(" ")
    );
    run(Command::new("apt-get").args(["update", "-q"]))?;
    run(Command::new("apt-get").args(["install", "-qy", "--no-install-recommends"]).args(packages))
}

/// The interpreter of the tasks' virtual environment, which may not exist yet.
pub fn python() -> Command {
    Command::new(target().join("venv/bin/python"))
}

pub fn has_python_module(module: &str) -> bool {
    succeeds(python().args(["-c", &format!("import {module}")]))
}

/// Makes the virtual environment if need be, and installs `requirement` unless `module` can be imported already.
pub fn pip_install(module: &str, requirement: &str) -> Result<()> {
    if !has_python_module("pip") {
        if !succeeds(Command::new("python3").args(["-c", "import ensurepip"])) {
            apt_install(&["python3-venv"])?;
        }
        let arguments = ["-m", "venv", "--system-site-packages"];
        run(Command::new("python3").args(arguments).arg(target().join("venv")))?;
    }
    if !has_python_module(module) {
        run(python().args(["-m", "pip", "install", "--quiet", requirement]))?;
    }
    Ok(())
}
