//! From the floats of a search to short exact numbers.

use portflow_number::Amount;

/// The most significant digits that are taken from a float.
const DIGITS: usize = 12;

fn rounded(float: f64, digits: usize) -> String {
    format!("{float:.*e}", digits - 1)
}

/// The decimal with the fewest digits that is within `tolerance` of a float.
pub(super) fn near(float: f64, tolerance: f64) -> Amount {
    if float.abs() <= tolerance {
        return Amount::ZERO;
    }
    let is_near = |text: &String| text.parse().is_ok_and(|it: f64| (it - float).abs() <= tolerance);
    let text = (1..DIGITS).map(|digits| rounded(float, digits)).find(is_near);
    text.unwrap_or_else(|| rounded(float, DIGITS)).parse().unwrap_or_default()
}

/// The number itself if it is a short decimal, and else a short decimal that is a little more.
pub(super) fn at_least(amount: Amount) -> Amount {
    let text = amount.to_string();
    if text.len() <= 2 * DIGITS && !text.contains('/') {
        return amount;
    }
    let float = amount.to_f64();
    near(float + 1e-10 * float.abs(), 9e-11 * float.abs()).max(amount)
}

/// The same, a little less.
pub(super) fn at_most(amount: Amount) -> Amount {
    -at_least(-amount)
}
