//! The comments in which portflow keeps what a `max` problem cannot hold.

use std::collections::{BTreeMap, HashMap, HashSet};

use portflow_number::Direction;

use crate::draft::direction;

/// Starts a comment that gives a terminal's port a name other than its number.
pub(crate) const PORT_COMMENT: &str = "c portflow port";
/// Starts a comment that marks a node as standing for the outside.
pub(crate) const OUTSIDE_COMMENT: &str = "c portflow outside";
/// Starts a comment that marks an `a` line, counted from 1, as unbounded, as a port, or as both.
pub(crate) const ARC_COMMENT: &str = "c portflow arc";

#[derive(Default)]
pub(super) struct Comments {
    pub(super) port_names: HashMap<u64, String>,
    pub(super) outside: HashSet<u64>,
    pub(super) arcs: BTreeMap<u64, Mark>,
}

pub(super) struct Mark {
    pub(super) is_unbounded: bool,
    pub(super) port: Option<(Direction, String)>,
}

fn name(text: &str) -> Option<String> {
    serde_json::from_str(text).ok().filter(|name: &String| !name.is_empty())
}

/// The number after `start`, and the rest.
fn numbered<'a>(line: &'a str, start: &str) -> Option<(u64, &'a str)> {
    let rest = line.strip_prefix(start)?.trim_start();
    let (number, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
    Some((number.parse().ok()?, rest.trim_start()))
}

impl Comments {
    pub(super) fn take(&mut self, line: &str) {
        let line = line.trim();
        self.port_names.extend(
            numbered(line, PORT_COMMENT).and_then(|(node, rest)| Some((node, name(rest)?))),
        );
        self.outside.extend(numbered(line, OUTSIDE_COMMENT).map(|(node, _)| node));
        self.arcs.extend(numbered(line, ARC_COMMENT).map(|(arc, rest)| {
            let (words, quoted) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
            let mut words = words.split_whitespace();
            let port = words.clone().find_map(|word| direction(word).ok()).zip(name(quoted));
            (arc, Mark { is_unbounded: words.any(|word| word == "inf"), port })
        }));
    }
}
