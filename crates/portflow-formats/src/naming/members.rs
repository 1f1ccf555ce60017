//! Groups of nodes: lists of names, `ATTRIBUTE:VALUE`, `FIRST..LAST` and `@FILE`.

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use portflow_graph::{Network, NodeId};

use super::Names;
use super::list_file::ListFile;
use crate::ReadError;
use crate::words::{field_key, listed, quoted, suggestion};

/// The nodes that a list such as `mill,area:2,10..19,@more.txt` means, each once, in the order of the list.
///
/// A member is a node's name or label. If no node has that name, it may be `ATTRIBUTE:VALUE` for every node with that value,
/// `FIRST..LAST` for every whole-number name in that range, or `@FILE`, which **reads that file** for one member on each line.
///
/// ```
/// use portflow_graph::Network;
///
/// let mut builder = Network::builder();
/// let [one, _, nine] = ["1", "5", "9"].map(|name| builder.node(name));
/// builder.attribute(nine, "area", "north");
/// assert_eq!(portflow_formats::find_nodes(&builder.build()?, "area:north,0..4")?, [nine, one]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a member matches no node, or is a label that several have.
pub fn find_nodes(network: &Network, list: &str) -> Result<Vec<NodeId>, ReadError> {
    Ok(Member::distinct_nodes(&Names::new(network).members(list).map_err(ReadError::new)?))
}

/// One member of a list, and the nodes that it means, of which there is at least one.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) text: String,
    pub(crate) nodes: Vec<NodeId>,
    /// Whether it is the name or label of a node.
    pub(crate) is_name: bool,
}

impl Member {
    pub(crate) fn distinct_nodes(members: &[Self]) -> Vec<NodeId> {
        let mut seen = HashSet::new();
        members
            .iter()
            .flat_map(|member| &member.nodes)
            .copied()
            .filter(|&it| seen.insert(it))
            .collect()
    }
}

impl<'a> Names<'a> {
    /// Splits a list at its commas, except those that must be inside a member, such as `Paris, Nord`.
    pub(crate) fn members(&self, list: &str) -> Result<Vec<Member>, String> {
        const MOST_PIECES: usize = 8;
        let pieces: Vec<_> = list.split(',').collect();
        // For each count of pieces that can be read: the last member, and the count before it.
        let mut steps = vec![None; pieces.len() + 1];
        let mut furthest = 0;
        for end in 1..=pieces.len() {
            for start in (end.saturating_sub(MOST_PIECES)..end).rev() {
                if (start == 0 || steps[start].is_some())
                    && let Some(member) = self.member(&pieces[start..end].join(","))?
                {
                    (steps[end], furthest) = (Some((member, start)), end);
                    break;
                }
            }
        }
        if let Some(piece) = pieces.get(furthest) {
            return Err(self.why_none(piece.trim()));
        }
        let mut members = Vec::new();
        while let Some((member, start)) = steps[furthest].take() {
            members.push(member);
            furthest = start;
        }
        members.reverse();
        Ok(members)
    }

    /// Whether a list names none of the nodes. A fault, such as a file that cannot be read, is for `members` to report.
    pub(crate) fn knows_none(&self, list: &str) -> bool {
        let is_unknown = |text: &str| matches!(self.inline_member(text), Ok(None));
        let lists_none = |text: &str| {
            let file = ListFile::read(text);
            file.is_ok_and(|file| file.lines().all(|line| is_unknown(&line.text)))
        };
        list.split(',')
            .all(|piece| is_unknown(piece) && (!piece.trim().starts_with('@') || lists_none(piece)))
            && self.members(list).is_err()
    }

    fn member(&self, text: &str) -> Result<Option<Member>, String> {
        let inline = self.inline_member(text)?;
        if inline.is_some() || !ListFile::exists(text) {
            return Ok(inline);
        }
        let mut nodes = Vec::new();
        for line in ListFile::read(text)?.lines() {
            match self.inline_member(&line.text).map_err(|cause| line.blame(&cause))? {
                Some(member) => nodes.extend(member.nodes),
                None if line.may_be_comment() => {}
                None if line.text.starts_with('@') => {
                    return Err(line.blame("a list cannot name another list"));
                }
                None => return Err(line.blame(&self.why_none(&line.text))),
            }
        }
        if nodes.is_empty() {
            return Err(format!("{} lists no node", quoted(text.trim())));
        }
        Ok(Some(Member { text: text.trim().to_owned(), nodes, is_name: false }))
    }

