//! What a search gives.

use std::collections::BTreeMap;

use portflow_number::Amount;

use crate::model::Path;

/// Routes, or the proof that the demands cannot be delivered.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Answer {
    /// The best routes that were found.
    Routed(Routing),
    /// The demand of this number has no path. Never the answer for throughput.
    NoPath(usize),
    /// The demands do not fit. Only for cost, hops and delay.
    Overloaded(Overload),
}

/// Routes that attain a value, and lengths that prove a bound on every other routing.
#[derive(Debug, Clone)]
pub struct Routing {
    pub(crate) value: Amount,
    pub(crate) bound: Amount,
    pub(crate) routes: Vec<Route>,
    pub(crate) lengths: Lengths,
    pub(crate) is_within_gap: bool,
}

impl Routing {
    /// What the routes attain. A delay whose fraction would run past 1,000 digits is rounded up, to 15.
    pub fn value(&self) -> &Amount {
        &self.value
    }

    /// No routing is better than this. Each [`Objective`](crate::Objective) says how it follows from the lengths.
    pub fn bound(&self) -> &Amount {
        &self.bound
    }

    /// Whether the bound is within the gap of the value. If not, the search was stopped or could get no closer.
    pub fn is_within_gap(&self) -> bool {
        self.is_within_gap
    }

    /// The routes, in the order of their demands. Each carries more than zero.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The proof of the bound.
    pub fn lengths(&self) -> &Lengths {
        &self.lengths
    }
}

/// A part of a demand, on one path.
#[derive(Debug, Clone)]
pub struct Route {
    pub(crate) demand: usize,
    pub(crate) amount: Amount,
    pub(crate) path: Path,
    /// The lanes from here on are no arcs.
    pub(crate) arc_lanes: u32,
}

impl Route {
    /// The number of the demand.
    pub fn demand(&self) -> usize {
        self.demand
    }

    /// How much takes this path.
    pub fn amount(&self) -> &Amount {
        &self.amount
    }

    /// Each arc from the origin on, and whether the route runs against it.
    pub fn steps(&self) -> impl Iterator<Item = (usize, bool)> + Clone {
        let arcs = self.path.iter().filter(|&&lane| lane < self.arc_lanes);
        arcs.map(|&lane| (lane as usize / 2, lane % 2 == 1))
    }
}

/// A length for each direction of each arc and for each node, which is zero unless the capacity is finite and above zero.
///
/// Two sums follow from them. The *need* is each demand's amount times its shortest distance. The *room* is each capacity
/// times its length, where a shared arc counts only the greater of its two products.
#[derive(Debug, Clone)]
pub struct Lengths {
    pub(crate) arcs: Vec<[Amount; 2]>,
    pub(crate) nodes: BTreeMap<usize, Amount>,
}

impl Lengths {
    /// For each arc, its length with it and against it.
    pub fn arcs(&self) -> &[[Amount; 2]] {
        &self.arcs
    }

    /// The length of a node, which a path pays for starting at it, ending at it or passing through it.
    pub fn node(&self, node: usize) -> Amount {
        self.nodes.get(&node).cloned().unwrap_or_default()
    }
}

/// The proof that the demands do not fit: [lengths](Lengths) whose need is more than their room.
#[derive(Debug, Clone)]
pub struct Overload {
    pub(crate) utilisation: Amount,
    pub(crate) lengths: Lengths,
}

impl Overload {
    /// The need over the room, which is above 1. Every routing has at least this utilisation.
    pub fn utilisation(&self) -> &Amount {
        &self.utilisation
    }

    /// The lengths.
    pub fn lengths(&self) -> &Lengths {
        &self.lengths
    }
}

/// Why a search gave no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The arc of this number has a negative capacity.
    #[error("arc {0} has a negative capacity")]
    Capacity(usize),
    /// The node of this number has a negative capacity.
    #[error("node {0} has a negative capacity")]
    NodeCapacity(usize),
    /// An open direction of the arc of this number has a negative or infinite cost.
    #[error("arc {0} has a negative or infinite cost")]
    Cost(usize),
    /// The demand of this number is negative or infinite.
    #[error("demand {0} is negative or infinite")]
    Demand(usize),
    /// The gap is negative or infinite, or is zero for delay, whose least value may be irrational.
    #[error("the gap must be finite and not negative, and above zero for delay")]
    Gap,
    /// The search was stopped before it had routes that fit, or the proof that none do.
    #[error("the search was stopped before it knew whether the demands fit")]
    Stopped,
    /// So many arcs are full that their matrix needs this many bytes, which is past the limit.
    #[error("the search needs {0} bytes or more, which is past the limit")]
    OutOfMemory(u64),
    /// The demand of this number has no path. [`Search::solve`](crate::Search::solve) gives that as an answer instead.
    #[error("demand {0} has no path")]
    NoPath(usize),
    /// A term of the travel time of the arc of this number is negative or infinite.
    #[error("arc {0} has a negative or infinite term in its travel time")]
    TravelTime(usize),
    /// Under these loads, some travel time is too large for a float.
    #[error("a travel time is too large for a float")]
    Overflow,
}
