//! A cost as it was stated: its values, and whether it is convex within some bounds.

use portflow_number::{Amount, Cost, CostShape, Interval};

use crate::CostError;
use crate::convex::Convex;
use crate::decimals::{last_unit, power_of_ten};

/// What is wrong with a cost, for whatever has it.
pub(crate) type Fault = fn(String) -> CostError;

/// What a cost is within some bounds.
pub(crate) enum Reading {
    Exact(Convex),
    /// The convex hull of points that miss it only by rounding.
    Hull(Convex),
    /// Strictly convex, on more than a point.
    Quadratic([Amount; 3]),
}

pub(crate) fn read(cost: &Cost, bounds: &Interval) -> Result<Reading, Fault> {
    check(cost)?;
    let (lower, upper) = (bounds.lower(), bounds.upper());
    let anchor = Amount::ZERO.clamp(lower.clone(), upper.clone());
    let base = value(cost, &anchor);
    if lower == upper {
        return Ok(Reading::Exact(Convex::point(anchor, base)));
    }
    let [below, above] = match cost.shape() {
        CostShape::Points(points) => return piecewise(cost, points, bounds),
        CostShape::Quadratic([a, ..]) if a.is_negative() => return Err(CostError::NotConvex),
        CostShape::Quadratic(terms) if terms[0].is_positive() => {
            return Ok(Reading::Quadratic(terms.clone()));
        }
        _ => [false, true].map(|is_above| slope(cost, &anchor, is_above)),
    };
    if *lower < anchor && anchor < *upper && below > above {
        return Err(CostError::NotConvex);
    }
    let pieces = [(below, anchor.clone()), (above, upper.clone())];
    Ok(Reading::Exact(Convex::new(lower.clone(), pieces, [&anchor, &base])))
}

/// Checks what [`value`] and [`slope`] rely on.
pub(crate) fn check(cost: &Cost) -> Result<(), Fault> {
    let is_finite = match cost.shape() {
        CostShape::PerUnit(with, against) => with.is_finite() && against.is_finite(),
        CostShape::Quadratic(terms) => terms.iter().all(Amount::is_finite),
        CostShape::Points(points) => {
            if points.len() < 2 || !points.is_sorted_by(|one, next| one[0] < next[0]) {
                return Err(CostError::BadPoints);
            }
            points.as_flattened().iter().all(Amount::is_finite)
        }
        _ => false,
    };
    if is_finite { Ok(()) } else { Err(CostError::NotFinite) }
}

pub(crate) fn value(cost: &Cost, amount: &Amount) -> Amount {
    match cost.shape() {
        CostShape::Quadratic([a, b, c]) => (a * amount + b) * amount + c,
        CostShape::Points(points) => on_line(piece(points, amount, true), amount),
        _ => slope(cost, amount, true) * amount,
    }
}

/// The slope just above `amount`, or just below.
pub(crate) fn slope(cost: &Cost, amount: &Amount, is_above: bool) -> Amount {
    match cost.shape() {
        CostShape::PerUnit(with, against) => {
            let runs_with = amount.is_positive() || (amount.is_zero() && is_above);
            if runs_with { with.clone() } else { -against }
        }
        CostShape::Quadratic([a, b, _]) => (a + a) * amount + b,
        CostShape::Points(points) => slope_of(piece(points, amount, is_above)),
        _ => unreachable!("no other shape passes the check"),
    }
}

type Point = [Amount; 2];

fn piece<'a>(points: &'a [Point], amount: &Amount, is_above: bool) -> [&'a Point; 2] {
    let passed = points.partition_point(|[own, _]| own < amount || (is_above && own == amount));
    let end = passed.clamp(1, points.len() - 1);
    [&points[end - 1], &points[end]]
}

fn slope_of([start, end]: [&Point; 2]) -> Amount {
    (&end[1] - &start[1]) / (&end[0] - &start[0])
}

fn on_line(line: [&Point; 2], amount: &Amount) -> Amount {
    &line[0][1] + slope_of(line) * (amount - &line[0][0])
}

fn piecewise(cost: &Cost, points: &[Point], bounds: &Interval) -> Result<Reading, Fault> {
    let (lower, upper, one) = (bounds.lower(), bounds.upper(), Amount::from(1));
    // An end piece that runs on is stood for by a stretch of it.
    let (start, end) = (&points[0][0], &points[points.len() - 1][0]);
    let first = if lower.is_finite() { lower.clone() } else { start.clone().min(upper - &one) };
    let last = if upper.is_finite() { upper.clone() } else { end.clone().max(lower + &one) };
    let mut corners = vec![[first.clone(), value(cost, &first)]];
    corners.extend(points.iter().filter(|[amount, _]| first < *amount && *amount < last).cloned());
    corners.push([last.clone(), value(cost, &last)]);

    let mut hull: Vec<Point> = Vec::new();
    for corner in &corners {
        while let [.., before, middle] = &hull[..]
            && slope_of([before, middle]) >= slope_of([middle, corner])
        {
            hull.pop();
        }
        hull.push(corner.clone());
    }
    let mut is_exact = true;
    for corner in &corners {
        let line = piece(&hull, &corner[0], true);
        let excess = &corner[1] - on_line(line, &corner[0]);
        if excess.is_positive() {
            is_exact = false;
            if excess > rounding(piece(points, &corner[0], false), piece(points, &corner[0], true))
            {
                return Err(CostError::NotConvex);
            }
        }
    }
    let pieces = hull.windows(2).map(|line| {
        let end = if line[1][0] == last { upper } else { &line[1][0] };
        (slope_of([&line[0], &line[1]]), end.clone())
    });
    let convex = Convex::new(lower.clone(), pieces, [&hull[0][0], &hull[0][1]]);
    Ok(if is_exact { Reading::Exact(convex) } else { Reading::Hull(convex) })
}

/// How far above the hull rounding could have put the point between two pieces: a unit in the last place of the numbers
/// around it, but at most a ten-thousandth of their cost. Floats that were printed in full are allowed a billionth.
fn rounding(before: [&Point; 2], after: [&Point; 2]) -> Amount {
    let points = [before[0], before[1], after[1]];
    let one = Amount::from(1);
    // A whole number among decimals has only lost its zeros.
    let unit = |axis: usize| {
        points.iter().map(|point| last_unit(&point[axis])).filter(|unit| *unit < one).max()
    };
    let by_amounts = unit(0).unwrap_or_default() * slope_of(before).abs();
    let by_digits = by_amounts + unit(1).unwrap_or(one);
    let size = points.iter().map(|point| point[1].abs()).max().unwrap_or_default();
    by_digits.clamp(&size * power_of_ten(-9), size * power_of_ten(-4))
}
