//! Each terminal's own cuts, from the part of the network that is near it.
//!
//! Take the edges round a terminal. Leaving out the rest of the network can only lower its cuts, and merging the rest into
//! the other terminals can only raise them. The region grows until the two agree, so thousands of terminals take linear time.

use foldhash::{HashMap, HashMapExt, HashSet};
use portflow_engine::{Error, Settings};
use portflow_graph::Adjacency;
use portflow_number::Amount;
use rayon::prelude::*;

use super::{Graded, Grades};

/// A region starts with about this many edges, and grows by this factor.
const FIRST_EDGES: usize = 16;
const GROWTH: usize = 4;

/// Some edges, and the nodes that have none but those.
struct Region {
    edges: Vec<usize>,
    enclosed: HashSet<u32>,
}

impl Graded {
    /// For each terminal but the last, the four [`cuts`](Self::cuts) of it and of all the others as one.
    ///
    /// # Errors
    /// As for `cuts`.
    pub fn own_cuts(
        &self,
        losses: usize,
        settings: &Settings,
    ) -> Result<Vec<Vec<Grades<Amount>>>, Error> {
        // Leaving out an edge that forces a flow could raise a cut.
        let is_local = self.tables.is_empty() && self.forced().is_zero();
        let graph = Adjacency::new(self.points(), &self.ends);
        let own = |terminal: usize| {
            let (start, mut size) = ((self.inner + terminal) as u32, FIRST_EDGES);
            while is_local && GROWTH * size < self.ends.len() {
                let region = self.region(&graph, start, size);
                let cuts =
                    |is_merged| self.within(&region, start, is_merged).cuts(losses, settings);
                let (most, least) = (cuts(true)?, cuts(false)?);
                if most.iter().zip(&least).all(|(a, b)| a.at(losses).value == b.at(losses).value) {
                    return Ok(most);
                }
                size *= GROWTH;
            }
            self.regrouped(2, |other| Some(usize::from(other != terminal))).cuts(losses, settings)
        };
        // Gathered in order, so that which error comes first does not depend on the threads.
        Vec::from_par_iter((0..self.terminals - 1).into_par_iter().map(own)).into_iter().collect()
    }

    /// About `size` edges, breadth first from `start` and not past other terminals. A hub gives only its first few.
    fn region(&self, graph: &Adjacency, start: u32, size: usize) -> Region {
        let (mut queue, mut seen) = (vec![start], HashSet::from_iter([start]));
        let (mut edges, mut enclosed, mut next) = (Vec::new(), HashSet::default(), 0);
        while let Some(&node) = queue.get(next).filter(|_| edges.len() < 2 * size) {
            next += 1;
            let halves = graph.leaving(node as usize);
            let most = if node == start { halves.len() } else { size / 2 };
            enclosed.extend((halves.len() <= most).then_some(node));
            for half in halves.iter().take(most) {
                edges.push(half.id() / 2);
                if half.head() < self.inner && seen.insert(half.head() as u32) {
                    queue.push(half.head() as u32);
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        Region { edges, enclosed }
    }

    /// A region between `start` and the other terminals, into which the nodes at its border may be merged.
    fn within(&self, region: &Region, start: u32, is_merged: bool) -> Self {
        let mut numbers = HashMap::new();
        for &node in region.edges.iter().flat_map(|&edge| &self.ends[edge]) {
            if (node as usize) < self.inner && (!is_merged || region.enclosed.contains(&node)) {
                let next = numbers.len() as u32;
                numbers.entry(node).or_insert(next);
            }
        }
        let terminal = |point: u32| numbers.len() as u32 + u32::from(point != start);
        let place = |point: u32| numbers.get(&point).copied().unwrap_or_else(|| terminal(point));
        let mut near = Self::new(numbers.len(), 2);
        for &edge in &region.edges {
            let halves = [0, 1].map(|way| self.halves[2 * edge + way].clone());
            near.add_edge(self.ends[edge].map(place), halves);
        }
        near
    }
}
