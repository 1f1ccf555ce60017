//! What an amount of flow costs.

use std::sync::Arc;

use crate::Amount;

/// The cost of a signed amount: the flow on an arc, or what a supply puts in.
///
/// It is kept as it was given. Whether it is finite and convex is checked only by the questions that ask about cost.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Cost(Form);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Form {
    PerUnit([Amount; 2]),
    Points(Arc<[[Amount; 2]]>),
    Quadratic(Arc<[Amount; 3]>),
}

/// The terms of a [`Cost`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CostShape<'a> {
    /// The price of each unit of a positive amount, and of each unit of a negative one.
    PerUnit(&'a Amount, &'a Amount),
    /// The corners `[amount, cost]` of a piecewise-linear function, whose end pieces run on.
    Points(&'a [[Amount; 2]]),
    /// `[a, b, c]` of `a x² + b x + c`.
    Quadratic(&'a [Amount; 3]),
}

impl Cost {
    /// `price` for each unit, whichever way it runs.
    #[inline]
    pub fn per_unit(price: impl Into<Amount>) -> Self {
        let price = price.into();
        Self(Form::PerUnit([price.clone(), price]))
    }

    /// `with` for each unit that runs with the arc, and `against` for each unit that runs against it.
    pub fn two_way(with: impl Into<Amount>, against: impl Into<Amount>) -> Self {
        Self(Form::PerUnit([with.into(), against.into()]))
    }

    /// `price` times the signed amount, so that a negative amount earns what a positive one costs.
    pub fn linear(price: impl Into<Amount>) -> Self {
        let price = price.into();
        Self(Form::PerUnit([price.clone(), -price]))
    }

    /// The piecewise-linear function through `[amount, cost]` points, in ascending order of amount. Its end pieces run on.
    pub fn points(points: impl IntoIterator<Item = [Amount; 2]>) -> Self {
        Self(Form::Points(points.into_iter().collect()))
    }

    /// `a x² + b x + c`.
    pub fn quadratic(a: impl Into<Amount>, b: impl Into<Amount>, c: impl Into<Amount>) -> Self {
        Self(Form::Quadratic(Arc::new([a.into(), b.into(), c.into()])))
    }

    /// The terms.
    #[inline]
    pub fn shape(&self) -> CostShape<'_> {
        match &self.0 {
            Form::PerUnit([with, against]) => CostShape::PerUnit(with, against),
            Form::Points(points) => CostShape::Points(points),
            Form::Quadratic(terms) => CostShape::Quadratic(terms),
        }
    }

    /// The same cost for an arc that is drawn the other way round: `x` now costs what `-x` did.
    #[must_use]
    pub fn reversed(&self) -> Self {
        match self.shape() {
            CostShape::PerUnit(with, against) => Self::two_way(against.clone(), with.clone()),
            CostShape::Points(points) => {
                Self::points(points.iter().rev().map(|[amount, cost]| [-amount, cost.clone()]))
            }
            CostShape::Quadratic([a, b, c]) => Self::quadratic(a.clone(), -b, c.clone()),
        }
    }
}
