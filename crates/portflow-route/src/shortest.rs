//! Routing as routers do: each node splits its traffic evenly over the arcs that lie on shortest paths.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use portflow_number::Amount;
use portflow_number::scaled::BigInt;
use rayon::prelude::*;

use crate::exact::{common_denominator, whole};
use crate::model::Graph;
use crate::number::Number;
use crate::trees::Tree;
use crate::{Error, Objective, Problem, Search};

/// The destinations are dealt into this many tasks, each with its own sums.
const TASKS: usize = 8;

impl Search<'_> {
    /// The exact load with and against each arc when every node splits what it has for a destination evenly over the arcs that
    /// lie on shortest paths. Paths are measured by cost if that is the search's objective, and else by hops. If free arcs form
    /// a cycle, each free arc counts as a little longer than nothing.
    ///
    /// # Errors
    /// If a number is out of its range, a demand has no path, or the search is stopped.
    pub fn split_evenly(&self, problem: &Problem) -> Result<Vec<[Amount; 2]>, Error> {
        let measure =
            if self.objective == Objective::Cost { self.objective } else { Objective::Hops };
        problem.check(measure)?;
        let (graph, terms) = Graph::new(problem, measure);
        let (lengths, ranks) = lengths_and_ranks(&graph, &terms.costs);
        let unit = common_denominator(&terms.amounts);
        let amounts =
            problem.demands.iter().map(|(_, amount)| whole(&amount.times(&unit))).collect();
        let back = graph.reversed();
        let destinations = back.origins();
        let map = Map { graph: &graph, back: &back, lengths, ranks, amounts };
        let tasks = destinations.par_chunks(destinations.len().div_ceil(TASKS).max(1));
        let tallies: Vec<_> = tasks.map(|destinations| map.tally(self, destinations)).collect();
        let tallies = tallies.into_iter().collect::<Option<Vec<_>>>().ok_or(Error::Stopped)?;
        if let Some(demand) = tallies.iter().filter_map(|tally| tally.pathless).min() {
            return Err(Error::NoPath(demand));
        }
        let parts: Vec<_> =
            tallies.iter().map(|it| Amount::from(1) / Amount::from(it.scale.clone())).collect();
        let scale = common_denominator(&parts);
        let factors: Vec<_> = parts.iter().map(|part| whole(&(part * &scale))).collect();
        let scale = scale * unit;
        let load = |lane: usize| {
            let loads = tallies.iter().zip(&factors).map(|(it, factor)| &it.loads[lane] * factor);
            Amount::from(loads.sum::<BigInt>()).over(&scale)
        };
        Ok((0..problem.arcs.len()).map(|arc| [load(2 * arc), load(2 * arc + 1)]).collect())
    }
}

/// Whole lengths in the proportions of the costs, and for each vertex a rank that rises along every lane of no length.
fn lengths_and_ranks(graph: &Graph, costs: &[Amount]) -> (Vec<Amount>, Vec<usize>) {
    let scale = common_denominator(costs);
    let mut lengths: Vec<_> = costs.iter().map(|cost| cost.times(&scale)).collect();
    if let Some(ranks) = ranks(graph, &lengths) {
        return (lengths, ranks);
    }
    let longest_path = Amount::from(graph.vertex_count());
    for length in &mut lengths[..graph.arc_lanes as usize] {
        *length = (&*length * &longest_path).max(1.into());
    }
    let ranks = ranks(graph, &lengths).expect("gates alone form no cycle");
    (lengths, ranks)
}

