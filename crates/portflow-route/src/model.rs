//! The problem as the search sees it: one-way lanes, each of which loads at most one row.
//!
//! Arc `a` is the lanes `2a` and `2a + 1`. A node with a capacity is split, and joined again by a lane, its gate. A zone is
//! split and left apart. The last lane is the refusal, the whole path of what is not delivered.

use portflow_number::Amount;

use crate::number::Number;
use crate::{Objective, Problem};

/// Lanes in order from the origin.
pub(crate) type Path = Box<[u32]>;

/// The paths that share one demand, each with its flow.
pub(crate) type Split<N> = Vec<(Path, N)>;

/// Stands for no row, no lane or no position.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Graph {
    /// For each lane its tail and head, which are `NONE` if it is closed.
    pub(crate) ends: Vec<[u32; 2]>,
    /// For each lane the row that it loads, if its capacity is finite.
    pub(crate) rows: Vec<u32>,
    /// For each row its lanes, of which the second may be `NONE`.
    pub(crate) lanes: Vec<[u32; 2]>,
    /// Where each vertex's part of `exits` starts.
    starts: Vec<u32>,
    /// The open lanes and their heads, by tail.
    exits: Vec<[u32; 2]>,
    /// The demands that count, by origin.
    pub(crate) trips: Vec<Trip>,
    pub(crate) arc_lanes: u32,
    /// Each node that has a capacity, and its first gate.
    pub(crate) gates: Vec<(usize, u32)>,
    pub(crate) may_refuse: bool,
}

#[derive(Clone)]
pub(crate) struct Trip {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// Its number among the problem's demands.
    pub(crate) demand: usize,
}

/// The numbers of a [`Graph`].
pub(crate) struct Terms<N> {
    /// For each row.
    pub(crate) capacities: Vec<N>,
    /// For each lane, what one unit adds to the load of its row. It is 1 but on a shared arc of unequal capacities.
    pub(crate) weights: Vec<N>,
    /// For each lane.
    pub(crate) costs: Vec<N>,
    /// For each trip.
    pub(crate) amounts: Vec<N>,
}

/// The vertices that stand for one node.
#[derive(Clone, Copy)]
struct Place {
    start: u32,
    departure: u32,
    arrival: u32,
    end: u32,
}

impl Graph {
    pub(crate) fn new(problem: &Problem, objective: Objective) -> (Self, Terms<Amount>) {
        let mut graph = Self {
            ends: Vec::new(),
            rows: Vec::new(),
            lanes: Vec::new(),
            starts: Vec::new(),
            exits: Vec::new(),
            trips: Vec::new(),
            arc_lanes: 2 * problem.arcs.len() as u32,
            gates: Vec::new(),
            may_refuse: objective == Objective::Throughput,
        };
        let mut terms =
            Terms { capacities: vec![], weights: vec![], costs: vec![], amounts: vec![] };
        let (places, vertices) = places(problem);
        for link in &problem.arcs {
            let [from, to] = link.ends.map(|node| places[node]);
            let ends = [[from.departure, to.arrival], [to.departure, from.arrival]];
            let is_loop = link.ends[0] == link.ends[1];
            let capacities = if is_loop { &[Amount::ZERO; 2] } else { &link.capacities };
            graph.add_pair(&mut terms, ends, capacities, problem.is_shared);
            terms.costs.extend([0, 1].map(|way| match objective {
                Objective::Cost if capacities[way].is_positive() => link.costs[way].clone(),
                Objective::Hops => 1.into(),
                _ => Amount::ZERO,
            }));
        }
        for (&node, capacity) in &problem.node_capacities {
            let place = places[node];
            // A zone has one gate for what starts and one for what ends, and they share its capacity.
            let second =
                if problem.zones.contains(&node) { capacity.clone() } else { Amount::ZERO };
            let ends = [[place.start, place.departure], [place.arrival, place.end]];
            graph.gates.push((node, graph.ends.len() as u32));
            graph.add_pair(&mut terms, ends, &[capacity.clone(), second], true);
            terms.costs.extend([Amount::ZERO; 2]);
        }
        graph.ends.push([NONE; 2]);
        graph.rows.push(NONE);
        terms.weights.push(Amount::ZERO);
        terms.costs.push(i32::from(graph.may_refuse).into());
        graph.index_exits(vertices);

        for (demand, &([from, to], ref amount)) in problem.demands.iter().enumerate() {
            if from != to && amount.is_positive() {
                graph.trips.push(Trip { from: places[from].start, to: places[to].end, demand });
            }
        }
        graph.trips.sort_by_key(|trip| trip.from);
        terms.amounts.extend(graph.trips.iter().map(|trip| problem.demands[trip.demand].1.clone()));
        (graph, terms)
    }

    fn add_pair(
        &mut self,
        terms: &mut Terms<Amount>,
        ends: [[u32; 2]; 2],
        capacities: &[Amount; 2],
        is_shared: bool,
    ) {
        let mut shared_row: Option<usize> = None;
        for (ends, capacity) in ends.into_iter().zip(capacities) {
            let lane = self.ends.len() as u32;
            self.ends.push(if capacity.is_zero() { [NONE; 2] } else { ends });
            if capacity.is_zero() || !capacity.is_finite() {
                self.rows.push(NONE);
                terms.weights.push(Amount::ZERO);
            } else if let Some(row) = shared_row {
                self.rows.push(row as u32);
                self.lanes[row][1] = lane;
                terms.weights.push(&capacities[0] / capacity);
            } else {
                shared_row = is_shared.then_some(self.lanes.len());
                self.rows.push(self.lanes.len() as u32);
                self.lanes.push([lane, NONE]);
                terms.weights.push(1.into());
                terms.capacities.push(capacity.clone());
            }
        }
    }

