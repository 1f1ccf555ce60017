//! Typings under physics.

use std::sync::Arc;

use portflow::{Solver, physics, port_labels};
use portflow_ask::Facts;
use portflow_io::{Content, Format, ReadOptions, Saving, Source, read_compact_part};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::network::Network;
use crate::typings::leaving_out;

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Equivalent {
    pub(crate) typing: Arc<physics::Equivalent>,
    pub(crate) facts: Facts,
}

#[pymethods]
impl Equivalent {
    /// From the bytes of a `.pft` file.
    #[new]
    #[pyo3(signature = (state, left_out = None))]
    fn new(py: Python<'_>, state: &[u8], left_out: Option<Vec<String>>) -> Result<Self> {
        let source = Source::bytes("a pickled typing", state);
        match py.detach(|| read_compact_part([source], &ReadOptions::new()))? {
            Content::Physical(it) => Ok(Self { typing: it.into(), facts: leaving_out(left_out) }),
            _ => Err(Failure::input("this is no typing under physics")),
        }
    }

    fn __getnewargs__(&self) -> Result<(Vec<u8>, &[String])> {
        let mut state = Vec::new();
        Saving::new(&Solver::new()).equivalent(&self.typing, Format::Pft, &mut state)?;
        Ok((state, &self.facts.left_out))
    }

    fn ports(&self) -> Vec<(String, String)> {
        let ports = port_labels(self.typing.network());
        ports.iter().map(|port| (port.name().to_owned(), port.direction().to_string())).collect()
    }

    fn left_out(&self) -> &[String] {
        &self.facts.left_out
    }

    fn network(&self) -> Network {
        Network { graph: self.typing.network().clone(), facts: self.facts.clone() }
    }
}
