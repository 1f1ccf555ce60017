#![doc = include_str!("../README.md")]

mod aside;
#[cfg(test)]
mod brute;
#[doc(hidden)]
pub mod compact;
mod cost_error;
mod error;
mod fallback;
#[doc(hidden)]
pub mod flows;
#[expect(missing_docs, reason = "it is exported hidden")]
mod integers;
#[expect(missing_docs, reason = "it is exported hidden")]
mod job;
mod links;
#[doc(hidden)]
pub mod live;
mod memory;
#[doc(hidden)]
pub mod mimic;
pub mod paper;
mod plan;
#[doc(hidden)]
pub mod prepared;
#[expect(missing_docs, reason = "it is exported hidden")]
mod problem;
mod progress;
#[expect(missing_docs, reason = "it is exported hidden")]
mod settings;
mod single;
mod solve;
mod strategy;
#[doc(hidden)]
pub mod survey;
#[doc(hidden)]
pub mod tables;

pub use cost_error::CostError;
pub use error::Error;
pub use plan::{ComponentPlan, Plan};
pub use progress::{Cancellation, Progress};
pub use strategy::Engine;
#[doc(hidden)]
pub use {
    fallback::Fallback,
    integers::{Core, range_from, read_cuts},
    job::Job,
    memory::{size, widest_table},
    problem::{CutTable, Problem, Terminals, least_flow},
    settings::Settings,
};
