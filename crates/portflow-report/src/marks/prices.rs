//! The marks of the cheapest flow.

use portflow::{Amount, ArcId, Cheapest, CostError, CostQuery, Error, Outcome, Solver};

use super::{Marks, Proof, Reason};
use crate::declared::Declared;
use portflow_ask::text::figure;

/// The cheapest flow that is worth showing.
pub(crate) struct Pricing {
    pub(crate) cheapest: Cheapest,
    /// The real arcs that are full, each with the most that a unit more of it would save. The best comes first.
    pub(crate) congested: Vec<(ArcId, Amount)>,
}

impl Marks {
    /// With no demand to meet, the cheapest flow is seldom any flow at all, so the cheapest of the greatest stands in.
    pub(crate) fn of_prices(
        solver: &Solver,
        network: Declared<'_>,
    ) -> Result<(Self, Option<Pricing>), Error> {
        let greatest = (!portflow::has_demand(network.whole))
            .then(|| solver.cost(network.whole, &CostQuery::maximum()));
        let outcome = match greatest {
            None | Some(Err(Error::Cost(CostError::NoInputs | CostError::NoMaximum))) => {
                solver.cost(network.whole, &CostQuery::cheapest())?
            }
            Some(outcome) => outcome?,
        };
        let cheapest = match outcome {
            Outcome::Feasible(cheapest) => cheapest,
            Outcome::Infeasible(witness) => return Ok((Self::of_witness(network, witness), None)),
        };
        let mut congested = cheapest.congested(network.whole);
        congested.retain(|&(arc, _)| network.is_real(arc));
        let pricing = Pricing { cheapest, congested };
        Ok((Self::of_pricing(network, &pricing), Some(pricing)))
    }

    fn of_pricing(network: Declared<'_>, Pricing { cheapest, congested }: &Pricing) -> Self {
        if let Some(cycle) = cheapest.cycle() {
            let proof = Proof::new(network, Reason::Unbounded, [], cycle.arcs(), |_| false);
            return Self {
                caption: "The cost falls without limit".into(),
                proof,
                ..Self::default()
            };
        }
        let cost = figure(cheapest.cost());
        // The prices of a greatest flow are counted from its inputs, where the outputs would make them negative.
        let prices = &cheapest.prices()[..network.node_count()];
        let arcs: Vec<ArcId> = congested.iter().map(|&(arc, _)| arc).collect();
        Self {
            caption: match cheapest.value() {
                Some(value) => {
                    format!("The greatest flow, {}, costs {cost} at its cheapest", figure(value))
                }
                None => format!("The cheapest flow costs {cost}"),
            },
            flows: cheapest.arcs().to_vec(),
            proof: Proof::new(network, Reason::Congestion, [], &arcs, |_| true),
            prices: prices.iter().map(|price| price - cheapest.input_price()).collect(),
            ..Self::default()
        }
    }
}
