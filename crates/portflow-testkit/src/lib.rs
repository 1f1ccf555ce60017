#![doc = include_str!("../README.md")]

mod awkward;
pub mod costs;
pub mod families;
pub mod oracle;
mod shapes;

pub use awkward::{awkward, awkward_of_size, awkward_on, capped, scaled};
pub use shapes::Shape;
