//! Questions under physics against a linear program that shares no code with them.

mod oracle;
mod parts;
mod pitfalls;
mod questions;
mod samples;
mod security;
