//! The network simplex method, primal and dual, on one basis that lasts from solve to solve.

mod cut;
mod dual;
mod incidence;
mod margins;
mod overloads;
mod pricing;
mod primal;
mod start;
mod tree;

pub(crate) use dual::Pause;
use incidence::Incidence;
use tree::{NONE, Tree};

use crate::Integer;
use crate::integer::doubled;
use crate::meter::{End, Meter};

/// An arc, turned so that more can flow from `tail` to `head`. One in the tree may face either way.
#[derive(Debug, Clone)]
pub(crate) struct Link<C> {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    pub(crate) cost: C,
}

impl<C: Integer> Link<C> {
    #[inline(always)]
    fn reversed(&self) -> Self {
        Self { tail: self.head, head: self.tail, cost: self.cost.negated() }
    }

    /// What a unit more would cost, less what the prices pay for it.
    #[inline(always)]
    fn reduced(&self, prices: &[C]) -> C {
        self.cost.plus(&prices[self.tail as usize]).minus(&prices[self.head as usize])
    }
}

/// A feasible flow that is the cheapest or nearly so, and prices for it.
pub(crate) struct Guess<F, C> {
    pub(crate) flows: Vec<F>,
    pub(crate) prices: Vec<C>,
}

/// A problem whose lower bounds are all zero, and a basis of it.
#[derive(Debug, Clone)]
pub(crate) struct Simplex<F, C> {
    pub(crate) links: Vec<Link<C>>,
    pub(crate) capacities: Vec<F>,
    /// Whether each link faces against its arc. Outside the tree, that means that the arc is full.
    pub(crate) turned: Vec<bool>,
    pub(crate) supplies: Vec<F>,
    tree: Tree<F, C>,
    /// Built when the dual method first runs, and kept in step from then on.
    incidence: Option<Incidence<C>>,
    /// Above every flow of a basis.
    pub(crate) flow_roof: F,
    /// Above the cost of every path.
    pub(crate) cost_roof: C,
    /// The most work that a solve from no useful basis has taken.
    pub(crate) cold_work: u64,
}

impl<F: Integer, C: Integer> Simplex<F, C> {
    /// Spare bits above the roof of flows: an infinite capacity is four roofs, and a flow may be added to it.
    pub(crate) const SPARE_FLOW_BITS: u32 = 3;
    /// Spare bits above the roof of costs: two prices differ by at most three roofs, and drift by one more.
    pub(crate) const SPARE_COST_BITS: u32 = 3;

    pub(crate) fn new(nodes: usize, arcs: usize) -> Self {
        Self {
            links: Vec::with_capacity(arcs),
            capacities: Vec::with_capacity(arcs),
            turned: Vec::with_capacity(arcs),
            supplies: vec![F::ZERO; nodes],
            tree: Tree::star(nodes),
            incidence: None,
            flow_roof: F::ZERO,
            cost_roof: C::ZERO,
            cold_work: 0,
        }
    }

    /// Adds an empty arc.
    #[inline(always)]
    pub(crate) fn push(&mut self, link: Link<C>, capacity: F) {
        self.links.push(link);
        self.capacities.push(capacity);
        self.turned.push(false);
        self.free_memory();
    }

    /// Drops what only the dual method needs, and can build again.
    #[inline]
    pub(crate) fn free_memory(&mut self) {
        if self.incidence.is_some() {
            self.incidence = None;
        }
    }

    /// An arc as it was given.
    #[inline]
    pub(crate) fn arc(&self, arc: usize) -> Link<C> {
        if self.turned[arc] { self.links[arc].reversed() } else { self.links[arc].clone() }
    }

    /// Until the next change, hides the links that `is_needed` refuses from the dual method. It may leave some of them
    /// paying, or find no flow where there is one.
    pub(crate) fn restrict(&mut self, is_needed: impl Fn(&Link<C>) -> bool) {
        self.incidence = Some(Incidence::of_some(self.supplies.len(), &self.links, is_needed));
    }

    /// The capacity of an arc that has no upper bound.
    pub(crate) fn infinity(flow_roof: &F) -> F {
        doubled(&doubled(flow_roof))
    }

    #[inline]
    pub(crate) fn is_infinite(&self, room: &F) -> bool {
        room > &doubled(&self.flow_roof)
    }

    #[inline]
    pub(crate) fn turn(&mut self, arc: u32) {
        let link = &mut self.links[arc as usize];
        if let Some(incidence) = &mut self.incidence {
            incidence.turn(arc, link);
        }
        *link = link.reversed();
        self.turned[arc as usize] ^= true;
    }

    /// Readies the arc above `node` to leave the tree, with no room upwards or with none downwards.
    #[inline]
    fn release(&mut self, node: u32, is_full_upwards: bool) {
        let arc = self.tree.places[node as usize].arc;
        if arc != NONE && (self.links[arc as usize].tail == node) == is_full_upwards {
            self.turn(arc);
        }
    }

    /// Changes the cost of an arc. That leaves the prices stale.
    pub(crate) fn set_cost(&mut self, arc: usize, cost: &C) {
        self.links[arc].cost = if self.turned[arc] { cost.negated() } else { cost.clone() };
        self.free_memory();
    }

    /// The flow on every arc.
    pub(crate) fn flows(&self) -> Vec<F> {
        let full = self.capacities.iter().zip(&self.turned);
        let mut flows: Vec<F> = full.map(|(capacity, &turned)| capacity.when(turned)).collect();
        for (index, (node, place)) in self.tree.nodes.iter().zip(&self.tree.places).enumerate() {
            if place.arc != NONE {
                let arc = place.arc as usize;
                let runs_up = (self.links[arc].tail as usize == index) != self.turned[arc];
                flows[arc] = if runs_up { node.down.clone() } else { node.up.clone() };
            }
        }
        flows
    }

    /// Whether every arc that pays is full and every arc that loses is empty, on a problem that is small enough to check
    /// after every solve.
    pub(crate) fn is_proven(&self) -> bool {
        const CHECKED_UP_TO: usize = 256;
        let is_slack = |(arc, flow): (usize, F)| {
            let (Link { tail, head, cost }, prices) = (self.arc(arc), self.prices());
            let rise = prices[head as usize].minus(&prices[tail as usize]);
            (rise <= cost || flow == self.capacities[arc]) && (rise >= cost || flow == F::ZERO)
        };
        self.links.len() > CHECKED_UP_TO || self.flows().into_iter().enumerate().all(is_slack)
    }

    /// The price of every node.
    pub(crate) fn prices(&self) -> &[C] {
        &self.tree.prices[..self.supplies.len()]
    }
}
