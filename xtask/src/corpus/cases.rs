//! The files of expected results.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::answer::Answer;
use crate::tools::read_json;

pub struct Case {
    pub name: String,
    /// `type` or `flow`.
    pub command: String,
    /// The files, from the corpus's folder, and the flags that steer reading.
    pub arguments: Vec<String>,
    pub expected: Answer,
    /// The others are small and planar, so every engine must answer them.
    pub is_real: bool,
}

#[derive(Deserialize)]
struct Real {
    args: Vec<String>,
    expect: Answer,
}

#[derive(Deserialize)]
struct Pitfall {
    about: String,
    network: Box<RawValue>,
    expect: Answer,
}

fn small(name: String, network: &Path, expected: Answer) -> Result<Case> {
    let arguments = vec![std::path::absolute(network)?.display().to_string()];
    Ok(Case { name, command: "type".to_owned(), arguments, expected, is_real: false })
}

/// Every case. Networks that are given inline are written to `scratch`.
pub fn read(dir: &Path, scratch: &Path) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for Real { args, expect } in read_json::<Vec<Real>>(&dir.join("cases/real.json"))? {
        let (command, arguments) =
            args.split_first().context("a row of real.json has no command")?;
        ensure!(
            matches!(command.as_str(), "type" | "flow"),
            "real.json has the unknown command `{command}`"
        );
        let (command, arguments) = (command.clone(), arguments.to_vec());
        cases.push(Case {
            name: args.join(" "),
            command,
            arguments,
            expected: expect,
            is_real: true,
        });
    }
    let folder = dir.join("cases/paper");
    let entries =
        fs::read_dir(&folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in
        paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "csv"))
    {
        let name = format!("paper: {}", path.file_stem().unwrap_or_default().display());
        cases.push(small(name, path, read_json(&path.with_extension("expect.json"))?)?);
    }
    for (index, pitfall) in
        read_json::<Vec<Pitfall>>(&dir.join("cases/pitfalls.json"))?.into_iter().enumerate()
    {
        let path = scratch.join(format!("{index}.json"));
        fs::write(&path, pitfall.network.get())?;
        cases.push(small(format!("pitfall: {}", pitfall.about), &path, pitfall.expect)?);
    }
    Ok(cases)
}
