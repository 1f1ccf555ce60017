//! A problem as its user states it, changes it and reads its answer.

use std::collections::BTreeMap;

use portflow_number::scaled::BigInt;

use crate::integer::roof;
use crate::meter::{End, Meter};
use crate::simplex::{Link, Simplex};
use crate::strategy::{self, Basis};
use crate::{Integer, Method};

/// What a solve found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Status {
    /// The flows are the cheapest, and the prices prove it.
    Optimal,
    /// No flow meets the supplies and the bounds.
    Infeasible,
    /// Flows exist, and these arcs, in order, are a cycle that pays and has no upper bound.
    Unbounded(Vec<usize>),
}

/// Why a solve gave no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The supplies and the finite bounds together pass a sixteenth of the range of their type.
    #[error("the amounts are too large for their integer type")]
    AmountsTooLarge,
    /// The cost of a path could pass a sixteenth of the range of its type.
    #[error("the costs are too large for their integer type")]
    CostsTooLarge,
    /// The caller asked to stop.
    #[error("the solve was stopped")]
    Stopped,
}

/// A minimum-cost flow problem with amounts of type `F` and costs of type `C`, and the basis of its last solve.
///
/// Anything may change between solves, and each starts from where the last one ended. Nothing overflows: numbers that
/// are too large for their type are refused, and stay so until the problem is made again.
///
/// # Panics
/// Methods that take a node or an arc panic if there is no such one, as indexing does.
#[derive(Debug, Clone)]
pub struct MinCostFlow<F, C> {
    simplex: Simplex<F, C>,
    basis: Basis,
    supplies: Vec<F>,
    /// Those that are not zero.
    lower_bounds: BTreeMap<u32, F>,
    is_unbounded: Vec<bool>,
    refusal: Option<Error>,
}

impl<F: Integer, C: Integer> MinCostFlow<F, C> {
    /// The most nodes, and the most arcs.
    pub const MAX_SIZE: usize = 1 << 30;

    /// A problem with this many nodes, numbered from 0, and no arcs or supplies.
    ///
    /// # Panics
    /// Past [`MAX_SIZE`](Self::MAX_SIZE), as adding an arc does.
    pub fn new(nodes: usize) -> Self {
        Self::with_capacity(nodes, 0)
    }

    /// The same, with room for this many arcs.
    pub fn with_capacity(nodes: usize, arcs: usize) -> Self {
        assert!(nodes <= Self::MAX_SIZE, "there are too many nodes");
        Self {
            simplex: Simplex::new(nodes, arcs),
            basis: Basis::Fresh,
            supplies: vec![F::ZERO; nodes],
            lower_bounds: BTreeMap::new(),
            is_unbounded: Vec::with_capacity(arcs),
            refusal: None,
        }
    }

    /// Adds an arc that carries from 0 to `capacity`, or any amount if that is `None`. Arcs are numbered from 0.
    #[inline(always)]
    pub fn add_arc(&mut self, from: usize, to: usize, capacity: Option<F>, cost: C) -> usize {
        let arc = self.is_unbounded.len();
        assert!(from.max(to) < self.supplies.len(), "an end of the arc is past the last node");
        assert!(arc < Self::MAX_SIZE, "there are too many arcs");
        self.is_unbounded.push(capacity.is_none());
        self.simplex
            .push(Link { tail: from as u32, head: to as u32, cost }, capacity.unwrap_or(F::ZERO));
        self.unsettle();
        arc
    }

    /// Sets what a node puts in. A negative supply consumes, and a flow needs all supplies to add up to zero.
    pub fn set_supply(&mut self, node: usize, supply: F) {
        self.supplies[node] = supply;
    }

    /// Sets the least and the most that an arc carries. Either may be negative.
    pub fn set_bounds(&mut self, arc: usize, lower: F, upper: Option<F>) {
        if !upper.iter().chain([&lower]).all(is_safe) {
            self.refusal = Some(Error::AmountsTooLarge);
            return;
        }
        let was_unbounded = std::mem::replace(&mut self.is_unbounded[arc], upper.is_none());
        if upper.is_none() && !was_unbounded {
            // It may have been full, which it now cannot be.
            if self.simplex.turned[arc] {
                self.simplex.turn(arc as u32);
            }
            self.unsettle();
        }
        self.simplex.capacities[arc] = upper.map_or(F::ZERO, |upper| upper.minus(&lower));
        match lower == F::ZERO {
            true => self.lower_bounds.remove(&(arc as u32)),
            false => self.lower_bounds.insert(arc as u32, lower),
        };
    }

    /// Sets the cost of each unit on an arc.
    pub fn set_cost(&mut self, arc: usize, cost: C) {
        match is_safe(&cost) {
            true => self.simplex.set_cost(arc, &cost),
            false => self.refusal = Some(Error::CostsTooLarge),
        }
        self.unsettle();
    }

    #[inline]
    fn unsettle(&mut self) {
        if self.basis == Basis::Priced {
            self.basis = Basis::Stale;
        }
    }

    /// Finds the cheapest flow.
    ///
    /// # Errors
    /// If the numbers are too large for their types.
    pub fn solve(&mut self) -> Result<Status, Error> {
        self.solve_with(Method::Auto, || false)
    }

