//! Cases that give some fields of any command's JSON, or its exit status and a word of its notes.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use portflow::Amount;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::answer::Exact;
use crate::tools::read_json;

const FILES: [&str; 8] =
    ["files", "meanings", "costs", "planning", "physics", "security", "time", "traffic"];

/// An object whose values stay as they were written, so that no number passes through a float.
type Fields = BTreeMap<String, Box<RawValue>>;

#[derive(Deserialize)]
pub struct Expectation {
    /// What is wrong or hard, for a case whose arguments do not tell it from the others.
    about: Option<String>,
    args: Vec<String>,
    /// A network that goes after the command, as a file.
    network: Option<Box<RawValue>>,
    /// The share by which numbers may differ, if they come from a floating-point solver.
    within: Option<Exact>,
    expect: Fields,
}

/// Every case, with its name. Networks that are given inline are written to `scratch`.
pub fn read(dir: &Path, scratch: &Path) -> Result<Vec<(String, Expectation)>> {
    let mut cases = Vec::new();
    for file in FILES {
        for mut case in read_json::<Vec<Expectation>>(&dir.join(format!("cases/{file}.json")))? {
            ensure!(!case.args.is_empty(), "a row of {file}.json has no command");
            let name = format!("{file}: {}", case.about.take().unwrap_or(case.args.join(" ")));
            if let Some(network) = &case.network {
                let path = scratch.join(format!("{file}-{}.json", cases.len()));
                std::fs::write(&path, network.get())?;
                case.args.insert(1, path.display().to_string());
            }
            cases.push((name, case));
        }
    }
    Ok(cases)
}

impl Expectation {
    pub fn check(&self, binary: &Path, dir: &Path) -> Result<()> {
        let output =
            Command::new(binary).current_dir(dir).args(&self.args).arg("--json").output()?;
        let notes = String::from_utf8_lossy(&output.stderr);
        let ended = || format!("{}: {}", output.status, notes.trim());
        let mut expected = self.expect.clone();
        if let Some(word) = expected.remove("stderr") {
            let word: String = serde_json::from_str(word.get())?;
            ensure!(notes.contains(&word), "nothing says `{word}`; {}", ended());
        }
        let stated = expected.remove("exit").map(|code| code.get().parse()).transpose()?;
        let printed = || serde_json::from_slice::<Fields>(&output.stdout).with_context(ended);
        let code = stated.map_or_else(|| printed().map(|it| i32::from(is_no(&it))), Ok)?;
        ensure!(output.status.code() == Some(code), "not exit status {code} but {}", ended());
        if expected.is_empty() {
            return Ok(());
        }
        fields_match(&printed()?, &expected, self.within.as_ref().map_or(&Amount::ZERO, |it| &it.0))
    }
}

fn amount(value: &RawValue) -> Option<Amount> {
    value.get().trim_matches('"').parse().ok()
}

/// Whether an answer is a proven no, which exits with 1.
fn is_no(answer: &Fields) -> bool {
    let says = |key: &str, text: &str| answer.get(key).is_some_and(|value| value.get() == text);
    let exceeds = |key: &str, limit: i32| {
        answer.get(key).and_then(|value| amount(value)).is_some_and(|it| it > Amount::from(limit))
    };
    says("feasible", "false")
        || exceeds("unserved", 0)
        || (says("objective", "\"utilisation\"") && exceeds("bound", 1))
}

fn fields_match(printed: &Fields, expected: &Fields, share: &Amount) -> Result<()> {
    expected.iter().try_for_each(|(key, expected)| {
        let printed = printed.get(key).with_context(|| format!("`{key}` is missing"))?;
        value_matches(printed, expected, share).with_context(|| format!("`{key}`"))
    })
}

fn value_matches(printed: &RawValue, expected: &RawValue, share: &Amount) -> Result<()> {
    let texts = [printed.get(), expected.get()];
    if expected.get().starts_with('{') {
        let [printed, expected] = texts.map(serde_json::from_str);
        return fields_match(&printed?, &expected?, share);
    }
    if expected.get().starts_with('[') {
        let [printed, expected] = texts.map(serde_json::from_str::<Vec<&RawValue>>);
        let (printed, expected) = (printed?, expected?);
        ensure!(printed.len() == expected.len(), "{} items, not {}", printed.len(), expected.len());
        let mut pairs = printed.into_iter().zip(expected);
        return pairs.try_for_each(|(printed, expected)| value_matches(printed, expected, share));
    }
    let is_right = match (amount(printed), amount(expected)) {
        (Some(printed), Some(expected)) if printed.is_finite() && expected.is_finite() => {
            let scale = if expected.is_zero() { 1.into() } else { expected.abs() };
            (printed - expected).abs() <= share * &scale
        }
        _ => printed.get() == expected.get(),
    };
    ensure!(is_right, "{printed}, not {expected}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(printed: &str, expected: &str, share: &str) -> bool {
        let [printed, expected] = [printed, expected].map(|it| serde_json::from_str(it).unwrap());
        value_matches(printed, expected, &share.parse().unwrap()).is_ok()
    }

    #[test]
    fn numbers_are_exact_unless_a_share_is_given() {
        assert!(matches(r#"{"a": ["1/2", "inf"], "b": 1}"#, r#"{"a": [0.50, "inf"]}"#, "0"));
        assert!(!matches("0.10000000000000000001", "0.1", "0"));
        assert!(matches("1001", "1000", "0.001") && !matches("1002", "1000", "0.001"));
        assert!(!matches("[1, 2]", "[1]", "0") && !matches("{}", r#"{"a": null}"#, "0"));
        assert!(!matches(r#""inf""#, "1", "0.5") && !matches("true", "false", "0"));
    }
}
