//! Every command at ten times the size, on the shapes that bring out quadratic time.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::bench::Options;
use crate::bench::race::median;
use crate::bench::report::{Figures, Goal, Report, cells, duration, figure};
use crate::bench::shapes::{Shape, Style};
use crate::tools::build_portflow;

/// The middle size is compared with the last, or with the first if it already takes `SLOW` seconds.
const SIZES: [usize; 3] = [120, 1_200, 12_000];
const SLOW: f64 = 0.2;
const STYLES: [Style; 4] = [Style::Random, Style::Equal, Style::Fractions, Style::Ports];
const MOST_GROWTH: f64 = 20.0;
/// No run is given more seconds of processor time.
const LONGEST: f64 = 5.0;

/// Each runs in a folder that [`Shape::write`] has filled.
const COMMANDS: &[&str] = &[
    "convert net.json -o out.graphml",
    "plan net.json",
    "type net.json",
    "type net.json -o out.pft",
    "type net.json --costs -o out.pft",
    "type net.json --survive 1",
    "type net.json --survive 1 -o out.pft",
    "type rated.json --physics -o out.pft",
    "type rated.json --physics --facets",
    "check net.json in0=1",
    "check net.json in0=1 --survive 1",
    "compare net.json net.json",
    "compose x=net.json y=net.json --bind x.out0=y.in0",
    "reduce net.json -o out.json",
    "split net.json --parts 4 -o parts",
    "flow net.json",
    "flow net.json --paths",
    "flow net.json --all-cuts --top 2",
    "flow net.json --between demands.csv",
    "flow rated.json --physics",
    "outages net.json",
    "outages net.json --nodes",
    "outages net.json --pairs",
    "outages net.json --upgrades",
    "outages rated.json --serve",
    "outages rated.json --serve --pairs",
    "outages rated.json --serve --upgrades",
    "outages rated.json --serve --physics",
    "serve rated.json",
    "serve rated.json --growth",
    "serve rated.json --series series.csv",
    "serve rated.json --physics",
    "cuts net.json",
    "cuts net.json --tree",
    "cost net.json --max",
    "cost net.json --max --ranges",
    "cost net.json --curve",
    "cost rated.json --series series.csv",
    "cost rated.json --physics",
    "cost rated.json --secure",
    "screen rated.json --dispatch cheapest",
    "screen rated.json --dispatch cheapest --pairs",
    "risk rated.json --precision 0.5",
    "build rated.json",
    "build rated.json --survive 1",
    "route net.json --demands demands.csv",
    "route net.json --demands demands.csv --outages",
    "route net.json --demands demands.csv --objective shortest",
    "route rated.json --demands demands.csv --objective equilibrium",
    "report net.json -o out.html",
];

enum Run {
    Answered {
        seconds: f64,
        bytes: f64,
    },
    /// As a full typing is on thousands of ports.
    Refused,
    Stopped,
}

/// One command on one shape.
struct Growth {
    shape: String,
    /// On the small network, and on the large one unless it was stopped.
    seconds: [f64; 2],
    /// Infinite if a run was stopped.
    factor: f64,
    output_factor: f64,
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let (binary, sizes) = (build_portflow()?, SIZES.map(|size| options.size(size)));
    let title = format!(
        "Every command's processor time, reading included, at sizes {} and {}, or {} if that is slow",
        sizes[1], sizes[2], sizes[0]
    );
    let columns = ["command", "shapes", "median growth", "greatest", "past the target"];
    report.table(&title, &columns);
    let mut folders = Vec::new();
    for (shape, style) in Shape::ALL.into_iter().flat_map(|it| STYLES.map(|style| (it, style))) {
        let [small, middle, large] =
            sizes.map(|size| shape.write(style, size, options.seed.unwrap_or(1)));
        folders.push((format!("{shape:?} {style:?}").to_lowercase(), [small?, middle?, large?]));
    }
    let mut figures = Figures::new();
    for command in COMMANDS {
        let mut growths = Vec::new();
        for (shape, folders) in &folders {
            if options.selects(&format!("{command} on {shape}")) {
                let paths = folders.each_ref().map(|folder| folder.path());
                let growth = grow(options, &binary, command, shape, paths);
                growths.extend(growth.with_context(|| format!("`{command}` on {shape}"))?);
            }
        }
        if growths.is_empty() {
            ensure!(options.filter.is_some(), "`{command}` was refused on every shape");
            continue;
        }
        report.row(&row(command, &mut growths));
        let judged = growths.iter().filter(|growth| growth.output_factor <= MOST_GROWTH);
        figures.extend(judged.map(|it| (format!("`{command}`, {}", it.shape), Some(it.factor))));
    }
    let what = "every command whose output is linear: time at ten times the size";
    report.target(what, Goal::EachAtMost(MOST_GROWTH), &figures);
    Ok(())
}

