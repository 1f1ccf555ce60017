//! The crate's public API, against brute force and linear programming.

mod algebra;
mod compare;
mod contract;
mod ingleton;
mod lean;
mod listing;
mod oracle;
mod realize;
mod samples;
mod tables;
