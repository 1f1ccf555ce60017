//! The rows of `gencost` and `dclinecost`.

use portflow_number::{Amount, Cost};

use crate::draft::costs::piecewise;
use crate::error::{Fault, Parsed};
use crate::number::amount_at;

/// Reads `MODEL STARTUP SHUTDOWN NCOST`, and then the points or the coefficients.
pub(super) fn read(row: &[&str]) -> Parsed<Cost> {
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
