//! Guessing which nodes of two nameless graphs are the same. A wrong guess can cost a proof, but never makes a false one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashSet};
use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::Core;

/// Among more neighbours that look alike, being one says nothing.
const MOST_RIVALS: usize = 12;
/// The votes that a matched pair shares among neighbours with equal edges, and among all its neighbours.
const VOTES: [usize; 2] = [960, 120];

/// For each point of `old`, the point of `new` that it seems to be. Matches spread from the terminals, surest first.
pub(super) fn images<W: Weight>(old: &Core<'_, W>, new: &Core<'_, W>) -> Vec<Option<u32>> {
    let graphs = [old, new].map(|core| Adjacency::new(core.nodes, &core.ends));
    let (mut images, mut is_taken) = (vec![None; old.nodes], vec![false; new.nodes]);
    let mut fresh: Vec<[usize; 2]> =
        (0..old.terminals).map(|at| [old.inner() + at, new.inner() + at]).collect();
    let (mut votes, mut best) = (HashMap::<[usize; 2], usize>::default(), BinaryHeap::new());
    while !fresh.is_empty() {
        for &[node, image] in &fresh {
            (images[node], is_taken[image]) = (Some(image as u32), true);
        }
        for [node, image] in fresh.drain(..) {
            let ours = spokes(old, &graphs[0], node, |other| images[other].is_none());
            let theirs = spokes(new, &graphs[1], image, |other| !is_taken[other]);
            for (edge, node) in &ours {
                let first = theirs.partition_point(|(other, _)| other < edge);
                let equal = &theirs[first..theirs.partition_point(|(other, _)| other <= edge)];
                for (rivals, share) in [equal, &theirs].into_iter().zip(VOTES) {
                    for (_, image) in rivals.iter().take_while(|_| rivals.len() <= MOST_RIVALS) {
                        let is_alike =
                            graphs[0].leaving(*node).len() == graphs[1].leaving(*image).len();
                        let count = votes.entry([*node, *image]).or_default();
                        *count += (share << usize::from(is_alike)) / rivals.len();
                        best.push((*count, Reverse(node.abs_diff(*image)), [*node, *image]));
                    }
                }
            }
        }
        let mut pairs = std::iter::from_fn(|| best.pop()).map(|(.., pair)| pair);
        fresh.extend(pairs.find(|&[node, image]| images[node].is_none() && !is_taken[image]));
    }
    images
}

/// The wanted neighbours of a node, sorted by what it can send to each and take from it.
fn spokes<'a, W: Weight>(
    core: &'a Core<'_, W>,
    graph: &Adjacency,
    node: usize,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<([&'a W; 2], usize)> {
    let capacities = core.capacities.as_flattened();
    let halves = graph.leaving(node).iter().filter(|half| is_wanted(half.head()));
    let mut spokes: Vec<_> =
        halves.map(|it| ([0, 1].map(|way| &capacities[it.id() ^ way]), it.head())).collect();
    spokes.sort_unstable();
    spokes
}

/// Gives old nodes that have no match the image of a neighbour, and tells whether there were any. Merging nodes only
/// widens the old graph, and a wider edge often merges them in the new.
pub(super) fn merge_strays<W: Weight>(
    old: &Core<'_, W>,
    new: &Core<'_, W>,
    images: &mut [Option<u32>],
) -> bool {
    let graph = Adjacency::new(old.nodes, &old.ends);
    let edges: HashSet<[u32; 2]> = new.ends.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    let strays: Vec<usize> = (0..old.nodes).filter(|&node| images[node].is_none()).collect();
    for &node in strays.iter().chain(&strays) {
        let around = graph.leaving(node).iter().filter_map(|half| {
            Some((images[half.head()]?, &old.capacities.as_flattened()[half.id()]))
        });
        let around: Vec<(u32, &W)> = around.collect();
        let fit = |&&(image, capacity): &&(u32, &W)| {
            let kept = around.iter().filter(|it| it.0 == image || edges.contains(&[image, it.0]));
            (kept.count(), capacity.clone())
        };
        images[node] = around.iter().max_by_key(fit).map(|&(image, _)| image);
    }
    !strays.is_empty()
}
