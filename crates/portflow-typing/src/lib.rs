#![doc = include_str!("../README.md")]

mod algebra;
mod assignment;
mod compare;
mod component;
mod contract;
mod error;
mod groups;
mod ingleton;
mod lattice;
mod lean;
mod listing;
mod lp;
mod outcome;
mod port;
mod realize;
mod satisfaction;
#[cfg(feature = "serde")]
mod serial;
mod submodular;
mod sums;
pub mod table;
mod typing;

pub use assignment::Assignment;
pub use compare::{Comparison, Interface};
pub use component::Component;
pub use contract::Contract;
pub use error::TypingError;
pub use ingleton::IngletonViolation;
pub use outcome::{Conflict, Outcome};
pub use port::{PortLabel, PortSet};
#[doc(hidden)]
pub use port::{check_names, matching};
pub use portflow_number::{Amount, Direction, Interval, NumberError, scaled};
pub use satisfaction::{Constraint, Verdict};
pub use typing::Typing;
