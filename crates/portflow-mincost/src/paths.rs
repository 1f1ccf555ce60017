//! Successive shortest paths, for a long network that a few paths fill.
//!
//! Round a ring or along two equal rails, the simplex method's tree has long arms, and each pivot walks from one to the
//! other. A search passes each arc once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use portflow_maxflow::Adjacency;

use crate::Integer;
use crate::meter::{End, Meter};
use crate::simplex::{Guess, Simplex};

/// With more nodes that send or take, the paths are too many.
const FEW_SUPPLIES: usize = 16;
/// This many searches take less work than the simplex method is allowed.
const MOST_PATHS: usize = 256;
/// A search takes about this much work for each arc and node.
const WORK: u64 = 4;
const NONE: [u32; 2] = [u32::MAX; 2];

pub(crate) fn suits<F: Integer, C: Integer>(problem: &Simplex<F, C>) -> bool {
    problem.supplies.iter().filter(|supply| **supply != F::ZERO).count() <= FEW_SUPPLIES
        && (0..problem.links.len()).all(|arc| problem.arc(arc).cost >= C::ZERO)
}

struct Paths<F, C> {
    graph: Adjacency,
    /// For each half-edge.
    costs: Vec<C>,
    rooms: Vec<F>,
    excesses: Vec<F>,
    prices: Vec<C>,
}

/// Starts from nothing, on a problem that [`suits`]. Gives `None` if it takes too many paths.
pub(crate) fn solve<F: Integer, C: Integer>(
    problem: &Simplex<F, C>,
    meter: &mut Meter<'_>,
) -> Result<Option<Guess<F, C>>, End> {
    let (nodes, arcs) =
        (problem.supplies.len(), (0..problem.links.len()).map(|it| problem.arc(it)));
    let ends: Vec<[u32; 2]> = arcs.clone().map(|link| [link.tail, link.head]).collect();
    let mut paths = Paths {
        graph: Adjacency::new(nodes, &ends),
        costs: arcs.flat_map(|link| [link.cost.clone(), link.cost.negated()]).collect(),
        rooms: problem.capacities.iter().flat_map(|most| [most.clone(), F::ZERO]).collect(),
        excesses: problem.supplies.clone(),
        prices: vec![C::ZERO; nodes],
    };
    for _ in 0..MOST_PATHS {
        if paths.excesses.iter().all(|excess| *excess == F::ZERO) {
            let flows = paths.rooms.into_iter().skip(1).step_by(2).collect();
            return Ok(Some(Guess { flows, prices: paths.prices }));
        }
        meter.work += WORK * (nodes + ends.len()) as u64;
        meter.check()?;
        let (sink, trail) = paths.search().ok_or(End::Infeasible)?;
        paths.send(sink, &trail);
    }
    Ok(None)
}

impl<F: Integer, C: Integer> Paths<F, C> {
    /// Finds the node that is short and nearest to an excess, and raises the prices so that its path is free. The trail
    /// has the node before each, and the half-edge from there.
    fn search(&mut self) -> Option<(usize, Vec<[u32; 2]>)> {
        let start = |excess: &F| (*excess > F::ZERO).then_some(C::ZERO);
        let mut distances: Vec<Option<C>> = self.excesses.iter().map(start).collect();
        let starts = distances.iter().enumerate().filter(|(_, distance)| distance.is_some());
        let mut heap: BinaryHeap<_> = starts.map(|(node, _)| Reverse((C::ZERO, node))).collect();
        let mut trail = vec![NONE; distances.len()];
        let (length, sink) = loop {
            let Reverse((distance, node)) = heap.pop()?;
            if distances[node].as_ref() != Some(&distance) {
                continue;
            } else if self.excesses[node] < F::ZERO {
                break (distance, node);
            }
            let own = distance.plus(&self.prices[node]);
            for half in self.graph.leaving(node).iter().filter(|it| self.rooms[it.id()] > F::ZERO) {
                let further = own.plus(&self.costs[half.id()]).minus(&self.prices[half.head()]);
                if distances[half.head()].as_ref().is_none_or(|old| further < *old) {
                    distances[half.head()] = Some(further.clone());
                    trail[half.head()] = [node as u32, half.id() as u32];
                    heap.push(Reverse((further, half.head())));
                }
            }
        };
        for (price, distance) in self.prices.iter_mut().zip(distances) {
            *price = price.plus(&distance.as_ref().unwrap_or(&length).least(&length));
        }
        Some((sink, trail))
    }

    fn send(&mut self, sink: usize, trail: &[[u32; 2]]) {
        let step = |node: usize| Some(trail[node]).filter(|step| *step != NONE);
        let steps = std::iter::successors(step(sink), |&[before, _]| step(before as usize));
        let path: Vec<[usize; 2]> = steps.map(|step| step.map(|it| it as usize)).collect();
        let source = path.last().map_or(sink, |&[before, _]| before);
        let most = self.excesses[source].least(&self.excesses[sink].negated());
        let amount = path.iter().fold(most, |most, &[_, half]| most.least(&self.rooms[half]));
        for [_, half] in path {
            self.rooms[half] = self.rooms[half].minus(&amount);
            self.rooms[half ^ 1] = self.rooms[half ^ 1].plus(&amount);
        }
        self.excesses[source] = self.excesses[source].minus(&amount);
        self.excesses[sink] = self.excesses[sink].plus(&amount);
    }
}
