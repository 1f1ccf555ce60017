//! A rough place for every node, from which a search can head for any other.

use portflow_graph::Adjacency;

use crate::guided::{Compass, count_steps};
use crate::stop::{Spent, Watch};

/// So many distances fill one vector, and one instruction compares two places.
const LANDMARKS: usize = 16;
const UNSEEN: u32 = u32::MAX;

/// Each node's distance to a few nodes of its component that lie far apart.
#[derive(Debug)]
pub(crate) struct Landmarks {
    places: Vec<[u8; LANDMARKS]>,
    /// The bits to drop from the difference of two places, for most to fit a byte.
    shift: u32,
}

impl Landmarks {
    pub(crate) fn new(graph: &Adjacency, mut watch: Watch<'_>) -> Result<Self, Spent> {
        let nodes = graph.node_count();
        let mut places = vec![[0; LANDMARKS]; nodes];
        let (mut steps, mut nearest) = (vec![UNSEEN; nodes], vec![UNSEEN; nodes]);
        let (mut members, mut widest, mut work) = (Vec::new(), 0, 0);
        for first in 0..nodes {
            if steps[first] != UNSEEN {
                continue;
            }
            // No two nodes are more than twice this far apart.
            let radius = count_steps(graph, first as u32, &mut steps, &mut members);
            let shift = ((2 * radius) >> 8).checked_ilog2().map_or(0, |bits| bits + 1);
            widest = widest.max(radius >> shift);
            let mut landmark = members[members.len() - 1];
            for axis in 0..LANDMARKS.min(members.len()) {
                work += members.len() as u64;
                watch.check(work)?;
                members.iter().for_each(|&node| steps[node as usize] = UNSEEN);
                count_steps(graph, landmark, &mut steps, &mut members);
                let mut loneliest = (0, landmark);
                for &node in &members {
                    let (steps, nearest) = (steps[node as usize], &mut nearest[node as usize]);
                    let place = &mut places[node as usize];
                    place[axis] = (steps >> shift) as u8;
                    *nearest = steps.min(*nearest);
                    loneliest = loneliest.max((*nearest, node));
                }
                landmark = loneliest.1;
            }
        }
        // Two places differ by about half the radius on each axis.
        let typical = widest * LANDMARKS as u32 / 2;
        Ok(Self { places, shift: (typical >> 8).checked_ilog2().map_or(0, |bits| bits + 1) })
    }
}

impl Compass for Landmarks {
    #[inline(always)]
    fn towards(&self, _: usize, target: u32) -> impl Fn(u32) -> u8 {
        let target = self.places[target as usize];
        move |node| {
            let axes = self.places[node as usize].iter().zip(target);
            let apart: u32 = axes.map(|(own, other)| u32::from(own.abs_diff(other))).sum();
            (apart >> self.shift).min(u8::MAX.into()) as u8
        }
    }
}
