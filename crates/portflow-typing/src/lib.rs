#![doc = include_str!("../README.md")]

mod algebra;
mod assignment;
mod component;
mod error;
mod outcome;
mod port;
mod satisfaction;
pub mod table;
mod typing;

pub use assignment::Assignment;
pub use component::Component;
pub use error::TypingError;
pub use outcome::{Conflict, Outcome};
pub use port::{PortLabel, PortSet};
pub use portflow_number::{Amount, Direction, Interval};
pub use satisfaction::{Constraint, Verdict};
pub use typing::Typing;
