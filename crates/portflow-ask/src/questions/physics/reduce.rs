//! The Kron equivalent of a network.

use std::sync::Arc;

use portflow::{Field, Interval, Network};

use super::Floats;
use crate::questions::prelude::*;

/// The reduced network, and the answer that is to carry it.
pub(crate) fn answer(
    asker: &Asker,
    network: &Arc<Network>,
    giving: impl FnOnce(Network) -> Asked<Answer>,
) -> Asked<Answer> {
    let mut floats = Floats::new(asker, network);
    let small = floats.found(floats.physics().reduce())?;
    let limited = |network: &Network| {
        let lines =
            network.arcs().filter(|it| it.port().is_none() && it.field(Field::Reactance).is_some());
        lines.filter(|it| ![Interval::ZERO, Interval::UNBOUNDED].contains(it.bounds())).count()
    };
    if small.ports().len() > 0 {
        asker.note(format_args!(
            "its limits are exact: of {} rated lines it keeps {}, and no flow reaches the ratings of the others",
            limited(network),
            limited(&small)
        ));
    }
    Ok(floats.finish(giving(small)?))
}
