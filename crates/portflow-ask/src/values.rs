//! What requests share: names, the values of ports, and rows of them.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use portflow::{Amount, Assignment, Network, NodeId, PortLabel, pinned};
use portflow_formats::read_assignments;
use serde::Deserialize;

use crate::Asker;
use crate::answer::feasible;
use crate::error::{Asked, refuse};
use crate::text::listing;

/// Some ports, by name.
#[derive(Debug, Clone, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Names {
    /// As one text, such as `P,Q`. A port's own name may hold commas.
    Joined(String),
    /// Each by itself.
    Listed(Vec<String>),
}

impl Names {
    pub(crate) fn among(&self, ports: &[PortLabel]) -> Vec<&str> {
        let (mut rest, mut names) = match self {
            Self::Joined(text) => (text.as_str(), Vec::new()),
            Self::Listed(names) => return names.iter().map(String::as_str).collect(),
        };
        loop {
            let ends = rest.match_indices(',').map(|(at, _)| at).chain([rest.len()]);
            let is_port = |&end: &usize| ports.iter().any(|port| port.name() == rest[..end].trim());
            let end = ends.clone().rfind(is_port).or(ends.min()).unwrap_or(rest.len());
            names.push(rest[..end].trim());
            let Some(after) = rest.get(end + 1..) else { return names };
            rest = after;
        }
    }
}

/// Values for some ports. It is read from a list of pairs.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(from = "Vec<(String, Amount)>")]
pub struct Values {
    given: Assignment,
    /// Each as `PORT=VALUE`.
    spelt: Vec<String>,
}

impl From<Assignment> for Values {
    fn from(given: Assignment) -> Self {
        Self { given, spelt: Vec::new() }
    }
}

impl From<Vec<(String, Amount)>> for Values {
    fn from(values: Vec<(String, Amount)>) -> Self {
        Assignment::from_iter(values).into()
    }
}

impl Values {
    /// From texts such as `town=40`. A fault in one is reported with the ports that there are.
    pub fn spelt(texts: &[String]) -> Self {
        Self { spelt: texts.to_vec(), ..Self::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.spelt.is_empty() && self.given.iter().len() == 0
    }

    pub(crate) fn among(&self, ports: &[PortLabel]) -> Asked<Assignment> {
        let parse = |text: &String| {
            let cause = match text.rsplit_once('=').map(|(port, value)| (port, value.parse())) {
                Some((port, Ok::<Amount, _>(value))) => return Ok((port.to_owned(), value)),
                Some((_, Err(cause))) => cause.to_string(),
                None => "write PORT=VALUE".to_owned(),
            };
            let names = listing(ports.iter().map(PortLabel::name), 60);
            refuse(format_args!("`{text}`: {cause}; the ports are {names}"))
        };
        let given = self.given.iter().map(|(port, value)| Ok((port.to_owned(), value.clone())));
        let assignment: Assignment =
            given.chain(self.spelt.iter().map(parse)).collect::<Asked<_>>()?;
        assignment.resolve(ports)?;
        Ok(assignment)
    }
}

/// The network with some ports held at values.
pub(crate) fn held(network: &Arc<Network>, at: &Assignment) -> Asked<Arc<Network>> {
    if at.iter().len() == 0 {
        return Ok(network.clone());
    }
    Ok(feasible(network, pinned(network, at)?)?.into_owned().into())
}

/// Many assignments.
#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rows {
    /// A table whose header names ports. Each row is known by its line.
    File(PathBuf),
    /// The number by which the first row is known, and the rows.
    Listed(usize, Vec<Values>),
}

impl Rows {
    /// The number of each row, and its assignment.
    pub(crate) fn among(
        &self,
        ports: &[PortLabel],
        asker: &Asker,
    ) -> Asked<(Vec<usize>, Vec<Assignment>)> {
        match self {
            Self::File(path) => {
                let read = |source, options: &_| read_assignments(source, ports, options);
                let table = asker.read_table(path, read, |table| table.warnings())?;
                table.notes().iter().for_each(|note| asker.note(note));
                Ok(table.iter().map(|(line, row)| (line, row.clone())).unzip())
            }
            Self::Listed(first, rows) => {
                let rows = rows.iter().map(|row| row.among(ports)).collect::<Asked<Vec<_>>>()?;
                Ok(((*first..).take(rows.len()).collect(), rows))
            }
        }
    }
}

/// A time limit. It is read from an amount of seconds.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "Amount")]
pub struct Seconds(pub(crate) Duration);

impl From<Duration> for Seconds {
    fn from(duration: Duration) -> Self {
        Self(duration)
    }
}

impl TryFrom<Amount> for Seconds {
    type Error = &'static str;

    fn try_from(seconds: Amount) -> Result<Self, Self::Error> {
        match seconds.is_negative() {
            true => Err("a time limit is a number of seconds, and not negative"),
            false => {
                Ok(Self(Duration::try_from_secs_f64(seconds.to_f64()).unwrap_or(Duration::MAX)))
            }
        }
    }
}

/// The node of this id, or of this label.
pub(crate) fn node(network: &Network, name: &str) -> Asked<NodeId> {
    let node = network.find_node(name).or_else(|| portflow_formats::find_node(network, name));
    node.map_or_else(|| refuse(format_args!("there is no node `{name}`")), Ok)
}