/// `None` if the lanes of no length form a cycle.
fn ranks(graph: &Graph, lengths: &[Amount]) -> Option<Vec<usize>> {
    let free = |vertex: usize| {
        let exits = graph.exits(vertex as u32).iter();
        exits.filter(|exit| lengths[exit[0] as usize].is_zero()).map(|exit| exit[1] as usize)
    };
    let vertices = graph.vertex_count();
    let (mut waiting, mut ranks) = (vec![0; vertices], vec![0; vertices]);
    (0..vertices).flat_map(free).for_each(|head| waiting[head] += 1);
    let mut ready: Vec<_> = (0..vertices).filter(|&vertex| waiting[vertex] == 0).collect();
    for rank in 0..vertices {
        let vertex = ready.pop()?;
        ranks[vertex] = rank;
        for head in free(vertex) {
            waiting[head] -= 1;
            ready.extend((waiting[head] == 0).then_some(head));
        }
    }
    Some(ranks)
}

struct Map<'a> {
    graph: &'a Graph,
    back: &'a Graph,
    lengths: Vec<Amount>,
    ranks: Vec<usize>,
    /// For each demand, in whole units.
    amounts: Vec<BigInt>,
}

/// Sums in whole numbers, since every sum of fractions would cost a greatest common divisor.
struct Tally {
    /// How many make one unit. It grows whenever a split would leave a remainder.
    scale: BigInt,
    /// How often it has grown for each number of ways.
    growths: BTreeMap<usize, u32>,
    /// For each lane.
    loads: Vec<BigInt>,
    /// For each vertex, what it has yet to pass on.
    held: Vec<BigInt>,
    pathless: Option<usize>,
}

impl Map<'_> {
    /// `None` if the search is stopped.
    fn tally(&self, search: &Search, destinations: &[Range<usize>]) -> Option<Tally> {
        let vertices = self.graph.vertex_count();
        let (loads, held) = (vec![BigInt::ZERO; self.lengths.len()], vec![BigInt::ZERO; vertices]);
        let mut tally =
            Tally { scale: 1.into(), growths: BTreeMap::new(), loads, held, pathless: None };
        let mut tree = Tree::new(vertices);
        for trips in destinations {
            if search.is_stopped() {
                return None;
            }
            let trips = &self.back.trips[trips.clone()];
            tree.grow(self.back, &self.lengths, trips, &Amount::INFINITY);
            let key = |vertex: u32| {
                (&tree.distances[vertex as usize], Reverse(self.ranks[vertex as usize]), vertex)
            };
            let mut queue = BTreeSet::new();
            for trip in trips {
                if tree.distances[trip.to as usize].is_finite() {
                    tally.held[trip.to as usize] += &self.amounts[trip.demand] * &tally.scale;
                    queue.insert(key(trip.to));
                } else {
                    tally.pathless = tally.pathless.into_iter().chain([trip.demand]).min();
                }
            }
            let mut exits = Vec::new();
            while let Some((distance, _, vertex)) = queue.pop_last() {
                let is_shortest = |&&[lane, head]: &&[u32; 2]| {
                    &tree.distances[head as usize] + &self.lengths[lane as usize] == *distance
                };
                exits.clear();
                exits.extend(self.graph.exits(vertex).iter().filter(is_shortest));
                tally.split(vertex as usize, &exits);
                queue.extend(exits.iter().map(|&[_, head]| key(head)));
            }
        }
        Some(tally)
    }
}

impl Tally {
    /// Passes on what a vertex holds. The destination has no exit, and keeps it.
    fn split(&mut self, vertex: usize, exits: &[[u32; 2]]) {
        let ways = exits.len().max(1);
        if ways > 1 && &self.held[vertex] % ways != BigInt::ZERO {
            // Along a ladder every node splits, so each growth is as large as all the earlier ones for this many ways.
            let times = self.growths.entry(ways).or_insert(0);
            let factor = BigInt::from(ways).pow(1 << times.saturating_sub(1));
            *times += 1;
            let numbers = self.loads.iter_mut().chain(&mut self.held).chain([&mut self.scale]);
            numbers.for_each(|number| *number *= &factor);
        }
        let share = std::mem::take(&mut self.held[vertex]) / ways;
        for &[lane, head] in exits {
            self.loads[lane as usize] += &share;
            self.held[head as usize] += &share;
        }
    }
}
