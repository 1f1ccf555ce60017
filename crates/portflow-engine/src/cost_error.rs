//! Why a question about cost was refused.

/// Why a question about cost was refused. The text in a variant names an arc, a port or a supply.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CostError {
    /// Somewhere within the bounds, a further unit costs less than the one before.
    #[error(
        "the cost of {0} is not convex within its bounds: a further unit must never cost less than the one before"
    )]
    NotConvex(String),
    /// A price, a point or a coefficient is infinite.
    #[error("the cost of {0} is not finite")]
    NotFinite(String),
    /// A piecewise cost has fewer than two points, or their amounts do not rise.
    #[error("the cost of {0} needs two points or more, with rising amounts")]
    BadPoints(String),
    /// Curves and ranges are exact, which answers with quadratic costs are not.
    #[error("the cost of {0} is quadratic, but a curve or a range needs linear or piecewise costs")]
    Quadratic(String),
    /// The flow's value is what enters by the `in` ports.
    #[error("there is no `in` port, so the flow has no value to vary")]
    NoInputs,
    /// Any amount can enter by the `in` ports.
    #[error("the flow can grow without bound, so there is no maximum flow: bound an `in` port")]
    NoMaximum,
    /// The gap is negative or infinite, or zero while a cost is quadratic.
    #[error("the gap must be a finite share above zero, such as 1e-6")]
    Gap,
}
