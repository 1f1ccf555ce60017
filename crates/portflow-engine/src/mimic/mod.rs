//! A connected part in any form: edges, tables of cuts, or both.
//!
//! Its *points* are the inner nodes, then a terminal for each port, then the ground. The cut of a set of points is the
//! sum over the edges and the tables, and its typing is the least cut for each set of terminals. So a network, a table,
//! and anything glued from them are all one thing, which *mimics* the part that it came from.

mod compare;
mod condense;
mod cuts;
mod glue;
mod network;
mod room;
mod scaled;

use std::borrow::Cow;

use portflow_number::scaled::Scale;
use portflow_number::{Amount, Cost, Interval, NumberError};
use portflow_typing::Component;
use smallvec::SmallVec;

pub use self::compare::{Containment, Patience};
pub use self::condense::{Effort, REALISED_UP_TO};
pub use self::glue::{Cluster, Placed};
pub(crate) use self::scaled::Scaled;
use crate::Problem;

/// A roomy scale is doubled this often. Shrinking and flows through tables can then never make a finite amount that
/// reads as infinite, or the reverse.
const ROOM_DOUBLINGS: usize = 6;
/// Up to this many entries, adding a table's up is quicker than finding its largest, and costs few bits.
const SUMMED_UP_TO: usize = 64;

/// A table among the edges. Bit `i` of an index stands for `points[i]`, and a point may be listed twice.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term<'a> {
    pub points: SmallVec<[u32; 8]>,
    pub cuts: Cow<'a, [Amount]>,
}

impl<'a> Term<'a> {
    pub fn new(points: impl IntoIterator<Item = u32>, cuts: impl Into<Cow<'a, [Amount]>>) -> Self {
        Self { points: points.into_iter().collect(), cuts: cuts.into() }
    }

    /// The same table on other points.
    fn moved(&self, place: impl Fn(u32) -> u32) -> Term<'_> {
        Term::new(self.points.iter().map(|&point| place(point)), &*self.cuts)
    }

    /// Its points, each once.
    pub(crate) fn distinct_points(&self) -> SmallVec<[u32; 8]> {
        let mut points = self.points.clone();
        points.sort_unstable();
        points.dedup();
        points
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mimic<'a> {
    /// What the owner calls each port, ascending.
    pub ports: Vec<u32>,
    pub inner: usize,
    pub ends: Vec<[u32; 2]>,
    pub bounds: Vec<Interval>,
    /// One for each edge, or none at all.
    pub costs: Vec<Option<Cost>>,
    pub terms: Vec<Term<'a>>,
}

impl<'a> Mimic<'a> {
    /// Ports and inner nodes that nothing joins yet.
    pub fn new(ports: Vec<u32>, inner: usize) -> Self {
        Self { ports, inner, ..Self::default() }
    }

    /// One table, with a bit for each port and perhaps one for the ground.
    pub fn of_cuts(ports: Vec<u32>, cuts: impl Into<Cow<'a, [Amount]>>) -> Self {
        let cuts = cuts.into();
        Self { terms: vec![Term::new(0..cuts.len().ilog2(), cuts)], ..Self::new(ports, 0) }
    }

    pub fn of_component(component: &'a Component) -> Self {
        Self::of_cuts(component.ports().iter().map(|port| port as u32).collect(), component.cuts())
    }

    /// The edges of a problem in which each port has its own terminal, without their costs.
    pub fn of_problem(problem: &Problem<'_>) -> Self {
        let is_port = |terminal: &u32| (*terminal as usize) < problem.network.ports().len();
        let ports = problem.terminals.iter().copied().filter(is_port).collect();
        let (ends, bounds) = (problem.ends.clone(), problem.bounds().cloned().collect());
        Self { ends, bounds, ..Self::new(ports, problem.inner) }
    }

    /// The same with their costs. Each of a node's supplies is then an edge of its own.
    pub fn with_costs_of(problem: &Problem<'_>) -> Self {
        let (mut mimic, arcs) = (Self::of_problem(problem), problem.arc_count());
        let supply_ends = mimic.ends.split_off(arcs);
        mimic.bounds.truncate(arcs);
        mimic.costs = (0..arcs).map(|edge| problem.arc(edge)?.cost()).collect();
        for (node, ends) in problem.supplied().zip(supply_ends) {
            for supply in problem.network.supplies_at(node) {
                mimic.add_edge(ends, supply.range().clone());
                mimic.costs.push(supply.cost().cloned());
            }
        }
        // Nodes that nothing meets are left out.
        let mut points: Vec<u32> = (mimic.inner as u32..=mimic.ground()).collect();
        points.extend(mimic.ends.as_flattened());
        points.sort_unstable();
        points.dedup();
        for end in mimic.ends.as_flattened_mut() {
            *end = points.partition_point(|point| point < end) as u32;
        }
        Self { inner: points.len() - mimic.ports.len() - 1, ..mimic }
    }

    pub fn add_edge(&mut self, ends: [u32; 2], bounds: Interval) {
        self.ends.push(ends);
        self.bounds.push(bounds);
    }

    pub fn into_owned(self) -> Mimic<'static> {
        let Self { ports, inner, ends, bounds, costs, terms } = self;
        let terms = terms.into_iter().map(|term| Term::new(term.points, term.cuts.into_owned()));
        Mimic { ports, inner, ends, bounds, costs, terms: terms.collect() }
    }

    /// The last point.
    pub fn ground(&self) -> u32 {
        (self.inner + self.ports.len()) as u32
    }

    pub fn has_ground(&self) -> bool {
        self.ends.as_flattened().contains(&self.ground())
            || self.terms.iter().any(|term| term.points.contains(&self.ground()))
    }

    /// How many bits its table has.
    pub fn terminals(&self) -> usize {
        self.ports.len() + usize::from(self.has_ground())
    }

    /// Its table, if that is all that it is.
    pub fn as_table(&self) -> Option<&[Amount]> {
        let [only] = &self.terms[..] else { return None };
        let is_plain = self.inner == 0
            && self.ends.is_empty()
            && only.points.len() >= self.ports.len()
            && only.points.iter().copied().eq(0..only.points.len() as u32);
        is_plain.then_some(&only.cuts)
    }

    /// The scale that holds every cut.
    fn scale(&self) -> Result<Scale, NumberError> {
        let tables = || self.terms.iter().map(|term| &*term.cuts);
        let bounds = self.bounds.iter().flat_map(|bounds| [bounds.lower(), bounds.upper()]);
        let small = tables().filter(|cuts| cuts.len() <= SUMMED_UP_TO).flatten();
        let mut large = tables().filter(|cuts| cuts.len() > SUMMED_UP_TO);
        large.try_fold(Scale::of(bounds.chain(small))?, |scale, cuts| {
            scale.join(&Scale::of_alternatives(cuts)?)
        })
    }
}

/// A scale with room to spare.
pub fn roomy(scale: Scale) -> Result<Scale, NumberError> {
    (0..ROOM_DOUBLINGS).try_fold(scale, |scale, _| scale.clone().join(&scale))
}
