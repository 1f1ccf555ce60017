//! The native half of the Python package: the library's calls, with `portflow_io::results` for their answers.
//!
//! `python/portflow/_core.pyi` has its types, and the Python around it gives it names that a user expects.

mod answer;
mod builder;
mod checks;
mod costs;
mod errors;
mod flows;
mod network;
mod numbers;
mod pictures;
mod planning;
mod reading;
mod routes;
mod solver;
mod typings;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::Answer,
        builder::Builder,
        checks::{check, compare},
        costs::{cost, cost_curve, cost_each},
        flows::{between, cut_tree, flow, type_of, weakest_cut},
        network::Network,
        pictures::{picture, report},
        planning::{outages, serve, serve_each, upgrades},
        reading::{read, read_typing},
        routes::{read_demands, route},
        solver::Solver,
        typings::{Contract, Typing, compose, typing},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| portflow_cli::run(arguments))
    }
}
