//! Shortest distances in whole numbers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use portflow_graph::NodeId;
use portflow_number::Amount;
use portflow_number::scaled::BigInt;
use rayon::prelude::*;

use crate::route::Loading;
use crate::route::traffic::Traffic;

/// The fewest origins that are worth a task of their own.
const ORIGINS_PER_TASK: usize = 16;

pub(super) fn has_path(traffic: &Traffic, from: NodeId, to: NodeId) -> bool {
    let map = Map::new(traffic, |_, _| 0, vec![0; traffic.is_zone.len()]);
    map.distances(from.index())[to.index()].is_some()
}

/// The sum of each demand's amount times its distance, or times `most` if that is less.
pub(super) fn need(
    traffic: &Traffic,
    loading: &Loading,
    has_costs: bool,
    most: Option<&Amount>,
) -> Option<Amount> {
    let mut lengths = vec![Amount::ZERO; traffic.is_zone.len()];
    loading.nodes().for_each(|(node, usage)| lengths[node.index()] = usage.length.clone());
    for (link, (_, ways)) in traffic.links.iter().zip(loading.arcs()) {
        let cost = |way: usize| {
            link.as_ref().filter(|_| has_costs).map_or(&Amount::ZERO, |it| &it.costs[way]).clone()
        };
        lengths.extend([0, 1].map(|way| cost(way) + &ways[way].length));
    }
    let nonzero = lengths.iter().filter(|length| !length.is_zero());
    let scale = nonzero.fold(Amount::from(1), |scale, length| {
        let denominator = (length * &scale).to_ratio().unwrap_or_default().into_raw().1;
        scale * Amount::from(denominator)
    });
    let whole = |length: &Amount| (length * &scale).to_ratio().unwrap_or_default().into_raw().0;
    let wide: Vec<BigInt> = lengths.iter().map(whole).collect();
    let most = most.map(|most| most * &scale);
    // Up to 2^64 terms of 63 bits cannot overflow.
    let narrow: Result<Vec<i128>, _> =
        wide.iter().map(|it| i64::try_from(it).map(i128::from)).collect();
    let need = match narrow {
        Ok(narrow) => whole_need(traffic, &narrow, most.as_ref()),
        Err(_) => whole_need(traffic, &wide, most.as_ref()),
    };
    Some(need? / scale)
}

/// `lengths` has one for each node, and then two for each arc.
fn whole_need<T: Whole>(traffic: &Traffic, lengths: &[T], most: Option<&Amount>) -> Option<Amount> {
    let (nodes, arcs) = lengths.split_at(traffic.is_zone.len());
    let map = Map::new(traffic, |arc, way| arcs[2 * arc + way].clone(), nodes.to_vec());
    let mut demands: Vec<_> = traffic.demands.iter().collect();
    demands.sort_by_key(|demand| demand.0);
    let origins: Vec<_> = demands.chunk_by(|a, b| a.0 == b.0).collect();
    let needs = origins.par_iter().with_min_len(ORIGINS_PER_TASK).map(|demands| {
        let distances = map.distances(demands[0].0.index());
        let need = |(_, to, amount): &&(_, NodeId, Amount)| {
            let distance = distances[to.index()].clone().map(T::into);
            Some(distance.into_iter().chain(most.cloned()).min()? * amount)
        };
        demands.iter().map(need).sum::<Option<Amount>>()
    });
    needs.sum()
}

trait Whole: Ord + Clone + Send + Sync + Into<Amount> + for<'a> Add<&'a Self, Output = Self> {}
impl Whole for i128 {}
impl Whole for BigInt {}

/// The open directions of the arcs, with lengths.
struct Map<'a, T> {
    traffic: &'a Traffic,
    /// For each node, where it leads and how far that is, counting the node that is reached.
    exits: Vec<Vec<(usize, T)>>,
    /// The length of each node, or `None` if its capacity is zero.
    nodes: Vec<Option<T>>,
}

impl<'a, T: Whole> Map<'a, T> {
    fn new(traffic: &'a Traffic, length: impl Fn(usize, usize) -> T, nodes: Vec<T>) -> Self {
        let mut nodes: Vec<_> = nodes.into_iter().map(Some).collect();
        let closed = traffic.node_capacities.iter().filter(|(_, capacity)| capacity.is_zero());
        closed.for_each(|(node, _)| nodes[node.index()] = None);
        let mut exits = vec![Vec::new(); nodes.len()];
        for (arc, link) in traffic.links.iter().enumerate() {
            let Some(link) = link else { continue };
            for way in (0..2).filter(|&way| link.capacities[way].is_positive()) {
                let (from, to) = (link.ends[way], link.ends[1 - way]);
                exits[from].extend(nodes[to].as_ref().map(|node| (to, length(arc, way) + node)));
            }
        }
        Self { traffic, exits, nodes }
    }

    fn distances(&self, origin: usize) -> Vec<Option<T>> {
        let mut distances = vec![None; self.nodes.len()];
        distances[origin] = self.nodes[origin].clone();
        let mut queue: BinaryHeap<_> =
            self.nodes[origin].iter().map(|it| Reverse((it.clone(), origin))).collect();
        while let Some(Reverse((distance, node))) = queue.pop() {
            let is_stale = distances[node].as_ref() != Some(&distance);
            if is_stale || (self.traffic.is_zone[node] && node != origin) {
                continue;
            }
            for (next, length) in &self.exits[node] {
                let further = distance.clone() + length;
                if distances[*next].as_ref().is_none_or(|known| further < *known) {
                    distances[*next] = Some(further.clone());
                    queue.push(Reverse((further, *next)));
                }
            }
        }
        distances
    }
}
