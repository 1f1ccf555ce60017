//! The Markdown that the benchmark prints.

use std::fs;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::Options;

/// Three significant digits, or all that come before the point.
pub fn rounded(value: f64) -> String {
    let places = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.places$}")
}

pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", rounded(seconds / size))
}

pub fn figure(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), rounded)
}

pub fn ratio(above: Option<f64>, below: Option<f64>) -> Option<f64> {
    Some(above? / below?)
}

pub fn megabytes(bytes: Option<f64>) -> String {
    figure(bytes.map(|bytes| bytes / 1e6))
}

/// The cells of a row, from anything that displays.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { [$($cell.to_string()),*] };
}
pub(super) use cells;

/// One figure for each workload that a target covers. It is `None` where it could not be measured.
pub type Figures = Vec<(String, Option<f64>)>;

#[derive(Debug, Clone, Copy)]
pub enum Goal {
    EachAtLeast(f64),
    EachAtMost(f64),
    GeometricMeanAtLeast(f64),
}

impl Goal {
    /// The goal in words, what was reached, and the verdict.
    fn judge(self, figures: &Figures) -> [String; 3] {
        let known: Vec<(&String, f64)> =
            figures.iter().filter_map(|(name, value)| Some((name, (*value)?))).collect();
        let named = |found: Option<&(&String, f64)>| {
            found.map(|(name, value)| (*value, format!(" ({name})")))
        };
        let ascending = |a: &&(&String, f64), b: &&(&String, f64)| a.1.total_cmp(&b.1);
        let (words, bound, reached) = match self {
            Self::EachAtLeast(bound) => ("at least", bound, named(known.iter().min_by(ascending))),
            Self::EachAtMost(bound) => ("at most", bound, named(known.iter().max_by(ascending))),
            Self::GeometricMeanAtLeast(bound) => (
                "geometric mean at least",
                bound,
                geometric_mean(figures).map(|mean| (mean, String::new())),
            ),
        };
        let goal = format!("{words} {bound}");
        let Some((value, place)) = reached else {
            return [goal, "-".into(), "not measured".into()];
        };
        let holds =
            if matches!(self, Self::EachAtMost(_)) { value <= bound } else { value >= bound };
        let verdict = match holds {
            false => "**missed**",
            true if known.len() < figures.len() => "partly measured",
            true => "met",
        };
        [goal, rounded(value) + &place, verdict.into()]
    }
}

fn geometric_mean(figures: &Figures) -> Option<f64> {
    let logarithms: Vec<f64> = figures.iter().filter_map(|(_, value)| value.map(f64::ln)).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

/// Prints each row as it comes, and the targets at the end.
pub struct Report {
    start: Instant,
    /// The heading of a table that has no row yet.
    pending: Option<String>,
    rows: usize,
    targets: Vec<Vec<String>>,
}

impl Report {
    pub fn start(options: &Options) -> Self {
        let arguments: Vec<String> = std::env::args().skip(1).collect();
        println!("Command: `cargo xtask {}`\n\nHardware: {}\n", arguments.join(" "), hardware());
        println!(
            "Times are medians of {} interleaved round(s). `(of N)`: estimated from a sample of N solves. \
             `†`: dropped after one round, far behind. `>`: stopped at that time.",
            options.rounds()
        );
        if options.quick {
            println!("\nThis is a quick run, so its figures say nothing about the targets.");
        }
        Self { start: Instant::now(), pending: None, rows: 0, targets: Vec::new() }
    }

    /// Starts a table, which is printed only if it gets a row.
    pub fn table(&mut self, title: &str, columns: &[impl ToString]) {
        let columns: Vec<String> = columns.iter().map(ToString::to_string).collect();
        let rule = "---:|".repeat(columns.len() - 1);
        self.pending = Some(format!("\n### {title}\n\n| {} |\n|---|{rule}", columns.join(" | ")));
    }

    pub fn row(&mut self, cells: &[String]) {
        if let Some(heading) = self.pending.take() {
            println!("{heading}");
        }
        println!("| {} |", cells.join(" | "));
        self.rows += 1;
    }

    pub fn target(&mut self, what: &str, goal: Goal, figures: &Figures) {
        self.targets.push([what.to_owned()].into_iter().chain(goal.judge(figures)).collect());
    }

    pub fn finish(mut self) -> Result<()> {
        ensure!(
            self.rows > 0,
            "nothing ran: no workload matches the filter, or these sections need --data"
        );
        self.table("Targets", &["figure", "target", "reached", "verdict"]);
        for target in std::mem::take(&mut self.targets) {
            self.row(&target);
        }
        println!("\nThe run took {}.", duration(self.start.elapsed().as_secs_f64()));
        Ok(())
    }
}

fn hardware() -> String {
    let field = |path: &str, key: &str| {
        let text = fs::read_to_string(path).ok()?;
        Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().to_owned())
    };
    let processor = field("/proc/cpuinfo", "model name").unwrap_or("unknown processor".to_owned());
    let kibibytes = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse().ok());
    let memory = figure(kibibytes.map(|kibibytes: f64| kibibytes / f64::from(1 << 20)));
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let (system, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
    format!("{processor}, {threads} hardware threads, {memory} GiB, {system} on {architecture}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_only_if_every_figure_was_measured_and_holds() {
        let both: Figures = vec![("a".into(), Some(2.0)), ("b".into(), Some(32.0))];
        assert_eq!(Goal::EachAtLeast(3.0).judge(&both), ["at least 3", "2.00 (a)", "**missed**"]);
        assert_eq!(Goal::EachAtMost(32.0).judge(&both), ["at most 32", "32.0 (b)", "met"]);
        assert_eq!(Goal::GeometricMeanAtLeast(7.0).judge(&both)[1..], ["8.00", "met"]);
        let one = vec![both[0].clone(), ("b".into(), None)];
        assert_eq!(Goal::EachAtLeast(1.0).judge(&one)[2], "partly measured");
        assert_eq!(Goal::EachAtLeast(1.0).judge(&Vec::new())[2], "not measured");
    }
}