    /// Finds the cheapest flow by `method`, and asks `stop` every few milliseconds whether to give up.
    ///
    /// # Errors
    /// If the numbers are too large for their types, or `stop` says so. A stopped problem can be solved again.
    pub fn solve_with(
        &mut self,
        method: Method,
        mut stop: impl FnMut() -> bool,
    ) -> Result<Status, Error> {
        if !self.prepare()? {
            return Ok(Status::Infeasible);
        }
        match strategy::solve(
            &mut self.simplex,
            method,
            &mut self.basis,
            &mut Meter::new(&mut stop),
        ) {
            End::Optimal => {
                debug_assert!(self.simplex.is_proven(), "the prices do not prove the flow");
                Ok(Status::Optimal)
            }
            End::Infeasible => Ok(Status::Infeasible),
            End::Unbounded(cycle) => {
                Ok(Status::Unbounded(cycle.into_iter().map(|arc| arc as usize).collect()))
            }
            End::Stopped | End::OverBudget => Err(Error::Stopped),
        }
    }

    /// Checks sizes, moves the lower bounds into the supplies, and says whether a flow is still possible.
    fn prepare(&mut self) -> Result<bool, Error> {
        self.refusal.map_or(Ok(()), Err)?;
        let simplex = &mut self.simplex;
        let bounded = simplex
            .capacities
            .iter()
            .zip(&self.is_unbounded)
            .filter(|&(_, &is_unbounded)| !is_unbounded);
        let lower_bounds = self.lower_bounds.values();
        let amounts = bounded
            .map(|(capacity, _)| capacity)
            .chain(&self.supplies)
            .chain(lower_bounds.clone())
            .chain(lower_bounds);
        let terms = 3 * simplex.links.len() + self.supplies.len();
        simplex.flow_roof =
            roof(amounts, terms, Simplex::<F, C>::SPARE_FLOW_BITS).ok_or(Error::AmountsTooLarge)?;
        if self.basis != Basis::Priced {
            let costs = simplex.links.iter().map(|link| &link.cost);
            simplex.cost_roof = roof(costs, self.supplies.len(), Simplex::<F, C>::SPARE_COST_BITS)
                .ok_or(Error::CostsTooLarge)?;
        }

        let (infinity, mut is_empty) = (Simplex::<F, C>::infinity(&simplex.flow_roof), false);
        for (capacity, &is_unbounded) in simplex.capacities.iter_mut().zip(&self.is_unbounded) {
            if is_unbounded {
                capacity.clone_from(&infinity);
            }
            is_empty |= *capacity < F::ZERO;
        }
        simplex.supplies.clone_from(&self.supplies);
        for (&arc, lower) in &self.lower_bounds {
            let Link { tail, head, .. } = simplex.arc(arc as usize);
            simplex.supplies[tail as usize] = simplex.supplies[tail as usize].minus(lower);
            simplex.supplies[head as usize] = simplex.supplies[head as usize].plus(lower);
        }
        Ok(!is_empty
            && self.supplies.iter().fold(F::ZERO, |sum, supply| sum.plus(supply)) == F::ZERO)
    }

    /// The flow on every arc. This and the next two mean something only after an optimal solve, until the next change.
    pub fn flows(&self) -> Vec<F> {
        let mut flows = self.simplex.flows();
        for (&arc, lower) in &self.lower_bounds {
            flows[arc as usize] = flows[arc as usize].plus(lower);
        }
        flows
    }

    /// The price of every node. An arc is full if the price rises along it by more than its cost, and at its lower bound
    /// if by less.
    pub fn prices(&self) -> &[C] {
        self.simplex.prices()
    }

    /// Prices that prove the flow too, and depend on no method: what it costs to send a little more from `origin` to each
    /// node. Nodes that can be sent no more get the least prices that are not negative.
    pub fn marginal_prices(&self, origin: usize) -> Vec<C> {
        self.simplex.marginal_prices(origin)
    }

    /// The cost of the flow, which may be too large for either type.
    pub fn total_cost(&self) -> BigInt {
        let (mut small, mut large) = (0_i128, BigInt::ZERO);
        for (arc, flow) in self.flows().into_iter().enumerate().filter(|(_, flow)| *flow != F::ZERO)
        {
            let cost = self.simplex.arc(arc).cost;
            let product = flow
                .to_i64()
                .zip(cost.to_i64())
                .map(|(flow, cost)| i128::from(flow) * i128::from(cost));
            match product.and_then(|product| small.checked_add(product)) {
                Some(sum) => small = sum,
                None => large += Into::<BigInt>::into(flow) * Into::<BigInt>::into(cost),
            }
        }
        large + small
    }

    /// Frees more than half of the memory. The next solve is still warm, but first indexes the arcs again.
    pub fn shrink_to_fit(&mut self) {
        self.simplex.free_memory();
    }
}

/// Whether a number can be negated, or subtracted from another such.
fn is_safe<W: Integer>(value: &W) -> bool {
    W::WIDTH.bits().is_none_or(|bits| value.length() < bits - 1)
}