fn row(command: &str, growths: &mut [Growth]) -> [String; 5] {
    growths.sort_by(|one, other| other.factor.total_cmp(&one.factor));
    let describe = |growth: &Growth| {
        let [small, large] = growth.seconds.map(duration);
        let times = match growth.factor.is_finite() {
            true => format!("{}: {small}, {large}", figure(Some(growth.factor))),
            false => format!("stopped: {small}, > {large}"),
        };
        let is_long = growth.output_factor > MOST_GROWTH;
        format!("{} ({times}{})", growth.shape, if is_long { "; so does its output" } else { "" })
    };
    let past = growths[1..].iter().filter(|growth| growth.factor > MOST_GROWTH);
    cells![
        format!("`{command}`"),
        growths.len(),
        figure(Some(median(growths.iter().map(|growth| growth.factor).collect()))),
        describe(&growths[0]),
        past.map(describe).collect::<Vec<_>>().join(", "),
    ]
}

/// `None` if the command does not apply to the shape. Only a growth past the target is measured again, and the least counts.
fn grow(
    options: &Options,
    binary: &Path,
    command: &str,
    shape: &str,
    [small, middle, large]: [&Path; 3],
) -> Result<Option<Growth>> {
    let (base, larger, mut known) = match time(binary, command, middle, LONGEST)? {
        Run::Refused => return Ok(None),
        quick @ Run::Answered { seconds, .. } if seconds < SLOW => (quick, large, None),
        slow => (time(binary, command, small, LONGEST)?, middle, Some(slow)),
    };
    let growth = |seconds, factor, output_factor| {
        Some(Growth { shape: shape.to_owned(), seconds, factor, output_factor })
    };
    let (base, base_bytes) = match base {
        Run::Answered { seconds, bytes } => (seconds, bytes),
        Run::Refused => return Ok(None),
        Run::Stopped => return Ok(growth([LONGEST; 2], f64::INFINITY, 1.0)),
    };
    let patience = if known.is_some() { LONGEST } else { (1.25 * MOST_GROWTH * base).ceil() };
    let (mut least, mut output_factor) = (f64::INFINITY, 1.0);
    for _ in 0..options.rounds() {
        match known.take().map_or_else(|| time(binary, command, larger, patience), Ok)? {
            Run::Answered { seconds, bytes } => {
                (least, output_factor) = (least.min(seconds), bytes / base_bytes.max(1.0));
            }
            Run::Refused => return Ok(None),
            Run::Stopped => break,
        }
        if least <= MOST_GROWTH * base {
            break;
        }
    }
    Ok(growth([base, least.min(patience)], least / base, output_factor))
}

/// One run on one thread. The shell limits its processor time and reports it, so that other load does not count.
fn time(binary: &Path, arguments: &str, folder: &Path, patience: f64) -> Result<Run> {
    const SCRIPT: &str =
        r#"ulimit -c 0 -t "$0"; "$@" > answer.json; status=$?; times; exit $status"#;
    /// What the shell gives for a command that SIGKILL or SIGXCPU has ended.
    const OUT_OF_TIME: [i32; 2] = [137, 152];

    let mut shell = Command::new("bash");
    shell.args(["-c", SCRIPT, &patience.to_string()]).env("LC_ALL", "C").current_dir(folder);
    shell.arg(binary).args(["--quiet", "--json", "--threads", "1"]).args(arguments.split(' '));
    let output = shell.output().context("cannot start bash")?;
    match output.status.code() {
        Some(0 | 1) => {}
        Some(2) => return Ok(Run::Refused),
        Some(code) if OUT_OF_TIME.contains(&code) => return Ok(Run::Stopped),
        _ => bail!("it ended with {}: {}", output.status, String::from_utf8_lossy(&output.stderr)),
    }
    let seconds = children_seconds(&String::from_utf8_lossy(&output.stdout));
    let bytes = fs::metadata(folder.join("answer.json"))?.len() as f64;
    Ok(Run::Answered { seconds: seconds.context("cannot read the shell's `times`")?, bytes })
}

/// The sum on the second line of `times`, which counts in milliseconds.
fn children_seconds(times: &str) -> Option<f64> {
    let seconds = |time: &str| {
        let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
        Some(60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
    };
    let sum: Option<f64> = times.lines().nth(1)?.split(' ').map(seconds).sum();
    sum.map(|sum| sum.max(1e-3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_time_of_children_counts() {
        assert_eq!(children_seconds("0m0.002s 0m0.001s\n1m2.250s 0m0.500s\n"), Some(62.75));
        assert_eq!(children_seconds("0m0.002s 0m0.001s\n"), None);
    }
}
