#![doc = include_str!("../README.md")]

mod column;
mod conic;
mod program;
mod simplex;
mod stop;

pub use column::Column;
pub use program::{Outcome, Program, Solution};
pub use simplex::{Simplex, Status};
pub use stop::Stop;

/// Why a solve gave no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The [`Stop`] said so.
    #[error("the solve was stopped")]
    Stopped,
    /// A number is NaN, a cost or a coefficient is infinite, bounds hold no number, or a square has a negative factor.
    #[error("a bound, cost or coefficient of the program is unfit")]
    Unfit,
    /// Rounding kept the method from an answer.
    #[error("the program is too badly scaled to solve")]
    Numerical,
}

/// The middle size of the finite numbers other than zero, or 1 if there are none.
fn typical(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = numbers.filter(|it| it.is_normal()).map(f64::abs).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

fn hold_a_number(lower: f64, upper: f64) -> bool {
    lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY
}
