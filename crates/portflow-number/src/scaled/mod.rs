//! Amounts as plain integers, for hot loops.
//!
//! Cut values need only `+`, `-` and `min`, so a problem is scaled once to a common denominator. A [`Scale`] surveys the
//! amounts, [`Scale::width`] names the narrowest safe integer, and [`Units`] converts in both directions.
//!
//! Infinity becomes an ordinary integer, the [ceiling](Units::ceiling), more than twice the sum of all the finite
//! magnitudes. A sum that uses each amount at most once therefore reads back as infinite exactly when it includes an
//! infinity, even if partial sums were clamped to the ceiling on the way.
//!
//! ```
//! use portflow_number::scaled::{Scale, Weight, Width};
//! use portflow_number::{Amount, with_weight};
//!
//! let amounts: Vec<Amount> = ["1/3", "0.5", "inf"].iter().map(|text| text.parse().unwrap()).collect();
//! let scale = Scale::of(&amounts)?;
//! assert_eq!(scale.width(), Width::I32);
//! let sum = with_weight!(scale.width(), W => {
//!     let units = scale.units::<W>().expect("the scale chose this width");
//!     units.amount(&units.weight(&amounts[0]).plus(&units.weight(&amounts[1])))
//! });
//! assert_eq!(sum.to_string(), "5/6");
//! # Ok::<(), portflow_number::NumberError>(())
//! ```

mod scale;
mod units;
mod weight;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use scale::Scale;
pub use units::Units;
pub use weight::{Weight, Width};