    fn index_exits(&mut self, vertices: u32) {
        let mut open: Vec<_> = (0..).zip(&self.ends).filter(|(_, ends)| ends[0] != NONE).collect();
        open.sort_by_key(|(_, ends)| ends[0]);
        let start = |vertex| open.partition_point(|(_, ends)| ends[0] < vertex) as u32;
        self.starts = (0..=vertices).map(start).collect();
        self.exits = open.iter().map(|&(lane, ends)| [lane, ends[1]]).collect();
    }

    /// The same lanes and trips, each the other way round. The trips are by their new origins.
    pub(crate) fn reversed(&self) -> Self {
        let turn = |trip: &Trip| Trip { from: trip.to, to: trip.from, demand: trip.demand };
        let mut back = self.clone();
        back.ends.iter_mut().for_each(|ends| ends.reverse());
        back.trips = self.trips.iter().map(turn).collect();
        back.trips.sort_by_key(|trip| trip.from);
        back.index_exits(self.vertex_count() as u32);
        back
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The open lanes that leave a vertex, each with its head.
    #[inline]
    pub(crate) fn exits(&self, vertex: u32) -> &[[u32; 2]] {
        &self.exits
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    pub(crate) fn refusal(&self) -> u32 {
        self.ends.len() as u32 - 1
    }

    pub(crate) fn lanes_of(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        self.lanes[row].into_iter().filter(|&lane| lane != NONE).map(|lane| lane as usize)
    }

    /// The rows that a path loads, each with the lane that loads it.
    #[inline]
    pub(crate) fn rows_on(&self, path: &[u32]) -> impl Iterator<Item = (usize, usize)> {
        let rows = path.iter().map(|&lane| (self.rows[lane as usize], lane as usize));
        rows.filter(|&(row, _)| row != NONE).map(|(row, lane)| (row as usize, lane))
    }

    /// Whether `path` leads from the trip's origin to its destination by open lanes.
    pub(crate) fn serves(&self, trip: &Trip, path: &[u32]) -> bool {
        let step =
            |at, &lane: &u32| self.ends.get(lane as usize).filter(|it| it[0] == at).map(|it| it[1]);
        path.iter().try_fold(trip.from, step) == Some(trip.to)
    }
}

/// Each node's vertices, and how many there are in all.
fn places(problem: &Problem) -> (Vec<Place>, u32) {
    let mut vertices = problem.nodes as u32;
    let mut fresh = || {
        vertices += 1;
        vertices - 1
    };
    let place = |node: usize| {
        let (is_zone, is_gated) =
            (problem.zones.contains(&node), problem.node_capacities.contains_key(&node));
        let arrival = node as u32;
        let departure = if is_zone || is_gated { fresh() } else { arrival };
        let [start, end] = match (is_zone, is_gated) {
            (true, true) => [fresh(), fresh()],
            (true, false) => [departure, arrival],
            (false, _) => [arrival, departure],
        };
        Place { start, departure, arrival, end }
    };
    ((0..problem.nodes).map(place).collect(), vertices)
}

impl<N: Number> Terms<N> {
    pub(crate) fn floats(&self) -> Terms<f64> {
        let floats = |numbers: &[N]| numbers.iter().map(N::float).collect();
        Terms {
            capacities: floats(&self.capacities),
            weights: floats(&self.weights),
            costs: floats(&self.costs),
            amounts: floats(&self.amounts),
        }
    }

    /// Adds `flow` along a path to the loads of its rows.
    #[inline]
    pub(crate) fn load(&self, graph: &Graph, loads: &mut [N], path: &[u32], flow: &N) {
        for (row, lane) in graph.rows_on(path) {
            loads[row] += &flow.times(&self.weights[lane]);
        }
    }

    /// The load of each row.
    pub(crate) fn loads(&self, graph: &Graph, splits: &[Split<N>]) -> Vec<N> {
        let mut loads = vec![N::ZERO; self.capacities.len()];
        // Whole demands go first, since every exact sum is slow once a fraction is in it.
        for wanted in [true, false] {
            let splits = splits.iter().filter(|split| (split.len() == 1) == wanted);
            splits.flatten().for_each(|(path, flow)| self.load(graph, &mut loads, path, flow));
        }
        loads
    }

    /// How the loads change when one unit leaves the path `from` for the path `to`, in the order of the rows.
    pub(crate) fn difference(&self, graph: &Graph, from: &[u32], to: &[u32]) -> Vec<(usize, N)> {
        let is_same = |(a, b): &(&u32, &u32)| a == b;
        let before = from.iter().zip(to).take_while(is_same).count();
        let (from, to) = (&from[before..], &to[before..]);
        let after = from.iter().rev().zip(to.iter().rev()).take_while(is_same).count();
        let (from, to) = (&from[..from.len() - after], &to[..to.len() - after]);
        let mut entries = Vec::with_capacity(from.len() + to.len());
        entries.extend(graph.rows_on(from).map(|(row, lane)| (row, -self.weights[lane].clone())));
        entries.extend(graph.rows_on(to).map(|(row, lane)| (row, self.weights[lane].clone())));
        entries.sort_unstable_by_key(|&(row, _)| row);
        entries.dedup_by(|next, kept| {
            let is_repeated = next.0 == kept.0;
            if is_repeated {
                kept.1 += &next.1;
            }
            is_repeated
        });
        entries.retain(|(_, entry)| *entry != N::ZERO);
        entries
    }
}

#[inline]
pub(crate) fn length<N: Number>(lengths: &[N], path: &[u32]) -> N {
    path.iter().fold(N::ZERO, |sum, &lane| sum + &lengths[lane as usize])
}
