//! One arc, by its name, its index or its ends.

use foldhash::HashMap;
use portflow_graph::{Arc, ArcId, Network, NodeId};

use super::Names;
use crate::ReadError;

/// The most arcs that a message lists.
const SHOWN: usize = 20;

/// The arc that a person means: its name, `#INDEX`, or its ends as `FROM->TO` or `FROM,TO`, in that order of preference.
/// A two-way arc answers to its ends in either order.
///
/// # Errors
/// If no arc fits, or several do. The message lists the candidates.
pub fn find_arc(network: &Network, text: &str) -> Result<ArcId, ReadError> {
    find_arc_and_way(network, text).map(|(arc, _)| arc)
}

/// The same, and whether `text` has the arc's ends the other way round.
#[doc(hidden)]
pub fn find_arc_and_way(network: &Network, text: &str) -> Result<(ArcId, bool), ReadError> {
    let found = Fits::of_each(network, &[text])[0].only(network, text);
    let found = found.and_then(|found| found.ok_or_else(|| unknown([network], text)));
    found.map_err(ReadError::new)
}

/// An arc that fits a description, and whether the description has its ends the other way round.
type Match = (ArcId, bool);

/// The arcs that one description could mean, whatever their bounds.
#[derive(Clone, Default)]
pub(super) struct Fits {
    named: Vec<Match>,
    by_ends: Vec<Match>,
}

impl Fits {
    /// For each description, in one pass over the arcs.
    pub(super) fn of_each(network: &Network, texts: &[&str]) -> Vec<Self> {
        let names = Names::new(network);
        let mut by_name: HashMap<&str, Vec<usize>> = HashMap::default();
        let mut by_ends: HashMap<[Option<NodeId>; 2], Vec<(usize, bool)>> = HashMap::default();
        for (at, text) in texts.iter().enumerate() {
            by_name.entry(text).or_default().push(at);
            for [from, to] in end_pairs(&names, text).filter(|pair| !pair.contains(&None)) {
                by_ends.entry([from, to]).or_default().push((at, false));
                by_ends.entry([to, from]).or_default().push((at, true));
            }
        }
        let mut fits = vec![Self::default(); texts.len()];
        for arc in declared(network) {
            for &at in arc.name().and_then(|name| by_name.get(name)).into_iter().flatten() {
                fits[at].named.push((arc.id(), false));
            }
            for &(at, is_reversed) in by_ends.get(&ends(network, arc)).into_iter().flatten() {
                match fits[at].by_ends.last_mut() {
                    Some((last, was_reversed)) if *last == arc.id() => *was_reversed &= is_reversed,
                    _ => fits[at].by_ends.push((arc.id(), is_reversed)),
                }
            }
        }
        for (fit, text) in fits.iter_mut().zip(texts).filter(|(fit, _)| fit.named.is_empty()) {
            fit.named.extend(indexed(network, text).map(|arc| (arc, false)));
        }
        fits
    }

    /// The arc that is meant, given the bounds as they now are. It is an error if several fit.
    pub(super) fn only(&self, network: &Network, text: &str) -> Result<Option<Match>, String> {
        let fits = if self.named.is_empty() { &self.by_ends } else { &self.named };
        let is_open = |&&(arc, is_reversed): &&Match| {
            !is_reversed || network.arc(arc).bounds().lower().is_negative()
        };
        let open: Vec<Match> = fits.iter().filter(is_open).copied().collect();
        if open.len() > 1 {
            let arcs = shown(open.iter().map(|&(arc, _)| describe(network, network.arc(arc))));
            let count = open.len();
            return Err(format!("`{text}` fits {count} arcs; name one by its #INDEX: {arcs}"));
        }
        Ok(open.first().copied())
    }
}

fn declared(network: &Network) -> impl Iterator<Item = Arc<'_>> {
    network.arcs().take_while(|arc| !arc.is_auxiliary())
}

fn ends(network: &Network, arc: Arc<'_>) -> [Option<NodeId>; 2] {
    [arc.from(), arc.to()].map(|end| end.map(|node| network.declared_node(node)))
}

fn indexed(network: &Network, text: &str) -> Option<ArcId> {
    let index = text.strip_prefix('#')?.parse().ok().filter(|&it| it < network.arc_count())?;
    Some(ArcId::new(index)).filter(|&arc| !network.arc(arc).is_auxiliary())
}

/// The nodes on each side of every possible separator, since names may hold the same characters.
fn end_pairs(names: &Names, text: &str) -> impl Iterator<Item = [Option<NodeId>; 2]> {
    let separators = ["->", ",", ":", "-", ";", "\t"].into_iter();
    separators.flat_map(|separator| text.match_indices(separator)).map(|(at, separator)| {
        [&text[..at], &text[at + separator.len()..]].map(|name| names.find(name).ok().flatten())
    })
}

pub(super) fn unknown<'a>(networks: impl IntoIterator<Item = &'a Network>, text: &str) -> String {
    let candidates = shown(networks.into_iter().flat_map(|network| candidates(network, text)));
    format!("there is no arc `{text}`; give its name, FROM->TO or #INDEX. Candidates: {candidates}")
}

/// The arcs at any node that `text` mentions, or else all arcs, named ones first.
fn candidates(network: &Network, text: &str) -> Vec<String> {
    let names = Names::new(network);
    let mentioned: Vec<Option<NodeId>> =
        end_pairs(&names, text).flatten().chain(names.find(text)).collect();
    let is_near = |arc: &Arc<'_>| {
        ends(network, *arc).iter().any(|end| end.is_some() && mentioned.contains(end))
    };
    let mut arcs: Vec<Arc<'_>> = declared(network).collect();
    if arcs.iter().any(is_near) {
        arcs.retain(is_near);
    } else {
        let shared = |name: &str| {
            name.chars().zip(text.chars()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
        };
        arcs.sort_by_cached_key(|arc| std::cmp::Reverse(arc.name().map(shared)));
    }
    arcs.into_iter().take(SHOWN + 1).map(|arc| describe(network, arc)).collect()
}

fn describe(network: &Network, arc: Arc<'_>) -> String {
    let (index, bounds) = (arc.id().index(), arc.bounds());
    match (arc.name(), ends(network, arc)) {
        (Some(name), [Some(from), Some(to)]) => {
            let [from, to] = [from, to].map(|node| network.node_name(node));
            format!("#{index} {name} ({from}->{to}) {bounds}")
        }
        _ => format!("#{index} {arc} {bounds}"),
    }
}

fn shown(mut arcs: impl Iterator<Item = String>) -> String {
    let first: Vec<String> = arcs.by_ref().take(SHOWN).collect();
    first.join(", ") + arcs.next().map_or("", |_| ", ...")
}
