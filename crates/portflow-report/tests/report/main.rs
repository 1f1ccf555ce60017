//! Tests of the report through its public interface.

mod browser;
mod layout;
mod page;
mod picture;
mod real;
mod samples;
mod subjects;
