//! The criterion benches.

use std::process::Stdio;

use anyhow::{Result, ensure};

use crate::bench::Options;
use crate::bench::report::{Report, cells, duration};
use crate::tools::cargo;

/// The name and the seconds in a line such as `test merge/i32/8 ... bench: 1,234 ns/iter (+/- 5)`.
fn parse(line: &str) -> Option<(&str, f64)> {
    let (name, result) = line.strip_prefix("test ")?.split_once(" ... bench:")?;
    let nanoseconds: f64 = result.split_whitespace().next()?.replace(',', "").parse().ok()?;
    Some((name.trim(), nanoseconds * 1e-9))
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    report.table("Kernels and engines, by criterion", &["bench", "time"]);
    // Asked for by name it takes its time; in a full run it is brief.
    let seconds = options.turn_seconds() * if options.only.is_empty() { 1.0 } else { 5.0 };
    let mut command = cargo();
    command.args(["bench", "--quiet", "--package=portflow-typing", "--bench=kernels"]);
    command.args(["--package=portflow", "--bench=engines", "--", "--output-format=bencher"]);
    command.args(["--sample-size=10", "--nresamples=2000", "--discard-baseline"]);
    command.args([
        format!("--warm-up-time={}", seconds / 2.0),
        format!("--measurement-time={seconds}"),
    ]);
    let output = command.args(&options.filter).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{command:?} failed");
    for (name, seconds) in String::from_utf8(output.stdout)?.lines().filter_map(parse) {
        report.row(&cells![name, duration(seconds)]);
    }
    Ok(())
}
