//! Shortest distances, in whole numbers or in floats.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::Sum;
use std::ops::Add;
use std::time::{Duration, Instant};

use portflow_graph::NodeId;
use portflow_number::Amount;
use portflow_number::scaled::BigInt;
use rayon::prelude::*;

use super::Halt;
use crate::route::Loading;
use crate::route::traffic::Traffic;

/// The fewest origins that are worth a task of their own.
const ORIGINS_PER_TASK: usize = 16;

pub(super) fn has_path(traffic: &Traffic, from: NodeId, to: NodeId) -> bool {
    let map = Map::new(traffic, |_, _| 0, vec![0; traffic.is_zone.len()]);
    map.distances(from.index(), [to.index()].into_iter())[to.index()].is_some()
}

/// About how long the distances of all the demands take, judged by a few.
pub(in crate::route) fn time_of_round(traffic: &Traffic) -> Duration {
    const SAMPLES: usize = 8;
    // Uneven lengths, because ties would make it look quicker.
    let map = Map::new(traffic, |arc, _| (arc % 7 + 1) as i128, vec![0; traffic.is_zone.len()]);
    let origins = map.origins();
    let samples = origins.iter().step_by(origins.len().div_ceil(SAMPLES).max(1));
    let (count, start) = (samples.len(), Instant::now());
    for demands in samples {
        std::hint::black_box(
            map.distances(demands[0].0.index(), demands.iter().map(|it| it.1.index())),
        );
    }
    start
        .elapsed()
        .mul_f64(origins.len() as f64 / (count.max(1) * rayon::current_num_threads()) as f64)
}

/// The sum of each demand's amount times its distance, or times `most` if that is less.
pub(in crate::route) fn need(
    traffic: &Traffic,
    loading: &Loading,
    has_costs: bool,
    most: Option<&Amount>,
    halt: Halt<'_>,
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
        Ok(narrow) => whole_need(traffic, &narrow, most.as_ref(), halt),
        Err(_) => whole_need(traffic, &wide, most.as_ref(), halt),
    };
    Some(need? / scale)
}

/// `lengths` has one for each node, and then two for each arc.
fn whole_need<T: Length + Into<Amount>>(
    traffic: &Traffic,
    lengths: &[T],
    most: Option<&Amount>,
    halt: Halt<'_>,
) -> Option<Amount> {
    let (nodes, arcs) = lengths.split_at(traffic.is_zone.len());
    let map = Map::new(traffic, |arc, way| arcs[2 * arc + way].clone(), nodes.to_vec());
    map.sum(halt, |distance, amount| {
        Some(distance.map(T::into).into_iter().chain(most.cloned()).min()? * amount)
    })
}

/// For each closed direction of an arc, the least length with which it would be no shortcut, beside its cost.
#[cfg(feature = "build")]
pub(in crate::route) fn detours(
    traffic: &Traffic,
    loading: &Loading,
    ways: &[(usize, usize)],
) -> Vec<Amount> {
    let mut nodes = vec![Amount::ZERO; traffic.is_zone.len()];
    loading.nodes().for_each(|(node, usage)| nodes[node.index()] = usage.length.clone());
    let cost = |arc: usize, way: usize| {
        traffic.links[arc].iter().map(|link| &link.costs[way]).sum::<Amount>()
    };
    let map = Map::new(
        traffic,
        |arc, way| cost(arc, way) + &loading.arcs[arc].1[way].length,
        nodes.clone(),
    );
    let longest =
        map.exits.iter().flatten().map(|(_, length)| length).sum::<Amount>() + Amount::from(1);
    let detour = |&(arc, way): &(usize, usize)| {
        let ends = traffic.links[arc].as_ref()?.ends;
        let (from, to) = (ends[way], ends[1 - way]);
        let round = map.distances(from, [to].into_iter()).swap_remove(to)?;
        Some((round - &nodes[from] - &nodes[to] - cost(arc, way)).max(Amount::ZERO))
    };
    ways.iter().map(|way| detour(way).unwrap_or_else(|| longest.clone())).collect()
}

/// The need in floats, for a `length` of each arc and direction. `None` if a demand has no path.
pub(in crate::route) fn float_need(
    traffic: &Traffic,
    length: impl Fn(usize, usize) -> f64,
    halt: Halt<'_>,
) -> Option<f64> {
    let nodes = vec![Float(0); traffic.is_zone.len()];
    let map = Map::new(traffic, |arc, way| Float(length(arc, way).abs().to_bits()), nodes);
    map.sum(halt, |distance, amount| Some(f64::from_bits(distance?.0) * amount.to_f64()))
}

/// The bits of a float that is not negative, which are in the order of the floats.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Float(u64);

impl Add<&Self> for Float {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        Self((f64::from_bits(self.0) + f64::from_bits(other.0)).to_bits())
    }
}

trait Length: Ord + Clone + Send + Sync + for<'a> Add<&'a Self, Output = Self> {}
impl Length for i128 {}
impl Length for BigInt {}
impl Length for Float {}
impl Length for Amount {}

/// The open directions of the arcs, with lengths.
struct Map<'a, T> {
    traffic: &'a Traffic,
    /// For each node, where it leads and how far that is, counting the node that is reached.
    exits: Vec<Vec<(usize, T)>>,
    /// The length of each node, or `None` if its capacity is zero.
    nodes: Vec<Option<T>>,
}

impl<'a, T: Length> Map<'a, T> {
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

    /// The demands, by origin.
    fn origins(&self) -> Vec<Vec<&'a (NodeId, NodeId, Amount)>> {
        let mut demands: Vec<_> = self.traffic.demands.iter().collect();
        demands.sort_by_key(|demand| demand.0);
        demands.chunk_by(|a, b| a.0 == b.0).map(<[_]>::to_vec).collect()
    }

    /// The sum over the demands of a `term` of each one's distance and amount.
    fn sum<S: Sum + Send>(
        &self,
        halt: Halt<'_>,
        term: impl Fn(Option<T>, &Amount) -> Option<S> + Sync,
    ) -> Option<S> {
        let sums = self.origins().into_par_iter().with_min_len(ORIGINS_PER_TASK).map(|demands| {
            if halt() {
                return None;
            }
            let targets = demands.iter().map(|demand| demand.1.index());
            let distances = self.distances(demands[0].0.index(), targets);
            demands.iter().map(|(_, to, amount)| term(distances[to.index()].clone(), amount)).sum()
        });
        sums.collect::<Vec<Option<S>>>().into_iter().sum()
    }

    /// Only the distances of the `targets` are sure to be right.
    fn distances(&self, origin: usize, targets: impl Iterator<Item = usize>) -> Vec<Option<T>> {
        let mut targets = targets.peekable();
        let mut distances: Vec<Option<T>> = vec![None; self.nodes.len()];
        distances[origin] = self.nodes[origin].clone();
        let mut queue: BinaryHeap<_> =
            self.nodes[origin].iter().map(|it| Reverse((it.clone(), origin))).collect();
        while let Some(Reverse((distance, node))) = queue.pop() {
            while targets
                .next_if(|&it| distances[it].as_ref().is_some_and(|it| *it <= distance))
                .is_some()
            {}
            if targets.peek().is_none() {
                break;
            }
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
