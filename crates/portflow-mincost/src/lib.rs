#![doc = include_str!("../README.md")]

mod dispatch;
mod integer;
mod mesh;
mod meter;
mod paths;
mod problem;
mod scaling;
mod simplex;
mod strategy;

pub use integer::Integer;
pub use portflow_number::scaled::BigInt;
pub use problem::{Error, MinCostFlow, Status};
pub use strategy::Method;
