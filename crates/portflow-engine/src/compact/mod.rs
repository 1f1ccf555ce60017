//! Making a problem smaller while every cut between its terminals stays the same.

mod classes;
mod isolate;
mod shrink;

pub(crate) use classes::smallest;
pub use isolate::isolate;
pub use shrink::shrink;
