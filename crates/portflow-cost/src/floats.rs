//! A cost in floats, for the solvers that do not work exactly.

use portflow_number::{Amount, Cost, Interval};

use crate::CostError;
use crate::stated::{Reading, read};

/// A convex cost as a square plus a piecewise-linear function, whose end pieces run on.
#[derive(Debug)]
#[non_exhaustive]
pub struct FloatCost {
    /// The slope of each piece, and where it ends. The last end is infinite.
    pub slopes: Vec<(f64, f64)>,
    /// The factor of the square.
    pub square: f64,
    /// The value at zero.
    pub at_zero: f64,
}

/// What a cost is within some bounds.
///
/// # Errors
/// If it is not convex there, or not finite. The error wants the name of what has the cost.
pub fn float_cost(cost: &Cost, bounds: &Interval) -> Result<FloatCost, fn(String) -> CostError> {
    let convex = match read(cost, bounds)? {
        Reading::Exact(convex) | Reading::Hull(convex) => convex,
        Reading::Quadratic(terms) => {
            let [square, slope, at_zero] = terms.each_ref().map(Amount::to_f64);
            return Ok(FloatCost { slopes: vec![(slope, f64::INFINITY)], square, at_zero });
        }
    };
    let mut slopes: Vec<_> =
        convex.pieces().map(|(slope, _, end)| (slope.to_f64(), end.to_f64())).collect();
    let last = slopes.pop().map_or(0.0, |piece| piece.0);
    slopes.push((last, f64::INFINITY));
    let anchor = convex.anchor().to_f64();
    let nearest = if anchor > 0.0 { slopes[0].0 } else { last };
    Ok(FloatCost { slopes, square: 0.0, at_zero: convex.base.to_f64() - nearest * anchor })
}
