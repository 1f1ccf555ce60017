//! Checks that no released public item has changed, by compiling the released code against today's crates.
//!
//! Each released crate's source, tests, examples and benches become targets of one package. A released crate thus
//! serves as a program that uses the crates below it. `unused.rs` names the items that none of them uses.

mod manual;

use std::fmt::Write as _;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::tools::{self, cargo, root, target};

/// A commit whose public items must keep working.
struct Release {
    commit: &'static str,
    /// The starts of the paths that are no program written against the public items.
    left_out: &'static [&'static str],
}

/// These tests run the binary, and use no library.
const BINARY_TESTS: &str = "crates/portflow-cli/tests/";

const RELEASES: [Release; 2] = [
    Release { commit: "7a87d2f", left_out: &[BINARY_TESTS] },
    Release {
        commit: "eb80c4b",
        left_out: &[
            BINARY_TESTS,
            // It only calls the library beside it, which is compiled.
            "crates/portflow-cli/src/main.rs",
            // It needs Python.
            "crates/portflow-python/",
            // These use hidden items, which are no promise. Their tests and examples are compiled.
            "crates/portflow/src/",
            "crates/portflow-engine/src/",
            "crates/portflow-io/src/",
        ],
    },
];

pub fn run() -> Result<()> {
    RELEASES.iter().try_for_each(check)
}

fn check(Release { commit, left_out }: &Release) -> Result<()> {
    let folder = target().join("released").join(commit);
    let mut files = unpack(commit, &folder)?;
    files.retain(|file| !left_out.iter().any(|start| file.starts_with(start)));
    let manifest = manifest(&fs::read_to_string(folder.join("old/Cargo.toml"))?, &files)?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("unused.rs"), include_str!("unused.rs"))?;
    // The same versions of outside crates, so that what was built already serves.
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut check = cargo();
    check.args(["check", "--quiet", "--keep-going", "--all-targets", "--manifest-path"]);
    check.arg(folder.join("Cargo.toml")).arg("--target-dir").arg(target());
    tools::run(&mut check)
        .with_context(|| format!("code written for {commit} no longer compiles"))?;
    let commands = manual::check(&folder.join("old"))?;
    println!(
        "Code written for {commit} still compiles, and the {commands} commands of its manual work."
    );
    Ok(())
}

/// Puts the released files in `folder/old`, and lists them.
fn unpack(commit: &str, folder: &Path) -> Result<Vec<String>> {
    let (old, archive) = (folder.join("old"), folder.join("old.tar"));
    fs::create_dir_all(&old)?;
    let mut git = Command::new("git");
    tools::run(git.current_dir(root()).args(["archive", commit, "--output"]).arg(&archive))
        .with_context(|| format!("this needs the commit {commit}: try `git fetch --unshallow`"))?;
    let mut tar = Command::new("tar");
    tools::run(tar.arg("-xf").arg(&archive).arg("-C").arg(&old))?;
    let listing = Command::new("tar").arg("-tf").arg(&archive).output()?.stdout;
    Ok(String::from_utf8(listing)?.lines().map(str::to_owned).collect())
}

/// The table of the manifest that a file needs, if it is the root of a target.
fn target_table(file: &str) -> Option<&'static str> {
    let steps: Vec<&str> = file.strip_suffix(".rs")?.split('/').collect();
    match steps[..] {
        ["crates", _, "tests", _] | ["crates", _, "tests", _, "main"] => Some("[[test]]"),
        ["crates", _, "src", "lib"] => Some("[[example]]\ncrate-type = [\"lib\"]"),
        ["crates", _, "examples" | "benches", _] | [.., "src", "main"] => Some("[[example]]"),
        _ => None,
    }
}

/// A package that depends on all that the released workspace did, with today's crates for its own.
fn manifest(released: &str, files: &[String]) -> Result<String> {
    let table = |heading: &str| {
        let (_, rest) = released.split_once(heading).context("the released manifest is misread")?;
        Ok::<_, anyhow::Error>(rest.split("\n[").next().unwrap_or(rest))
    };
    let today = format!("path = \"{}/crates/", root().display()).replace('\\', "/");
    let dependencies = table("[workspace.dependencies]")?.replace("path = \"crates/", &today);
    let profile = table("[profile.dev]")?;
    let mut manifest = format!(
        "[package]\nname = \"released\"\nedition = \"2024\"\n[workspace]\n[lib]\npath = \"unused.rs\"\n\
         [features]\ndefault = [\"cost\", \"serde\"]\ncost = []\nserde = []\n\
         [lints.rust]\nwarnings = \"allow\"\n[profile.dev]{profile}\n[dependencies]{dependencies}\n"
    );
    for (file, table) in files.iter().filter_map(|file| Some((file, target_table(file)?))) {
        let name = file.replace(['/', '-', '.'], "_");
        writeln!(manifest, "{table}\nname = \"{name}\"\npath = \"old/{file}\"")?;
    }
    Ok(manifest)
}
