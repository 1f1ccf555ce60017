//! The congested arcs, and the least cost at each value of the flow.

use portflow::{Amount, Error, Solver};
use serde::Serialize;

use super::changes::Ranking;
use crate::declared::Declared;
use crate::marks::Pricing;

/// A curve takes a solve for each of its corners, and a larger network may have thousands.
const MOST_ARCS_FOR_CURVE: usize = 20_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Costs {
    cost: String,
    is_maximum: bool,
    congested: Ranking,
    /// The finite ends and corners, as flow and cost.
    curve: Vec<[String; 2]>,
}

impl Costs {
    /// Adds to `omissions` what it leaves out.
    pub(super) fn new(
        solver: &Solver,
        network: Declared<'_>,
        Pricing { cheapest, congested }: Pricing,
        omissions: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let congested = congested.into_iter().map(|(arc, saving)| (network.place(arc), saving));
        Ok(Self {
            cost: cheapest.cost().to_string(),
            is_maximum: cheapest.value().is_some(),
            congested: Ranking::greatest_first(congested.collect()),
            curve: curve(solver, network, omissions)?,
        })
    }
}

fn curve(
    solver: &Solver,
    network: Declared<'_>,
    omissions: &mut Vec<String>,
) -> Result<Vec<[String; 2]>, Error> {
    if network.whole.ports().all(|port| port.direction() != portflow::Direction::In) {
        return Ok(Vec::new());
    }
    if network.arc_count() > MOST_ARCS_FOR_CURVE {
        omissions.push(
            "The cost curve of so large a network is left out: portflow cost --curve gives it."
                .into(),
        );
        return Ok(Vec::new());
    }
    let curve = match solver.cost_curve(network.whole) {
        Err(Error::Cost(cause)) => {
            omissions.push(format!("The cost curve is left out: {cause}."));
            return Ok(Vec::new());
        }
        curve => curve?.into_result().ok(),
    };
    let points = curve.iter().flat_map(|curve| curve.points());
    let finite = points.filter(|point| point.iter().all(Amount::is_finite));
    Ok(finite.map(|point| point.each_ref().map(Amount::to_string)).collect())
}
