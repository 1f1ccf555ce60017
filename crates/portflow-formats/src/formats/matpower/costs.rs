//! The rows of `gencost` and `dclinecost`.

use portflow_number::{Amount, Cost, CostShape};

use crate::draft::Draft;
use crate::draft::costs::piecewise;
use crate::error::{Fault, Parsed};
use crate::number::amount_at;

/// How far a point may lie above the convex hull, as a share of the greatest cost, and be put down to rounding. Published
/// cases give seven digits or more.
const ROUNDING: f64 = 1e-6;

/// A generator's or a DC line's row of costs, if the case has such costs and they reach that far.
#[derive(Clone, Copy)]
pub(super) struct CostRow<'r>(pub(super) Option<Option<&'r [&'r str]>>);

impl CostRow<'_> {
    /// The cost of the unit that has the row `owner` and this name.
    pub(super) fn read(self, owner: &[&str], name: &str, draft: &mut Draft) -> Option<Cost> {
        let missing = || Fault::at(owner[0], "the matrix of costs has no row for this one");
        let cost =
            draft.read_cost(|| self.0.map(|row| read(row.ok_or_else(missing)?)).transpose())?;
        let Some(hull) = hull_within_rounding(&cost) else { return Some(cost) };
        draft.warn(format_args!(
            "the cost of {name} is not convex, but only by rounding, and its convex hull was used"
        ));
        Some(hull)
    }
}

/// Reads `MODEL STARTUP SHUTDOWN NCOST`, and then the points or the coefficients.
fn read(row: &[&str]) -> Parsed<Cost> {
    let [model, _, _, count, terms @ ..] = row else {
        return Err(Fault::at(row[0], "a row of costs needs 4 columns or more"));
    };
    let is_piecewise = match amount_at(model)?.to_string().as_str() {
        "1" => true,
        "2" => false,
        _ => return Err(Fault::at(*model, "a cost's model is 1 (piecewise) or 2 (polynomial)")),
    };
    let stated = amount_at(count)?.to_string().parse::<usize>().ok();
    let terms = stated.and_then(|it| terms.get(..it.checked_mul(1 + usize::from(is_piecewise))?));
    let terms = terms.ok_or_else(|| Fault::at(*count, "the row does not have this many terms"))?;
    let terms = terms.iter().map(|term| amount_at(term)).collect::<Parsed<Vec<_>>>()?;
    let cost = if is_piecewise { through(terms.as_chunks().0) } else { polynomial(terms) };
    cost.map_err(|cause| Fault::at(*count, cause))
}

fn through(points: &[[Amount; 2]]) -> Result<Cost, &'static str> {
    match points {
        // A unit with one output, such as a condenser, has one point several times.
        [first, rest @ ..] if rest.iter().all(|point| point == first) => {
            Ok(Cost::quadratic(0, 0, first[1].clone()))
        }
        _ => piecewise(points.to_vec()),
    }
}

/// The highest power comes first.
fn polynomial(mut terms: Vec<Amount>) -> Result<Cost, &'static str> {
    let [c, b, a] = [(); 3].map(|()| terms.pop().unwrap_or_default());
    if !terms.iter().all(Amount::is_zero) {
        return Err("a polynomial cost may have degree 2 at most");
    }
    Ok(if a.is_zero() && c.is_zero() { Cost::linear(b) } else { Cost::quadratic(a, b, c) })
}

/// The convex hull of a piecewise cost that misses being convex, but only by rounding.
fn hull_within_rounding(cost: &Cost) -> Option<Cost> {
    let CostShape::Points(points) = cost.shape() else { return None };
    if !points.as_flattened().iter().all(Amount::is_finite) {
        return None;
    }
    let mut hull: Vec<&[Amount; 2]> = Vec::new();
    for point in points {
        while let [.., left, middle] = hull[..]
            && height(middle, [left, point]).is_positive()
        {
            hull.pop();
        }
        hull.push(point);
    }
    let greatest = points.iter().map(|[_, cost]| cost.to_f64().abs()).fold(0.0, f64::max);
    let is_near = |point: &[Amount; 2]| {
        let right = hull.partition_point(|corner| corner[0] < point[0]).max(1);
        height(point, [hull[right - 1], hull[right]]).to_f64() <= ROUNDING * greatest
    };
    (hull.len() < points.len() && points.iter().all(is_near))
        .then(|| Cost::points(hull.into_iter().cloned()))
}

/// How far a point lies above the line through two others.
fn height([x, y]: &[Amount; 2], [[x0, y0], [x1, y1]]: [&[Amount; 2]; 2]) -> Amount {
    (y - y0) - (y1 - y0) * (x - x0) / (x1 - x0)
}
