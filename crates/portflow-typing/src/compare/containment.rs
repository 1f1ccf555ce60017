//! Whether everything that one description allows meets a list of bounds.

use portflow_number::{Amount, Interval};

use super::point::point_past;
use crate::contract::{Bound, stated};
use crate::lp::{End, Polytope};
use crate::{PortLabel, PortSet, Typing, TypingError};

/// Inflows that `typing` allows and that break one of `targets`.
pub(super) fn escape_from_typing(typing: &Typing, targets: &[Bound]) -> Option<Vec<Amount>> {
    let type_of = typing.type_lookup();
    targets.iter().find_map(|(set, target)| {
        let range = type_of(set);
        let end = End::BOTH.into_iter().find(|end| end.is_past(end.of(&range), end.of(target)))?;
        Some(point_past(typing, set, end, end.of(target)))
    })
}

/// Inflows that meet `bounds`, which are sorted by set, and break one of `targets`.
pub(super) fn escape_from_bounds(
    ports: &[PortLabel],
    bounds: &[Bound],
    targets: &[Bound],
) -> Result<Option<Vec<Amount>>, TypingError> {
    let in_doubt = |end: End| {
        targets.iter().filter_map(move |(set, target)| {
            let range = stated(bounds, set).unwrap_or(&Interval::UNBOUNDED);
            end.is_past(end.of(range), end.of(target)).then_some((set, end, end.of(target)))
        })
    };
    let doubts: Vec<(&PortSet, End, &Amount)> = End::BOTH.into_iter().flat_map(in_doubt).collect();
    if doubts.is_empty() {
        return Ok(None);
    }
    let Ok(mut polytope) = Polytope::new(ports, bounds)? else { return Ok(None) };
    let broken = doubts
        .into_iter()
        .find(|&(set, end, limit)| end.is_past(&polytope.extreme(set, end), limit));
    broken.map(|(set, end, limit)| polytope.point_past(set, end, limit)).transpose()
}
