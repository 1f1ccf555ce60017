//! Fetching a graph into the cache one neighbourhood at a time.
//!
//! When nodes are numbered at random, a walk along a thin graph waits for memory at every step, and cannot know the next
//! address until the wait is over. Small connected regions can be found by passes whose reads do not depend on each other,
//! and so overlap. A walk that enters a region then reads all of it at once, and finds it in the cache afterwards.

use std::hint::black_box;

use portflow_graph::Adjacency;

/// Regions grow until they have about this many nodes.
const SIZE: usize = 64;
const MAX_ROUNDS: usize = 8;

pub(super) struct Regions {
    of_node: Vec<u32>,
    /// Where each region's members start, and how many are still to be fetched: all or none.
    spans: Vec<[u32; 2]>,
    members: Vec<u32>,
}

impl Regions {
    pub(super) fn new(graph: &Adjacency) -> Self {
        let nodes = graph.node_count();
        let least = |node: usize| {
            graph.leaving(node).iter().fold(node, |least, half| least.min(half.head())) as u32
        };
        let mut of_node: Vec<u32> = (0..nodes).map(least).collect();
        let mut count = number_trees(&mut of_node);

        // Every pair is written, and kept only if it joins two regions: a branch here would be guessed wrong.
        let mut links = vec![[0; 2]; graph.edge_count() + 1];
        let mut kept = 0;
        for node in 0..nodes {
            for half in graph.leaving(node) {
                let pair = [of_node[node], of_node[half.head()]];
                links[kept] = pair;
                kept += usize::from(pair[0] < pair[1]);
            }
        }
        links.truncate(kept);

        let mut grown: Vec<u32> = (0..count as u32).collect();
        for _ in 0..MAX_ROUNDS {
            if count * SIZE <= nodes {
                break;
            }
            let mut parents: Vec<u32> = (0..count as u32).collect();
            links
                .iter()
                .for_each(|&[low, high]| parents[high as usize] = parents[high as usize].min(low));
            count = number_trees(&mut parents);
            grown.iter_mut().for_each(|region| *region = parents[*region as usize]);
            kept = 0;
            for index in 0..links.len() {
                let [first, second] = links[index].map(|region| parents[region as usize]);
                links[kept] = [first.min(second), first.max(second)];
                kept += usize::from(first != second);
            }
            links.truncate(kept);
        }
        of_node.iter_mut().for_each(|region| *region = grown[*region as usize]);
        Self::listing(of_node, count)
    }

    fn listing(of_node: Vec<u32>, count: usize) -> Self {
        let mut spans = vec![[0_u32; 2]; count];
        of_node.iter().for_each(|&region| spans[region as usize][1] += 1);
        let mut start = 0;
        for span in &mut spans {
            (*span, start) = ([start, 0], start + span[1]);
        }
        let mut members = vec![0; of_node.len()];
        for (&region, node) in of_node.iter().zip(0..) {
            let [start, listed] = &mut spans[region as usize];
            members[(*start + *listed) as usize] = node;
            *listed += 1;
        }
        Self { of_node, spans, members }
    }

    /// Reads all that a walk will need of `node`'s region, the first time that it is asked.
    #[inline]
    pub(super) fn fetch(&mut self, node: usize, graph: &Adjacency, marks: &[u8]) {
        let [start, waiting] = &mut self.spans[self.of_node[node] as usize];
        if *waiting == 0 {
            return;
        }
        let members = self.members[*start as usize..][..std::mem::take(waiting) as usize]
            .iter()
            .map(|&node| node as usize);
        let own = members.clone().map(|node| {
            graph.leaving(node).len() ^ self.of_node[node] as usize ^ usize::from(marks[node])
        });
        black_box(own.fold(0, |sum, read| sum ^ read));
        let ends =
            members.filter_map(|node| graph.leaving(node).first().zip(graph.leaving(node).last()));
        black_box(ends.fold(0, |sum, (first, last)| sum ^ first.head() ^ last.head()));
    }
}

/// Replaces each entry's parent, which is never later than itself, by the number of its tree, and counts the trees.
fn number_trees(parents: &mut [u32]) -> usize {
    let mut count = 0;
    for entry in 0..parents.len() {
        let parent = std::mem::replace(&mut parents[entry], count) as usize;
        parents[entry] = parents[parent];
        count += u32::from(parent == entry);
    }
    count as usize
}
