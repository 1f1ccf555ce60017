//! From what floats found to what exact numbers prove.

mod bounds;
mod factors;
mod rounding;
mod values;

use portflow_number::Amount;

pub(crate) use bounds::{bound, common_denominator, in_lowest_terms, whole};
pub(crate) use factors::Factors;
pub(crate) use rounding::{DIGITS, round_splits, round_tolls};

use crate::model::{Graph, NONE, Split, Terms};
use crate::{Answer, Error, Lengths, Objective, Overload, Route, Routing, Search};

/// The best routes and the best bound so far, both exact.
pub(crate) struct Best<'a> {
    search: &'a Search<'a>,
    graph: &'a Graph,
    terms: &'a Terms<Amount>,
    /// A value and the routes that attain it.
    pub(crate) routes: Option<(Amount, Vec<Split<Amount>>)>,
    /// A bound and the tolls, one for each lane, that prove it.
    pub(crate) proof: Option<(Amount, Vec<Amount>)>,
    /// A utilisation above 1 and the tolls that prove it, where routes must fit.
    overload: Option<(Amount, Vec<Amount>)>,
}

impl<'a> Best<'a> {
    pub(crate) fn new(search: &'a Search, graph: &'a Graph, terms: &'a Terms<Amount>) -> Self {
        Self { search, graph, terms, routes: None, proof: None, overload: None }
    }

    fn is_better(&self, new: &Amount, old: &Amount) -> bool {
        if self.search.objective == Objective::Throughput { new > old } else { new < old }
    }

    /// Keeps routes if they are allowed and the best so far.
    pub(crate) fn offer_routes(&mut self, splits: Vec<Split<Amount>>) {
        let value = values::value(self.search.objective, self.graph, self.terms, &splits);
        let is_best =
            |value: &Amount| self.routes.as_ref().is_none_or(|(old, _)| self.is_better(value, old));
        if let Some(value) = value.filter(is_best) {
            self.routes = Some((value, splits));
        }
    }

    /// Takes routes in place of the best if they are as good, or if neither is exact and they still settle the question.
    pub(crate) fn prefer_routes(&mut self, splits: Vec<Split<Amount>>) -> bool {
        let value = values::value(self.search.objective, self.graph, self.terms, &splits);
        let (Some(value), Some((old, _))) = (value, &self.routes) else { return false };
        let is_as_good = !self.is_better(old, &value);
        let was_exact = self.proof.as_ref().is_some_and(|(bound, _)| bound == old);
        let before = self.routes.replace((value, splits));
        let is_taken = is_as_good || (!was_exact && self.is_settled());
        if !is_taken {
            self.routes = before;
        }
        is_taken
    }

    /// Keeps tolls if their bound on the objective is the best so far.
    pub(crate) fn offer_tolls(&mut self, tolls: Vec<Amount>) {
        let Some(bound) = bound(self.search, self.search.objective, self.graph, self.terms, &tolls)
        else {
            return;
        };
        if self.proof.as_ref().is_none_or(|(old, _)| self.is_better(old, &bound)) {
            self.proof = Some((bound, tolls));
        }
    }

    /// The same for tolls that were meant to bound the utilisation, whatever the objective.
    pub(crate) fn offer_level_tolls(&mut self, tolls: Vec<Amount>) {
        if self.search.objective == Objective::Utilisation {
            return self.offer_tolls(tolls);
        }
        let level = bound(self.search, Objective::Utilisation, self.graph, self.terms, &tolls);
        if let Some(level) = level.filter(|level| *level > 1.into()) {
            self.overload = Some((level, tolls));
        }
    }

    /// Whether the search has what was asked for.
    pub(crate) fn is_settled(&self) -> bool {
        let Some(((value, _), (bound, _))) = self.routes.as_ref().zip(self.proof.as_ref()) else {
            return self.overload.is_some();
        };
        let one = Amount::from(1);
        let is_undecided = match self.search.objective {
            Objective::Utilisation => *bound <= one && one < *value,
            // Whether anything must fall short.
            Objective::Throughput => value < bound && *bound >= self.terms.amounts.iter().sum(),
            _ => false,
        };
        self.search.is_within_gap(value, bound) && !is_undecided
    }

    /// Whether a search that is stopped has anything to give.
    pub(crate) fn has_answer(&self) -> bool {
        self.routes.is_some() || self.overload.is_some()
    }

    pub(crate) fn finish(mut self) -> Result<Answer, Error> {
        if let Some((utilisation, tolls)) = self.overload.take() {
            return Ok(Answer::Overloaded(Overload {
                utilisation,
                lengths: self.graph.lengths(&tolls),
            }));
        }
        let zeros = vec![Amount::ZERO; self.graph.ends.len()];
        if self.proof.take_if(|(bound, _)| bound.is_negative()).is_some() || self.proof.is_none() {
            self.offer_tolls(zeros.clone());
        }
        self.search.check()?;
        let (value, splits) = self.routes.ok_or(Error::Stopped)?;
        let (bound, tolls) = self.proof.unwrap_or_else(|| match self.search.objective {
            Objective::Throughput => (self.terms.amounts.iter().sum(), zeros),
            _ => (Amount::ZERO, zeros),
        });
        let (graph, arc_lanes) = (self.graph, self.graph.arc_lanes);
        let mut routes = Vec::with_capacity(splits.len());
        for (trip, split) in graph.trips.iter().zip(splits) {
            let used = split
                .into_iter()
                .filter(|(path, flow)| flow.is_positive() && path[0] != graph.refusal());
            routes.extend(used.map(|(path, amount)| Route {
                demand: trip.demand,
                amount,
                path,
                arc_lanes,
            }));
        }
        routes.sort_by(|a, b| a.demand.cmp(&b.demand).then_with(|| b.amount.cmp(&a.amount)));
        let is_within_gap = self.search.is_within_gap(&value, &bound);
        Ok(Answer::Routed(Routing {
            value,
            bound,
            routes,
            lengths: graph.lengths(&tolls),
            is_within_gap,
        }))
    }
}

impl Graph {
    pub(crate) fn lengths(&self, tolls: &[Amount]) -> Lengths {
        let nodes = self.gates.iter().map(|&(node, gate)| (node, tolls[gate as usize].clone()));
        Lengths {
            arcs: tolls[..self.arc_lanes as usize].as_chunks().0.to_vec(),
            nodes: nodes.collect(),
        }
    }

    /// The tolls of lengths that may be from another problem.
    pub(crate) fn tolls(&self, lengths: &Lengths) -> Vec<Amount> {
        let mut tolls = lengths.arcs.as_flattened().to_vec();
        tolls.resize(self.arc_lanes as usize, Amount::ZERO);
        tolls.extend(
            self.gates.iter().flat_map(|&(node, _)| [lengths.node(node), lengths.node(node)]),
        );
        tolls.push(Amount::ZERO);
        let unlimited = tolls.iter_mut().zip(&self.rows).filter(|(_, row)| **row == NONE);
        unlimited.for_each(|(toll, _)| *toll = Amount::ZERO);
        tolls
    }
}
