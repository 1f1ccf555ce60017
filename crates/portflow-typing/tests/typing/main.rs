//! The crate's public API, against brute force and linear programming.

mod algebra;
mod listing;
mod samples;
mod tables;
