//! The least cost at each value of the flow.

use portflow::{Amount, Error};

use crate::Result;
use crate::asking::Asking;
use crate::declared::Declared;

/// A curve takes a solve for each of its corners, and a larger network may have thousands.
const MOST_ARCS: usize = 20_000;

/// The finite ends and corners, as flow and cost. It adds to `omissions` why there are none.
pub(super) fn find(
    asking: &Asking,
    network: Declared<'_>,
    omissions: &mut Vec<String>,
) -> Result<Vec<[String; 2]>> {
    if asking.physics || !network.has_inputs() {
        return Ok(Vec::new());
    }
    if network.arc_count() > MOST_ARCS {
        omissions.push(
            "The cost curve of so large a network is left out: portflow cost --curve gives it."
                .into(),
        );
        return Ok(Vec::new());
    }
    let curve = match asking.solver.cost_curve(network.whole) {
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
