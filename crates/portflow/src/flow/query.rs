//! Which flow is wanted.

use portflow_typing::Assignment;

/// Which flow [`Solver::flow`](crate::Solver::flow) should find.
///
/// ```
/// use portflow::{Assignment, FlowQuery};
///
/// // The bottleneck behind the upper end of the type of `a1 - a3`, while `a2` carries 5.
/// let query = FlowQuery::maximum().through(["a1", "a3"]).at(Assignment::from_iter([("a2", 5)]));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FlowQuery {
    pub(crate) maximizes: bool,
    pub(crate) ports: Option<Vec<String>>,
    pub(crate) assignment: Assignment,
    pub(crate) largest_side: bool,
}

impl FlowQuery {
    /// The greatest net inflow through the `In` ports. If there are none, any feasible flow.
    pub fn maximum() -> Self {
        Self {
            maximizes: true,
            ports: None,
            assignment: Assignment::default(),
            largest_side: false,
        }
    }

    /// The least net inflow through the `In` ports.
    pub fn minimum() -> Self {
        Self { maximizes: false, ..Self::maximum() }
    }

    /// Optimises the net inflow through these ports instead. The cut is then the bottleneck behind that end of their type.
    #[must_use]
    pub fn through(self, ports: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { ports: Some(ports.into_iter().map(Into::into).collect()), ..self }
    }

    /// Fixes the values of some or all ports, and optimises over the others.
    #[must_use]
    pub fn at(self, assignment: Assignment) -> Self {
        Self { assignment, ..self }
    }

    /// Asks for the cut with the largest source side instead of the smallest.
    #[must_use]
    pub fn largest_side(self, largest_side: bool) -> Self {
        Self { largest_side, ..self }
    }
}
