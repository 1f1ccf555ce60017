//! The fields that physics obeys, and copying arcs with them.

use crate::{Amount, Arc, ArcId, Field, Interval, NetworkBuilder, NodeId};

pub(crate) const LAWS: [Field; 6] = [
    Field::Reactance,
    Field::Shift,
    Field::AngleMin,
    Field::AngleMax,
    Field::Efficiency,
    Field::FixedLoss,
];

/// Whether an arc delivers just what enters it, at its other end. Only such an arc can be cut into two ports.
pub(crate) fn is_lossless(arc: Arc<'_>) -> bool {
    arc.field(Field::Efficiency).is_none_or(|it| *it == Amount::from(1))
        && arc.field(Field::FixedLoss).is_none_or(Amount::is_zero)
        && arc.further_ends().is_empty()
}

/// Adds an arc that may have a name.
pub(crate) fn add_link(
    builder: &mut NetworkBuilder,
    name: Option<&str>,
    [from, to]: [NodeId; 2],
    bounds: Interval,
) -> ArcId {
    match name {
        Some(name) => builder.named_arc(name, from, to, bounds),
        None => builder.arc(from, to, bounds),
    }
}

/// Gives `copy` the laws and the further ends of `arc`.
pub(crate) fn copy_laws(
    builder: &mut NetworkBuilder,
    arc: Arc<'_>,
    copy: ArcId,
    place: impl Fn(NodeId) -> NodeId,
) {
    for (field, value) in arc.fields().filter(|(field, _)| LAWS.contains(field)) {
        builder.field(copy, field, value.clone());
    }
    for (node, share) in arc.further_ends() {
        builder.further_end(copy, place(*node), share.clone());
    }
}
