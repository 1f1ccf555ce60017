//! Lines, factorised once.
//!
//! Every question is one power flow. The system is symmetric, so a unit shift on a line gives both its distribution factors, as
//! the angles, and the pattern of its outage, as the flows.

mod cycles;
mod factor;
mod lanes;
mod outage;
mod ties;
mod topology;

use std::sync::OnceLock;

use crate::{Error, largest};
pub use cycles::CutOff;
use factor::Factor;
pub(crate) use lanes::{Block, LANES, Lanes, leaves, vectorized};
pub(crate) use outage::Loss;
use ties::Ties;
use topology::{Adjacency, Islands};

/// An arc whose flow obeys `reactance × flow = angle(from) − angle(to) − shift`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The node that a positive flow leaves.
    pub from: usize,
    /// The node that it enters.
    pub to: usize,
    /// It may be negative or zero.
    pub reactance: f64,
    /// The angle of a phase shifter.
    pub shift: f64,
    /// A line that is out carries nothing and ties no angles.
    pub is_out: bool,
}

impl Line {
    /// A line in service, with no shift.
    pub fn new(from: usize, to: usize, reactance: f64) -> Self {
        Self { from, to, reactance, shift: 0.0, is_out: false }
    }

    /// Sets the shift.
    #[must_use]
    pub fn shifted(self, shift: f64) -> Self {
        Self { shift, ..self }
    }

    /// Switches it out, or in.
    #[must_use]
    pub fn out(self, is_out: bool) -> Self {
        Self { is_out, ..self }
    }

    fn is_tie(&self) -> bool {
        !self.is_out && self.reactance == 0.0
    }
}

/// The state of a grid.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PowerFlow {
    /// For each node. It is 0 at each island's reference.
    pub angles: Vec<f64>,
    /// For each line.
    pub flows: Vec<f64>,
}

/// Nodes and lines, factorised. Threads can share it.
///
/// An *island* is a set of nodes that lines connect. Its first node is its *reference*, which takes up what the injections leave
/// unbalanced. Where lines without reactance form a loop, any flow could go round it: one of them is then given none.
///
/// # Panics
/// Methods that take the index of a node or a line panic if there is none, as indexing does.
#[derive(Debug)]
pub struct Grid {
    lines: Vec<Line>,
    /// The ends of each line with its susceptance, which is 0 for one that is out or has no reactance.
    branches: Vec<([u32; 2], f64)>,
    /// The lines with a shift, and that shift.
    shifts: Vec<(usize, f64)>,
    islands: Islands,
    ties: Ties,
    factor: Factor,
    adjacency: OnceLock<Adjacency>,
    bridges: OnceLock<Vec<bool>>,
}

impl Grid {
    /// Factorises the lines among this many nodes.
    ///
    /// # Errors
    /// If a line is unfit, or the injections would not decide the flows.
    pub fn new(nodes: usize, lines: Vec<Line>) -> Result<Self, Error> {
        let is_fit = |line: &Line| {
            line.from.max(line.to) < nodes.min(u32::MAX as usize)
                && line.shift.is_finite()
                && (line.reactance == 0.0 || (1e-100..1e100).contains(&line.reactance.abs()))
        };
        if let Some(line) = lines.iter().position(|line| !is_fit(line)) {
            return Err(Error::UnfitLine(line));
        }
        let branch = |line: &Line| {
            let susceptance =
                if line.is_out || line.is_tie() { 0.0 } else { line.reactance.recip() };
            ([line.from as u32, line.to as u32], susceptance)
        };
        let branches: Vec<_> = lines.iter().map(branch).collect();
        let shifted = lines.iter().enumerate().filter(|(_, it)| !it.is_out && it.shift != 0.0);
        let shifts = shifted.map(|(index, line)| (index, line.shift)).collect();
        let (islands, ties) = (Islands::of(nodes, &lines), Ties::of(nodes, &lines)?);
        let factor = Factor::new(&ties.roots(nodes), &islands.references, &branches)?;
        let (adjacency, bridges) = Default::default();
        Ok(Self { lines, branches, shifts, islands, ties, factor, adjacency, bridges })
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.islands.of_node.len()
    }

    /// The lines, as they were given.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The reference of each island, ascending.
    pub fn references(&self) -> &[usize] {
        &self.islands.references
    }

    /// The position of a node's island among the [`references`](Self::references).
    #[inline]
    pub fn island(&self, node: usize) -> usize {
        self.islands.of_node[node] as usize
    }

