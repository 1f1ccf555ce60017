//! The typing of an assembly, in which ports that are lines tie angles.

use std::sync::Arc;

use portflow::{Assembly, Field, Network};

use crate::questions::prelude::*;
use crate::request::Wanted;

/// `has_costs` says that every part has its costs.
pub(crate) fn answer(
    wanted: &Wanted,
    asker: &Asker,
    assembly: &Assembly<'_>,
    parts: &[&Part],
    has_costs: bool,
) -> Asked<Answer> {
    let whole = Arc::new(asker.solver.join(assembly)?);
    let untied = |network: &Network| {
        network.ports().filter(|port| port.arc().field(Field::Reactance).is_none()).count()
    };
    let of_part =
        |part: &&Part| part.with_laws().map_or_else(|| part.ports().len(), |it| untied(it));
    let bound = parts.iter().map(of_part).sum::<usize>() - untied(&whole);
    if bound > 0 && whole.has_field(Field::Reactance) {
        asker.note(format_args!(
            "bound ports without a reactance tie no angles, so their flows are controllable: there are {bound}"
        ));
    }
    super::types::answer(wanted, asker, &whole, None, has_costs)
}
