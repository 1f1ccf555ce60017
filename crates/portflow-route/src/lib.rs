#![doc = include_str!("../README.md")]

mod answer;
mod delay;
mod equilibrium;
mod exact;
mod landmarks;
mod linear;
mod model;
mod newton;
mod number;
mod problem;
mod search;
mod shortest;
mod simplex;
mod single;
mod spread;
mod trees;

pub use answer::{Answer, Error, Lengths, Overload, Route, Routing};
pub use equilibrium::{Assignment, Principle, TravelTime};
pub use portflow_number::Amount;
pub use problem::Problem;
pub use search::{Objective, Search};
