#![doc = include_str!("../README.md")]

mod declared;
mod drawing;
mod geometry;
mod layout;
mod marks;
mod page;
mod picture;
mod report;
mod subject;
mod text;

pub use report::{Report, ReportError};
pub use subject::Subject;
