#![doc = include_str!("../README.md")]

mod dispatch;
mod grid;
mod horizon;
mod security;

pub use dispatch::{Dispatch, Duals, Limit, Model, Outcome, Point};
pub use grid::{CutOff, Grid, Line, PowerFlow};
pub use horizon::Horizon;
pub use portflow_lp::{Column, Stop};
pub use security::{
    Breach, Facet, FacetSource, Loading, Outage, Outages, Pair, Screened, WorstPairs,
};

/// Why there is no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reactances round this node cancel, so injections do not decide the flows.
    #[error("the reactances round node {0} cancel")]
    Singular(usize),
    /// This line closes a loop without reactance, whose shifts do not add up to zero.
    #[error("line {0} closes a loop with no reactance whose shifts do not cancel")]
    ShortCircuit(usize),
    /// This line ends past the last node, or has a reactance or a shift that a float cannot work with.
    #[error("line {0} has an unfit end, reactance or shift")]
    UnfitLine(usize),
    /// The solver was stopped, or could not work with the numbers.
    #[error(transparent)]
    Solver(#[from] portflow_lp::Error),
}

impl Error {
    /// Whether the [`Stop`] ended the work.
    pub fn is_stopped(&self) -> bool {
        *self == Self::Solver(portflow_lp::Error::Stopped)
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |most, number| if number.abs() > most { number.abs() } else { most })
}