    /// Whether lines without reactance form a loop, so that other flows than those given obey the law too.
    pub fn has_free_loop(&self) -> bool {
        self.ties.has_loop
    }

    /// The state when this much enters at each node, with the lines' shifts.
    pub fn flow(&self, injections: &[f64]) -> PowerFlow {
        assert_eq!(injections.len(), self.node_count(), "each node has an injection");
        let mut state = self.respond(Some(injections), &self.shifts);
        self.refine(Some(injections), &mut state);
        state
    }

    /// What each line carries of a unit that enters at one node and leaves at another, apart from the shifts.
    pub fn transfer(&self, from: usize, to: usize) -> Vec<f64> {
        let mut injections = vec![0.0; self.node_count()];
        injections[from] += 1.0;
        injections[to] -= 1.0;
        self.added_flows(&injections)
    }

    /// What these injections add to each line's flow.
    #[doc(hidden)]
    pub fn added_flows(&self, injections: &[f64]) -> Vec<f64> {
        let mut state = self.respond(Some(injections), &[]);
        self.refine(Some(injections), &mut state);
        state.flows
    }

    /// A line's power transfer distribution factors: what it carries of a unit that enters at each node and leaves at that
    /// node's reference.
    pub fn factors(&self, line: usize) -> Vec<f64> {
        self.angles(None, &[(line, 1.0)])
    }

    /// The angles under these injections, and these shifts in place of the lines' own.
    pub(crate) fn angles(&self, injections: Option<&[f64]>, shifts: &[(usize, f64)]) -> Vec<f64> {
        let mut right = self.factor.gather(injections);
        let mut shift_by = |&([from, to], susceptance): &([u32; 2], f64), shift: f64| {
            right[self.factor.slot(from)][0] += susceptance * shift;
            right[self.factor.slot(to)][0] -= susceptance * shift;
        };
        shifts.iter().for_each(|&(line, shift)| shift_by(&self.branches[line], shift));
        let offsets = self.ties.offsets(self.node_count(), &self.lines, shifts);
        if let Some(offsets) = &offsets {
            for branch @ &([from, to], _) in &self.branches {
                shift_by(branch, offsets[to as usize] - offsets[from as usize]);
            }
        }
        self.factor.solve(&mut right);
        let mut angles = self.factor.scatter(&right);
        angles
            .iter_mut()
            .zip(offsets.iter().flatten())
            .for_each(|(angle, offset)| *angle += offset);
        angles
    }

    /// Likewise, with the flows.
    pub(crate) fn respond(&self, injections: Option<&[f64]>, shifts: &[(usize, f64)]) -> PowerFlow {
        let angles = self.angles(injections, shifts);
        let flow = |&([from, to], susceptance): &([u32; 2], f64)| {
            susceptance * (angles[from as usize] - angles[to as usize])
        };
        let mut flows: Vec<f64> = self.branches.iter().map(flow).collect();
        shifts.iter().for_each(|&(line, shift)| flows[line] -= self.branches[line].1 * shift);
        if !self.ties.is_empty() {
            self.ties.carry(self.surplus(injections, &flows), &mut flows);
        }
        PowerFlow { angles, flows }
    }

    /// What enters each node and does not leave.
    fn surplus(&self, injections: Option<&[f64]>, flows: &[f64]) -> Vec<f64> {
        let mut surplus = injections.map_or_else(|| vec![0.0; self.node_count()], <[f64]>::to_vec);
        for (&([from, to], _), flow) in self.branches.iter().zip(flows) {
            surplus[from as usize] -= flow;
            surplus[to as usize] += flow;
        }
        surplus
    }

    /// Routes what rounding has left unbalanced. A tiny reactance makes its line's flow the difference of two like angles.
    pub(crate) fn refine(&self, injections: Option<&[f64]>, state: &mut PowerFlow) {
        let tolerance = 1e-11 * largest(&state.flows);
        for _ in 0..4 {
            let mut surplus = self.surplus(injections, &state.flows);
            self.references().iter().for_each(|&node| surplus[node] = 0.0);
            if largest(&surplus) <= tolerance {
                return;
            }
            state.add(1.0, &self.respond(Some(&surplus), &[]));
        }
    }

    pub(crate) fn shifts(&self) -> &[(usize, f64)] {
        &self.shifts
    }
}

impl PowerFlow {
    pub(crate) fn add(&mut self, factor: f64, other: &Self) {
        for (own, other) in [(&mut self.angles, &other.angles), (&mut self.flows, &other.flows)] {
            own.iter_mut().zip(other).for_each(|(own, other)| *own += factor * other);
        }
    }
}
