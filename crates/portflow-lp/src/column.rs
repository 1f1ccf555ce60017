//! One variable of a program.

/// A variable `x` between two bounds, which costs `square × x² + cost × x`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// It may be `-inf`.
    pub lower: f64,
    /// It may be `inf`.
    pub upper: f64,
    /// The cost of each unit.
    pub cost: f64,
    /// The factor of the square, which is not negative.
    pub square: f64,
    /// Among equally cheap answers, a [`Simplex`](crate::Simplex) keeps this column near zero before the others.
    pub is_last_resort: bool,
}

impl Column {
    /// A variable that costs nothing.
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper, cost: 0.0, square: 0.0, is_last_resort: false }
    }

    /// Sets the cost of each unit.
    #[must_use]
    pub fn costing(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// Sets the factor of the square.
    #[must_use]
    pub fn squared(self, square: f64) -> Self {
        Self { square, ..self }
    }

    /// Sets the bounds.
    #[must_use]
    pub fn within(self, lower: f64, upper: f64) -> Self {
        Self { lower, upper, ..self }
    }

    /// Makes it [a last resort](Self::is_last_resort).
    #[must_use]
    pub fn last_resort(self) -> Self {
        Self { is_last_resort: true, ..self }
    }

    /// What `value` costs.
    pub fn cost_at(&self, value: f64) -> f64 {
        (self.square * value + self.cost) * value
    }

    pub(crate) fn is_fit(&self) -> bool {
        crate::hold_a_number(self.lower, self.upper)
            && self.cost.is_finite()
            && (0.0..f64::INFINITY).contains(&self.square)
    }
}
