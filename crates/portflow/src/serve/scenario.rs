//! One hour or one nomination: what differs from the network as it stands.

use portflow_graph::ArcId;
use portflow_number::{Amount, Interval};
use portflow_typing::Assignment;

/// Values for some ports, and other ranges for some supplies and arcs. The default changes nothing.
///
/// A positive value makes an `out` port a demand and an `in` port forced production, of just that size. Whatever of it is
/// past the port's own upper bound falls short. Any other value must be met, and must lie within the port's bounds.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Scenario {
    pub(crate) assignment: Assignment,
    pub(crate) supplies: Vec<(usize, Interval)>,
    pub(crate) arcs: Vec<(ArcId, Interval)>,
}

impl Scenario {
    /// Gives ports these values.
    #[must_use]
    pub fn at(self, assignment: Assignment) -> Self {
        Self { assignment, ..self }
    }

    /// Gives another range to the supply at this position in [`separate_supplies`](crate::Network::separate_supplies).
    #[must_use]
    pub fn with_supply(mut self, position: usize, range: Interval) -> Self {
        self.supplies.push((position, range));
        self
    }

    /// Gives an arc or a port other bounds.
    #[must_use]
    pub fn with_arc(mut self, arc: ArcId, bounds: Interval) -> Self {
        self.arcs.push((arc, bounds));
        self
    }

    pub(super) fn amounts(&self) -> impl Iterator<Item = &Amount> {
        let ranges = self.supplies.iter().map(|it| &it.1).chain(self.arcs.iter().map(|it| &it.1));
        let ends = ranges.flat_map(|range| [range.lower(), range.upper()]);
        ends.chain(self.assignment.iter().map(|(_, value)| value))
    }
}
