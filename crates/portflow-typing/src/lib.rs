#![doc = include_str!("../README.md")]

mod algebra;
mod assignment;
mod component;
mod contract;
mod error;
mod groups;
mod lattice;
mod listing;
mod outcome;
mod port;
mod satisfaction;
mod submodular;
pub mod table;
mod typing;

pub use assignment::Assignment;
pub use component::Component;
pub use contract::Contract;
pub use error::TypingError;
pub use outcome::{Conflict, Outcome};
pub use port::{PortLabel, PortSet};
pub use portflow_number::{Amount, Direction, Interval};
pub use satisfaction::{Constraint, Verdict};
pub use typing::Typing;
