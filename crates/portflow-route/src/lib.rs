#![doc = include_str!("../README.md")]

mod answer;
mod delay;
mod exact;
mod linear;
mod model;
mod newton;
mod number;
mod problem;
mod search;
mod simplex;
mod spread;
mod trees;

pub use answer::{Answer, Error, Lengths, Overload, Route, Routing};
pub use portflow_number::Amount;
pub use problem::Problem;
pub use search::{Objective, Search};
