//! Runs the commands of the released manual on today's binary. Text for people may change; flags and JSON fields may not.

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::tools;

const PAGES: [&str; 3] = ["docs/commands.md", "docs/formats.md", "docs/tutorial.md"];

/// The exit status of a command that was refused.
const REFUSED: i32 = 2;

/// `released` is the folder of the released files. Gives the number of commands that ran.
pub fn check(released: &Path) -> Result<usize> {
    tools::build_portflow()?;
    let mut commands = 0;
    for page in PAGES {
        let scratch = tempfile::tempdir()?;
        tools::run(
            Command::new("cp").arg("-R").arg(released.join("fixtures")).arg(scratch.path()),
        )?;
        for (command, shown) in examples(&fs::read_to_string(released.join(page))?) {
            let created = command.strip_prefix("cat ").map(|file| scratch.path().join(file));
            if let Some(file) = created.filter(|file| !file.exists()) {
                fs::write(file, shown)?;
                continue;
            }
            check_example(scratch.path(), &command, &shown)?;
            commands += 1;
        }
    }
    check_flags(released)?;
    Ok(commands)
}

/// Each command in a `console` block, with the output shown for it.
fn examples(page: &str) -> Vec<(String, String)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let mut examples: Vec<(String, String)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => examples.push((command.to_owned(), String::new())),
            (None, Some((_, shown))) => *shown += &format!("{line}\n"),
            (None, None) => {}
        }
    }
    examples
}

fn shell(folder: &Path, command: &str) -> Result<Output> {
    let usual = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(
        tools::portflow().parent().map(Path::to_owned).into_iter().chain(env::split_paths(&usual)),
    )?;
    Ok(Command::new("sh").args(["-c", command]).current_dir(folder).env("PATH", path).output()?)
}

fn check_example(folder: &Path, command: &str, shown: &str) -> Result<()> {
    let output = shell(folder, command)?;
    let is_refused = output.status.code().is_none_or(|code| code >= REFUSED);
    let notes = String::from_utf8_lossy(&output.stderr);
    ensure!(!is_refused || shown.contains("error"), "`{command}` is now refused: {notes}");
    let json = shown.find('{').and_then(|start| serde_json::from_str(&shown[start..]).ok());
    if let Some(old) = json {
        let new: Value = serde_json::from_slice(&output.stdout)?;
        ensure!(is_kept(&old, &new), "`{command}` printed {old}, and now prints {new}");
    }
    Ok(())
}

/// Whether `new` is `old` but for added fields.
fn is_kept(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| is_kept(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_kept(old, new))
        }
        _ => old == new,
    }
}

/// Every flag that the released reference names is in today's help.
fn check_flags(released: &Path) -> Result<()> {
    let reference = fs::read_to_string(released.join(PAGES[0]))?;
    let mut help = Vec::new();
    for heading in reference.lines().filter_map(|line| line.strip_prefix("## ")) {
        if heading.chars().all(|letter| letter.is_ascii_lowercase()) {
            help.extend(shell(released, &format!("portflow {heading} --help"))?.stdout);
        }
    }
    let help = String::from_utf8(help)?;
    let lost = flags(&reference).find(|&flag| flags(&help).all(|known| known != flag));
    ensure!(lost.is_none(), "no command takes {} any more", lost.unwrap_or_default());
    Ok(())
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    words.filter(|word| {
        word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic))
    })
}
