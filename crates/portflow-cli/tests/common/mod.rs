//! Running the real binary in a scratch folder that has a copy of the fixtures.
#![allow(dead_code, unreachable_pub)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_portflow");

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { fs::copy(from, to).map(drop).unwrap() }
    }
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        copy(&root().join("fixtures"), &folder.path().join("fixtures"));
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a shell command in which `portflow` is the binary under test.
    pub fn shell(&self, script: &str) -> Output {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("sh");
        command
            .args(["-c", script])
            .current_dir(&self.0)
            .env("PATH", path)
            .env("HOME", self.0.path());
        command.env_remove("CLICOLOR_FORCE").output().unwrap()
    }

    /// The exit code and the JSON result.
    pub fn json(&self, arguments: &str) -> (i32, Value) {
        let output = self.shell(&format!("portflow {arguments} --json"));
        let json = serde_json::from_slice(&output.stdout);
        let json = json
            .unwrap_or_else(|_| panic!("{arguments}: {}", String::from_utf8_lossy(&output.stderr)));
        (output.status.code().unwrap(), json)
    }

    /// The commands with all that they print and their exit codes, for a snapshot.
    pub fn transcript(&self, commands: &[&str]) -> String {
        let run = |arguments: &&str| {
            let output = self.shell(&format!("portflow -q {arguments} 2>&1"));
            let (text, code) =
                (String::from_utf8_lossy(&output.stdout), output.status.code().unwrap());
            format!("$ portflow {arguments}\n{text}[exit {code}]\n")
        };
        commands.iter().map(run).collect::<Vec<_>>().join("\n")
    }
}
