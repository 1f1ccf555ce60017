#![doc = include_str!("../README.md")]

mod declared;
mod drawing;
mod geometry;
mod layout;
mod marks;
mod page;
mod picture;
mod report;
mod text;

pub use report::{Report, ReportError};
