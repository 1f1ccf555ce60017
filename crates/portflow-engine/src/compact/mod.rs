//! Making a problem smaller while every cut between its terminals stays the same.

mod classes;
mod shrink;

pub use classes::smallest;
pub use shrink::shrink;
