#![doc = include_str!("../README.md")]

mod asking;
mod declared;
mod drawing;
mod geometry;
mod layout;
mod marks;
mod page;
mod picture;
mod report;
mod subject;
mod tabs;
mod text;

pub use report::{Report, ReportError};
pub use subject::Subject;

type Result<T> = std::result::Result<T, ReportError>;
