//! What the demands ask of the amounts that are built.

use portflow_graph::ArcId;
use portflow_number::Amount;

use super::candidates::{Candidate, product};
use super::{BuildError, Obstacle, decimals};

/// A step, and the arc that is lost in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Case {
    pub(crate) step: usize,
    pub(crate) lost: Option<ArcId>,
}

/// An exact inequality that every widening which will do must meet: a weighted sum of the amounts is at least `least`.
#[derive(Debug, Clone)]
pub(crate) struct Requirement {
    pub(crate) case: Case,
    /// Candidates in order, each with a weight above zero.
    pub(crate) terms: Vec<(usize, Amount)>,
    /// Whether the cost of running is in the sum too.
    pub(crate) counts_running: bool,
    pub(crate) least: Amount,
}

/// What the demands say of some amounts.
pub(crate) enum Finding {
    /// They break these requirements.
    Broken(Vec<Requirement>),
    /// They will do. If running counts, this is its cost, and a requirement that bounds that closely here.
    Met(Option<(Amount, Requirement)>),
}

/// Demands of one kind, in all their cases.
pub(crate) trait Demands {
    /// Checks one amount for each candidate, in exact numbers.
    fn check(&mut self, amounts: &[Amount]) -> Result<Finding, BuildError>;

    /// Why these amounts will not do in a case, unless they will.
    fn obstacle(&self, amounts: &[Amount], case: Case) -> Result<Option<Obstacle>, BuildError>;

    /// Whether a check takes much longer on amounts that only just do.
    fn wants_margin(&self) -> bool;
}

impl Requirement {
    /// By how much the amounts fall short of it, with no cost of running.
    pub(crate) fn lack(&self, amounts: &[Amount]) -> Amount {
        let built = self.terms.iter().filter(|(at, _)| !amounts[*at].is_zero());
        &self.least - built.map(|(at, weight)| product(weight, &amounts[*at])).sum::<Amount>()
    }

    /// Raises the amounts that meet it most cheaply, until it is met or they are at their limits.
    pub(super) fn meet(&self, candidates: &[Candidate], amounts: &mut [Amount]) {
        loop {
            let lack = self.lack(amounts);
            let open = self
                .terms
                .iter()
                .filter(|(at, _)| lack.is_positive() && amounts[*at] < candidates[*at].limit);
            // What is only a rounding error goes to something that is built anyway.
            let price = |(at, weight): &&(usize, Amount)| {
                (amounts[*at].is_zero(), &candidates[*at].cost / weight)
            };
            let Some((at, weight)) = open.min_by_key(price) else { return };
            let raised = decimals::at_least(&amounts[*at] + lack / weight);
            amounts[*at] = raised.min(candidates[*at].limit.clone());
        }
    }
}
