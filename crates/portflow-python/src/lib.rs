//! The native half of the Python package: it passes requests to `portflow-ask`, and gives the answers Python's types.
//!
//! `python/portflow/_core.pyi` has its types, and the Python around it gives it names that a user expects.

mod answer;
mod builder;
mod details;
mod equivalents;
mod errors;
mod fields;
mod gathered;
mod network;
mod numbers;
mod parts;
mod pictures;
mod reading;
mod solver;
mod typings;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::{Answer, ask},
        builder::Builder,
        equivalents::Equivalent,
        gathered::write_fields,
        network::Network,
        numbers::spelt,
        pictures::{picture, report},
        reading::{read, read_texts, read_typing},
        solver::Solver,
        typings::{Contract, Typing},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| portflow_cli::run(arguments))
    }
}
