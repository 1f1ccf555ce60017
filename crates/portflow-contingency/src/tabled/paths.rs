//! An optimal flow through edges and tables of cuts, by shortest augmenting paths on exact numbers.
//!
//! A table passes flow from one of its points to another, up to the least room of a set that holds the first and not the
//! second. A shortest path may use several such passes at once (Lawler and Martel 1982).

use std::collections::VecDeque;

use portflow_engine::{Error, Settings};
use portflow_graph::Adjacency;
use portflow_number::{Amount, Interval};

use crate::circuit::{Circuit, Totals};

#[derive(Debug, Clone, Copy)]
enum Step {
    /// Half of an edge, as [`Adjacency`] numbers them.
    Edge(usize),
    /// A table, and the positions in it of the points at which flow enters and leaves.
    Table(usize, [usize; 2]),
}

/// What a table can still carry.
#[derive(Debug, Clone)]
struct Rooms {
    /// For each set of its points.
    sets: Vec<Amount>,
    /// For each point, those to which it can pass more.
    reach: Vec<usize>,
}

impl Rooms {
    /// Under some flow that the table allows, and what enters it at each point.
    fn new(cuts: &[Amount]) -> (Self, Vec<Amount>) {
        let (all, mut sums, mut entering) = (cuts.len() - 1, vec![Amount::ZERO], Vec::new());
        while sums.len() < cuts.len() {
            // Values that fit every set of the points so far can always be completed.
            let sets = || sums.iter().zip(sums.len()..);
            let most = sets().map(|(sum, set)| &cuts[set] - sum).min().unwrap_or_default();
            let least =
                sets().map(|(sum, set)| -(&cuts[all ^ set] + sum)).max().unwrap_or_default();
            let value = Amount::ZERO.min(most).max(least);
            sums.extend(Vec::from_iter(sums.iter().map(|sum| sum + &value)));
            entering.push(value);
        }
        let sets = cuts.iter().zip(&sums).map(|(cut, sum)| cut - sum).collect();
        let mut rooms = Self { sets, reach: vec![0; entering.len()] };
        rooms.survey();
        (rooms, entering)
    }

    fn survey(&mut self) {
        self.reach.fill(self.sets.len() - 1);
        for (set, _) in self.sets.iter().enumerate().filter(|(_, room)| room.is_zero()) {
            let members = self.reach.iter_mut().enumerate().filter(|(at, _)| set >> at & 1 == 1);
            members.for_each(|(_, reach)| *reach &= set);
        }
    }

    fn between(&self, [from, to]: [usize; 2]) -> Amount {
        let parting =
            self.sets.iter().enumerate().filter(|(set, _)| set >> from & 1 > set >> to & 1);
        parting.map(|(_, room)| room).min().cloned().unwrap_or_default()
    }

    fn pass(&mut self, [from, to]: [usize; 2], amount: &Amount) {
        for (set, room) in self.sets.iter_mut().enumerate() {
            match [set >> from & 1, set >> to & 1] {
                [1, 0] => *room -= amount,
                [0, 1] => *room += amount,
                _ => {}
            }
        }
        self.survey();
    }
}

/// What stays the same from one solve to the next.
pub(crate) struct Layout<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) settings: &'a Settings,
    graph: Adjacency,
    /// For each node, each table that it is in and its position there.
    seats: Vec<Vec<[usize; 2]>>,
}

/// A flow within the bounds of every edge and table. It need not balance.
#[derive(Debug, Clone)]
pub(crate) struct State {
    pub(crate) bounds: Vec<Interval>,
    pub(crate) flows: Vec<Amount>,
    rooms: Vec<Rooms>,
    /// What enters each node, less what leaves it.
    excess: Vec<Amount>,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(circuit: &'a Circuit, settings: &'a Settings) -> (Self, State) {
        let (nodes, edges) = (circuit.inner + circuit.terminals, circuit.ends.len());
        let (mut seats, mut excess) = (vec![Vec::new(); nodes], vec![Amount::ZERO; nodes]);
        let mut rooms = Vec::new();
        for (table, (points, cuts)) in circuit.tables.iter().enumerate() {
            let (room, entering) = Rooms::new(cuts);
            for (at, (&point, amount)) in points.iter().zip(entering).enumerate() {
                seats[point as usize].push([table, at]);
                excess[point as usize] -= amount;
            }
            rooms.push(room);
        }
        let (bounds, flows) = (vec![Interval::ZERO; edges], vec![Amount::ZERO; edges]);
        let graph = Adjacency::new(nodes, &circuit.ends);
        (Self { circuit, settings, graph, seats }, State { bounds, flows, rooms, excess })
    }

