#![doc = include_str!("../README.md")]

pub mod results;

pub use portflow_formats::*;
pub use portflow_saved::*;
