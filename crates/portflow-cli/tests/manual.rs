//! Runs every command that the manual and the help show, and checks what it prints.
//!
//! In a `console` block, each line that starts with `$ ` is run, and the lines below it are its output. `cat` of a file
//! that does not exist yet creates it. `UPDATE_MANUAL=1` rewrites the output instead of checking it.
#![cfg(unix)]

mod common;

use std::fs;

use common::{Scratch, root};

/// Needs GNU parallel, so only CI runs it.
const PARALLEL: &str = "docs/parallel.md";

fn run(scratch: &Scratch, command: &str, shown: &str) -> String {
    if let Some(file) = command.strip_prefix("cat ").filter(|file| !scratch.path(file).exists()) {
        scratch.write(file, shown);
    }
    let command = command.replace("cargo run --release --bin portflow --", "portflow");
    String::from_utf8(scratch.shell(&format!("exec 2>&1; {command}")).stdout).unwrap()
}

/// Checks one page, and gives the number of its commands.
fn check(page: &str) -> usize {
    let (scratch, path) = (Scratch::new(), root().join(page));
    let text = fs::read_to_string(&path).unwrap();
    let (mut lines, mut fresh, mut in_console, mut commands) =
        (text.lines().peekable(), String::new(), false, 0);
    while let Some(line) = lines.next() {
        fresh += &format!("{line}\n");
        in_console = line == "```console" || (in_console && line != "```");
        if let Some(command) = line.strip_prefix("$ ").filter(|_| in_console) {
            let output = std::iter::from_fn(|| {
                lines.next_if(|line| !line.starts_with("$ ") && *line != "```")
            });
            fresh += &run(
                &scratch,
                command,
                &output.map(|line| format!("{line}\n")).collect::<String>(),
            );
            commands += 1;
        }
    }
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        fs::write(&path, &fresh).unwrap();
    } else {
        let difference = text.lines().zip(fresh.lines()).find(|(shown, printed)| shown != printed);
        assert!(text == fresh, "{page} is out of date (shown, printed): {difference:?}");
    }
    commands
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let pages = docs.chain(["README.md", "crates/portflow-cli/README.md"].map(String::from));
    let commands: usize = pages
        .filter(|page| page.ends_with(".md") && page != PARALLEL)
        .map(|page| check(&page))
        .sum();
    assert!(commands > 30, "{commands}");
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_parallel_how_to_works() {
    assert!(check(PARALLEL) >= 3);
}

#[test]
fn every_command_has_an_example_that_runs() {
    let scratch = Scratch::new();
    let help = |command: &str| {
        String::from_utf8(scratch.shell(&format!("portflow {command} --help")).stdout).unwrap()
    };
    let overview = help("");
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    for command in commands.filter(|command| *command != "help").chain([""]) {
        let help = help(command);
        let examples: Vec<&str> =
            help.lines().filter(|line| line.starts_with("  portflow ")).collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            assert!(matches!(scratch.shell(example).status.code(), Some(0 | 1)), "{example}");
        }
    }
}
