#![doc = include_str!("../README.md")]

mod amount;
mod cost;
mod delay;
mod direction;
mod error;
mod gcd;
mod interval;
mod operators;
mod ratio;
pub mod scaled;
#[cfg(feature = "serde")]
mod serial;
mod sets;
mod text;

pub use amount::Amount;
pub use cost::{Cost, CostShape};
pub use delay::total_delay;
pub use direction::Direction;
pub use error::NumberError;
pub use interval::Interval;
pub use sets::DisjointSets;
