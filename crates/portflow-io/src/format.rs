//! The file formats, and how to tell them apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::ReadError;
use crate::words::{listed, quoted};

/// A file format. It parses from the names that `--format` takes, and displays as its usual name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// portflow's JSON, for a network or a typing.
    Json,
    /// A table with commas, semicolons, tabs or bars between its cells.
    Csv,
    /// A DIMACS maximum-flow or minimum-cost-flow problem.
    Dimacs,
    /// A MATPOWER case. Read only.
    Matpower,
    /// A TNTP link or node file. Read only.
    Tntp,
    /// GraphML.
    GraphMl,
    /// GML. Read only.
    Gml,
    /// A GasLib network. Read only.
    GasLib,
    /// NetworkX's node-link JSON. Read only.
    NodeLink,
    /// Graphviz DOT. Written only.
    Dot,
    /// portflow's binary typing.
    Pft,
}

const READ_NAMES: [(&str, Format); 10] = [
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("tsv", Format::Csv),
    ("dimacs", Format::Dimacs),
    ("matpower", Format::Matpower),
    ("tntp", Format::Tntp),
    ("graphml", Format::GraphMl),
    ("gml", Format::Gml),
    ("gaslib", Format::GasLib),
    ("node-link", Format::NodeLink),
];

impl Format {
    /// The format to write to `path`: `.json`, `.csv`, `.graphml`, `.dimacs`, `.max`, `.min`, `.dot`, `.gv` or `.pft`.
    pub fn for_output(path: impl AsRef<Path>) -> Option<Self> {
        Some(match path.as_ref().extension()?.to_str()?.to_lowercase().as_str() {
            "json" => Self::Json,
            "csv" => Self::Csv,
            "graphml" => Self::GraphMl,
            "dimacs" | "max" | "min" => Self::Dimacs,
            "dot" | "gv" => Self::Dot,
            "pft" => Self::Pft,
            _ => return None,
        })
    }

    /// Tells the format from the first lines. Any JSON is `Json` here, and what is nothing else is a table.
    pub(crate) fn detect(text: &str) -> Self {
        let text = text.trim_start();
        let head = &text[..text.floor_char_boundary(1 << 20)];
        let lines = head.lines().map(str::trim).filter(|line| !line.is_empty());
        let first = lines
            .clone()
            .find(|line| !line.starts_with(['#', '~']) && !line.starts_with("//"))
            .unwrap_or("");
        let opens_array = |rest: &str| rest.trim_start().starts_with(['{', '[', ']']);
        if first.starts_with('{') || head.strip_prefix('[').is_some_and(opens_array) {
            Self::Json
        } else if first.starts_with("name,from,to,") {
            Self::Csv
        } else if first.starts_with('<') {
            detect_angled(head, first)
        } else if is_dimacs(lines.clone()) {
            Self::Dimacs
        } else if is_tntp_node_header(first) {
            Self::Tntp
        } else if is_dot(first) {
            Self::Dot
        } else if is_gml(lines.clone()) {
            Self::Gml
        } else if is_matpower(lines) {
            Self::Matpower
        } else {
            Self::Csv
        }
    }
}

fn detect_angled(head: &str, first: &str) -> Format {
    let first = first.to_uppercase();
    if ["<NUMBER OF", "<FIRST THRU", "<END OF"].iter().any(|key| first.starts_with(key))
        || head.contains("<END OF METADATA>")
    {
        Format::Tntp
    } else if !head.contains("graphml") && head.contains("network") {
        Format::GasLib
    } else {
        Format::GraphMl
    }
}

fn is_dimacs<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let first = lines.find(|line| !line.starts_with(['c', 'C', '#'])).unwrap_or("");
    let words: Vec<_> = first.split_whitespace().take(3).collect();
    let is_number = |word: &str| word.parse::<u64>().is_ok();
    match words[..] {
        ["p" | "P", "max" | "min", ..] => true,
        ["p" | "P", _, count] | ["a" | "n", count, _] => is_number(count),
        _ => false,
    }
}

/// `node x y`, with or without a closing semicolon.
pub(crate) fn is_tntp_node_header(line: &str) -> bool {
    let words = line.trim().trim_end_matches(';').split_whitespace().take(4);
    words.map(str::to_lowercase).eq(["node", "x", "y"])
}

fn is_dot(first: &str) -> bool {
    ["digraph", "graph", "strict "].iter().any(|word| first.starts_with(word))
        && first.contains('{')
}

fn is_gml<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let mut lines = lines.filter(|line| !line.starts_with('#')).take(20).peekable();
    while let Some(line) = lines.next() {
        let opens = line
            .split_once('[')
            .or_else(|| lines.peek().filter(|next| next.starts_with('[')).map(|_| (line, "")));
        if opens.is_some_and(|(key, _)| key.split_whitespace().last() == Some("graph")) {
            return true;
        }
    }
    false
}

fn is_matpower<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    lines.filter(|line| !line.starts_with('%')).take(20).any(|line| {
        (line.starts_with("function") || line.starts_with("mpc.")) && line.contains('=')
    })
}

impl FromStr for Format {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        let found = READ_NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let names = listed(READ_NAMES.map(|(name, _)| name));
            ReadError::new(format!("{} is not a format; the formats are {names}", quoted(name)))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Json => "JSON",
            Self::Csv => "CSV",
            Self::Dimacs => "DIMACS",
            Self::Matpower => "MATPOWER",
            Self::Tntp => "TNTP",
            Self::GraphMl => "GraphML",
            Self::Gml => "GML",
            Self::GasLib => "GasLib",
            Self::NodeLink => "node-link JSON",
            Self::Dot => "DOT",
            Self::Pft => "PFT",
        })
    }
}