    /// Gives an edge new bounds, and the flow within them that is nearest to what it had.
    pub(crate) fn bound(&self, state: &mut State, edge: usize, bounds: Interval) {
        let flow = (&state.flows[edge]).clamp(bounds.lower(), bounds.upper()).clone();
        let (change, [from, to]) = (&flow - &state.flows[edge], self.circuit.ends[edge]);
        state.excess[from as usize] -= &change;
        state.excess[to as usize] += change;
        (state.flows[edge], state.bounds[edge]) = (flow, bounds);
    }

    /// Balances the flow and makes it optimal. `None` if it cannot balance.
    pub(crate) fn optimise(&self, state: &mut State) -> Result<Option<Totals>, Error> {
        let (first, last) = (self.circuit.inner, state.excess.len() - 1);
        let terminals = Vec::from_iter(first..=last);
        let lacks = |state: &State, node: usize| node < first && state.excess[node].is_negative();
        for node in 0..first {
            while state.excess[node].is_positive() {
                if self.augment(state, &[node], |it, to| to >= first || lacks(it, to))?.is_none() {
                    return Ok(None);
                }
            }
        }
        while (0..first).any(|node| lacks(state, node)) {
            if self.augment(state, &terminals, lacks)?.is_none() {
                return Ok(None);
            }
        }
        for next in first + 1..=last {
            let (senders, takes) = (&terminals[..next - first], |_: &State, to| to >= next);
            while let Some(amount) = self.augment(state, senders, takes)? {
                if !amount.is_finite() {
                    return Ok(Some([Amount::INFINITY, Amount::INFINITY]));
                }
            }
        }
        Ok(Some([-&state.excess[first], state.excess[last].clone()]))
    }

    /// The nodes to which a node can pass more, and how.
    fn steps<'s>(
        &'s self,
        state: &'s State,
        node: usize,
    ) -> impl Iterator<Item = (usize, Step)> + 's {
        let edges = self.graph.leaving(node).iter().filter(|half| {
            let (flow, bounds) = (&state.flows[half.id() / 2], &state.bounds[half.id() / 2]);
            flow != if half.id() % 2 == 0 { bounds.upper() } else { bounds.lower() }
        });
        let tables = self.seats[node].iter().flat_map(move |&[table, from]| {
            let (points, reach) = (&self.circuit.tables[table].0, state.rooms[table].reach[from]);
            let reached = points.iter().enumerate().filter(move |(to, _)| reach >> to & 1 == 1);
            reached.map(move |(to, &point)| (point as usize, Step::Table(table, [from, to])))
        });
        edges.map(|half| (half.head(), Step::Edge(half.id()))).chain(tables)
    }

    /// Each pair of nodes of which the first can pass more to the second.
    pub(crate) fn openings(&self, state: &State) -> Vec<[u32; 2]> {
        let from = |node| self.steps(state, node).map(move |(to, _)| [node as u32, to as u32]);
        (0..state.excess.len()).flat_map(from).collect()
    }

    /// Sends all that fits along a shortest path from some nodes to one that `takes` it, unless that has no limit.
    fn augment(
        &self,
        state: &mut State,
        senders: &[usize],
        takes: impl Fn(&State, usize) -> bool,
    ) -> Result<Option<Amount>, Error> {
        self.settings.check()?;
        let mut entered_by = vec![None; state.excess.len()];
        let mut queue = VecDeque::from_iter(senders.iter().copied());
        let end = 'search: loop {
            let Some(node) = queue.pop_front() else { return Ok(None) };
            for (next, step) in self.steps(state, node) {
                if entered_by[next].is_none() && !senders.contains(&next) {
                    entered_by[next] = Some((node, step));
                    if takes(state, next) {
                        break 'search next;
                    }
                    queue.push_back(next);
                }
            }
        };
        let path = Vec::from_iter(std::iter::successors(entered_by[end], |it| entered_by[it.0]));
        let start = path[path.len() - 1].0;
        let room = |&(_, step): &(usize, Step)| match step {
            Step::Edge(half) if half % 2 == 0 => {
                state.bounds[half / 2].upper() - &state.flows[half / 2]
            }
            Step::Edge(half) => &state.flows[half / 2] - state.bounds[half / 2].lower(),
            Step::Table(table, points) => state.rooms[table].between(points),
        };
        let needs = [start, end].into_iter().filter(|&node| node < self.circuit.inner);
        let limits = path.iter().map(room).chain(needs.map(|node| state.excess[node].abs()));
        let amount = limits.min().unwrap_or_default();
        if amount.is_finite() {
            for (_, step) in path {
                match step {
                    Step::Edge(half) if half % 2 == 0 => state.flows[half / 2] += &amount,
                    Step::Edge(half) => state.flows[half / 2] -= &amount,
                    Step::Table(table, points) => state.rooms[table].pass(points, &amount),
                }
            }
            state.excess[start] -= &amount;
            state.excess[end] += &amount;
        }
        Ok(Some(amount))
    }
}