    fn inline_member(&self, text: &str) -> Result<Option<Member>, String> {
        let (named, text) = (self.find(text)?, text.trim());
        let nodes = match (named, self.attribute_and_value(text), range(text)) {
            (Some(node), ..) => vec![node],
            (_, Some((key, value)), _) => self.with_value(key, value),
            (.., Some(range)) => {
                let nodes = self.network.declared_nodes();
                nodes.filter(|&node| is_within(&range, &self.network.node_name(node))).collect()
            }
            _ => Vec::new(),
        };
        let member = Member { text: text.to_owned(), nodes, is_name: named.is_some() };
        Ok(Some(member).filter(|member| !member.nodes.is_empty()))
    }

    /// The attribute that a person means, whatever its case and punctuation.
    pub(crate) fn attribute(&self, name: &str) -> Option<&'a str> {
        let keys = || self.network.attribute_keys();
        keys().find(|&key| key == name.trim()).or_else(|| {
            let wanted = Some(field_key(name)).filter(|wanted| !wanted.is_empty())?;
            keys().find(|key| field_key(key) == wanted)
        })
    }

    /// Both sides may hold colons, as `addr:city` does, so the longest attribute wins.
    pub(crate) fn attribute_and_value<'t>(&self, text: &'t str) -> Option<(&'a str, &'t str)> {
        let mut colons = text.rmatch_indices(':');
        colons.find_map(|(at, _)| Some((self.attribute(&text[..at])?, text[at + 1..].trim())))
    }

    pub(crate) fn with_value(&self, key: &'a str, value: &str) -> Vec<NodeId> {
        let values = self.values([key]);
        values.filter(|&(_, own)| bare(own) == bare(value)).map(|(node, _)| node).collect()
    }

    pub(crate) fn why_none(&self, text: &str) -> String {
        let keys = self.network.attribute_keys();
        if let Some((key, value)) = self.attribute_and_value(text) {
            let values: BTreeSet<&str> = self.values([key]).map(|(_, value)| value).collect();
            let [key, value] = [key, value].map(quoted);
            format!("no node has {value} as its {key}; the values are {}", listed(values))
        } else if let Some(range) = range(text) {
            let hint = if range.is_empty() { ": the lesser comes first" } else { "" };
            format!(
                "no node has a whole number from {} to {} as its id{hint}",
                range.start(),
                range.end()
            )
        } else if let Some(path) = text.strip_prefix('@') {
            format!("there is no node {} and no file {}", quoted(text), quoted(path))
        } else if let Some((key, _)) = text.split_once(':') {
            let hint = match suggestion(key, keys.clone()) {
                hint if hint.is_empty() && keys.len() > 0 => {
                    format!("; the attributes are {}", listed(keys))
                }
                hint => hint,
            };
            format!("there is no node {} and no attribute {}{hint}", quoted(text), quoted(key))
        } else {
            self.unknown(text)
        }
    }
}

/// A column with gaps comes out of pandas as floats, so that area 1 is `1.0`.
fn bare(value: &str) -> &str {
    let value = value.trim();
    value.strip_suffix(".0").filter(|whole| whole.parse::<i128>().is_ok()).unwrap_or(value)
}

fn range(text: &str) -> Option<RangeInclusive<i128>> {
    let (first, last) = text.split_once("..")?;
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
}

fn is_within(range: &RangeInclusive<i128>, name: &str) -> bool {
    name.parse().is_ok_and(|number| range.contains(&number))
}

/// The members of a port flag, for a reader that must know them before the network is whole.
pub(crate) struct Mentions {
    names: HashSet<String>,
    ranges: Vec<RangeInclusive<i128>>,
    with_colons: Vec<String>,
}

impl Mentions {
    pub(crate) fn new(flag: &str) -> Self {
        let mut names = HashSet::new();
        for piece in flag.split_once('=').map_or(flag, |(_, list)| list).split(',') {
            // A file that cannot be read is reported when the port is added.
            let file = ListFile::exists(piece).then(|| ListFile::read(piece).ok()).flatten();
            names.extend(file.iter().flat_map(ListFile::lines).map(|line| line.text.into_owned()));
            names.insert(piece.trim().to_owned());
        }
        let ranges = names.iter().filter_map(|text| range(text)).collect();
        let with_colons = names.iter().filter(|text| text.contains(':')).cloned().collect();
        Self { names, ranges, with_colons }
    }

    /// Whether the flag means this node, as far as the attributes read so far tell.
    pub(crate) fn includes(&self, network: &Network, node: NodeId) -> bool {
        let name = network.node_name(node);
        let has_value = |text: &String| {
            let (key, value) = Names::new(network).attribute_and_value(text)?;
            Some(bare(network.attribute(node, key)?) == bare(value))
        };
        self.names.contains(&*name)
            || self.ranges.iter().any(|range| is_within(range, &name))
            || self.with_colons.iter().any(|text| has_value(text) == Some(true))
    }
}
