//! Finding the arc that a person means.

use std::borrow::Cow;

use anyhow::{Result, bail};
use portflow::{Arc, ArcId, Interval, Network, NodeId};
use portflow_io::find_node;

use crate::answer::listing;

const SHOWN: usize = 20;

/// An arc that fits a description, and whether the description has its ends the other way round.
type Match = (ArcId, bool);

/// Gives the arc that `text` names these bounds, in each of the networks that has it.
pub(crate) fn set_bounds(
    networks: &mut [&mut Network],
    text: &str,
    bounds: &Interval,
) -> Result<()> {
    let mut is_known = false;
    for network in networks.iter_mut() {
        match matches(network, text)[..] {
            [] => continue,
            [(arc, is_reversed)] => {
                network.set_bounds(arc, if is_reversed { -bounds } else { bounds.clone() })
            }
            ref several => {
                let arcs = several.iter().map(|&(arc, _)| describe(network, network.arc(arc)));
                bail!(
                    "`{text}` fits {} arcs; name one by its #INDEX: {}",
                    several.len(),
                    listing(arcs, SHOWN)
                );
            }
        }
        is_known = true;
    }
    if !is_known {
        let candidates =
            listing(networks.iter().flat_map(|network| candidates(network, text)), SHOWN);
        bail!(
            "there is no arc `{text}`; give its name, FROM->TO or #INDEX. Candidates: {candidates}"
        );
    }
    Ok(())
}

/// A name wins over an index, and an index over ends. A two-way arc answers to its ends in either order.
fn matches(network: &Network, text: &str) -> Vec<Match> {
    let arcs = || network.arcs().filter(|arc| !arc.is_auxiliary());
    let named: Vec<Match> =
        arcs().filter(|arc| arc.name() == Some(text)).map(|arc| (arc.id(), false)).collect();
    if !named.is_empty() {
        return named;
    }
    if let Some(arc) = text.strip_prefix('#').and_then(|index| arcs().nth(index.parse().ok()?)) {
        return vec![(arc.id(), false)];
    }
    let pairs: Vec<[Option<NodeId>; 2]> =
        end_pairs(network, text).filter(|pair| !pair.contains(&None)).collect();
    let fit = |arc: Arc<'_>| {
        let [from, to] = declared_ends(network, arc);
        let is_reversed = !pairs.contains(&[from, to]);
        (!is_reversed || (arc.bounds().lower().is_negative() && pairs.contains(&[to, from])))
            .then_some((arc.id(), is_reversed))
    };
    arcs().filter_map(fit).collect()
}

/// The nodes on each side of every possible separator, since names may hold the same characters.
fn end_pairs<'a>(
    network: &'a Network,
    text: &'a str,
) -> impl Iterator<Item = [Option<NodeId>; 2]> + 'a {
    let separators =
        ["->", ",", ":", "-"].into_iter().flat_map(|separator| text.match_indices(separator));
    separators.map(|(at, separator)| {
        [&text[..at], &text[at + separator.len()..]].map(|name| find_node(network, name))
    })
}

/// The arcs at any node that `text` mentions, or else all arcs, named ones first.
fn candidates(network: &Network, text: &str) -> Vec<String> {
    let mentioned: Vec<Option<NodeId>> =
        end_pairs(network, text).flatten().chain([find_node(network, text)]).collect();
    let is_near = |arc: &Arc<'_>| {
        declared_ends(network, *arc).iter().any(|end| end.is_some() && mentioned.contains(end))
    };
    let mut arcs: Vec<Arc<'_>> = network.arcs().filter(|arc| !arc.is_auxiliary()).collect();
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
    match (arc.name(), end_names(network, arc)) {
        (Some(name), [Some(from), Some(to)]) => {
            format!("#{} {name} ({from}->{to}) {}", arc.id().index(), arc.bounds())
        }
        _ => format!("#{} {arc} {}", arc.id().index(), arc.bounds()),
    }
}

fn declared_ends(network: &Network, arc: Arc<'_>) -> [Option<NodeId>; 2] {
    [arc.from(), arc.to()].map(|end| end.map(|node| network.declared_node(node)))
}

/// The names of an arc's ends as the user declared them.
pub(crate) fn end_names<'a>(network: &'a Network, arc: Arc<'_>) -> [Option<Cow<'a, str>>; 2] {
    declared_ends(network, arc).map(|end| end.map(|node| network.node_name(node)))
}
