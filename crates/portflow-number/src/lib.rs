#![doc = include_str!("../README.md")]

mod amount;
mod direction;
mod error;
mod interval;
pub mod scaled;
mod text;

pub use amount::Amount;
pub use direction::Direction;
pub use error::NumberError;
pub use interval::Interval;
