//! Writing a page or a picture, for `report` and for the answers of other commands.

use std::path::Path;

use anyhow::Result;
use portflow_report::Report;

use crate::Context;
use crate::output::write_file;

pub(crate) const EXTENSIONS: &[&str] = &["html", "svg"];

/// The commands whose answers have a map, each with the flags that leave it out.
const DRAWN: [(&str, &[&str]); 7] = [
    ("flow", &["value_only", "between"]),
    ("serve", &["assignments"]),
    ("cost", &["value_only", "curve", "assignments"]),
    ("route", &["outages", "survive", "nodes", "by"]),
    ("screen", &["series", "snapshots"]),
    ("risk", &[]),
    ("build", &[]),
];

/// The flags that change the question and not the title, each with the words before its values.
const SCENARIO: [(&str, &str); 18] = [
    ("without", "without"),
    ("set", "bounds set:"),
    ("at", "held at"),
    ("through", "through"),
    ("in", "in at"),
    ("out", "out at"),
    ("port", "ports at"),
    ("in-out", "in and out at"),
    ("snapshot", "snapshot"),
    ("scale", "demands times"),
    ("objective", "objective:"),
    ("dispatch", "dispatch:"),
    ("keys", "keys:"),
    ("limit", "overloaded above"),
    ("emergency", "ratings after a loss times"),
    ("overload_cost", "overloads cost"),
    ("survive", "losses to survive:"),
    ("default_capacity", "default capacity"),
];

/// The same for flags that have no values.
const SWITCHES: [(&str, &str); 3] = [
    ("secure", "secure against any one line’s loss"),
    ("shared", "both directions share an arc"),
    ("two_way", "all arcs two-way"),
];

/// The most values of one flag that a scenario names.
const NAMED: usize = 6;

/// A page gets passed on, so it names no folders.
fn without_folders(path: &str) -> String {
    Path::new(path)
        .file_name()
        .map_or_else(|| path.to_owned(), |name| name.to_string_lossy().into_owned())
}

impl Context {
    /// Whether this command's answer can be written as a page.
    pub(crate) fn can_draw(&self) -> bool {
        let is_given = |flag: &&str| self.usage.count(flag) > 0;
        let is_drawn = |(command, unless): &(&str, &[&str])| {
            *command == self.usage.command() && !unless.iter().any(is_given)
        };
        DRAWN.iter().any(is_drawn) || is_given(&"facets")
    }

    /// `--title`, or else the names of the files.
    pub(crate) fn title(&self) -> String {
        let files =
            ["files", "demands", "series"].into_iter().flat_map(|flag| self.usage.typed(flag));
        let mut names = Vec::from_iter(files.map(|file| without_folders(&file)));
        names.dedup();
        self.usage.typed("title").pop().unwrap_or_else(|| names.join(", "))
    }

    fn scenario(&self) -> String {
        let phrase = |&(flag, words): &(&str, &str)| {
            let named = |value: String| match value.split_once('@') {
                Some((start, file)) => format!("{start}@{}", without_folders(file)),
                None if ["dispatch", "keys"].contains(&flag) => without_folders(&value),
                None => value,
            };
            let values = Vec::from_iter(self.usage.typed(flag).into_iter().map(named));
            let more = values
                .len()
                .checked_sub(NAMED)
                .filter(|&more| more > 0)
                .map(|more| format!(" and {more} more"));
            let shown = values[..values.len().min(NAMED)].join(", ");
            (!values.is_empty()).then(|| format!("{words} {shown}{}", more.unwrap_or_default()))
        };
        let switches = SWITCHES
            .iter()
            .filter(|(flag, _)| self.usage.count(flag) > 0)
            .map(|(_, words)| (*words).to_owned());
        let mut text =
            Vec::from_iter(SCENARIO.iter().filter_map(phrase).chain(switches)).join("; ");
        if let Some(first) = text.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        text
    }

    /// Writes the page, or the picture that `extension` names, with the scenario that the flags make.
    pub(crate) fn draw(&self, report: Report<'_>, path: &Path, extension: &str) -> Result<()> {
        let report = report.scenario(&self.scenario());
        let text = match extension {
            "svg" => report.to_svg(),
            "dot" | "gv" => report.to_dot(),
            _ => report.to_html()?,
        };
        write_file(self, path, |output| Ok(output.write_all(text.as_bytes())?))
    }
}
