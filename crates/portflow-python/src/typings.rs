//! Typings and contracts.

use std::path::PathBuf;
use std::sync::Arc;

use portflow::{CompactTyping, Interval, PortLabel, PortSet};
use portflow_ask::{Facts, Kind};
use portflow_io::{
    Content, Format, ReadOptions, Saving, Source, read_saved, write_atomically, write_compact,
    write_contract,
};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::network::{Network, format_of};
use crate::numbers::to_list;
use crate::solver::Solver;

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Typing {
    pub(crate) typing: Arc<CompactTyping>,
    pub(crate) facts: Facts,
}

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Contract {
    pub(crate) contract: Arc<portflow::Contract>,
    pub(crate) facts: Facts,
}

/// Sets of ports by name, each with its two bounds.
type Listing<'a, 'py> = Vec<(Vec<&'a str>, Vec<Bound<'py, PyAny>>)>;

fn listing<'a, 'py>(
    py: Python<'py>,
    ports: &'a [PortLabel],
    types: impl Iterator<Item = (PortSet, Interval)>,
    as_float: bool,
) -> PyResult<Listing<'a, 'py>> {
    let row = |(set, range): (PortSet, Interval)| {
        py.check_signals()?;
        Ok((
            set.iter().map(|port| ports[port].name()).collect(),
            to_list(py, [range.lower(), range.upper()], as_float)?,
        ))
    };
    types.map(row).collect()
}

fn labels(ports: &[PortLabel]) -> Vec<(&str, String)> {
    ports.iter().map(|port| (port.name(), port.direction().to_string())).collect()
}

pub(crate) fn leaving_out(left_out: Option<Vec<String>>) -> Facts {
    let mut facts = Facts::default();
    facts.left_out = left_out.unwrap_or_default();
    facts
}

#[pymethods]
impl Typing {
    /// From the bytes of a `.pft` file.
    #[new]
    #[pyo3(signature = (state, left_out = None))]
    fn new(py: Python<'_>, state: &[u8], left_out: Option<Vec<String>>) -> Result<Self> {
        let source = Source::bytes("a pickled typing", state);
        let saved =
            py.detach(|| read_saved([source], &ReadOptions::new(), &portflow::Solver::new()))?;
        let mut facts = leaving_out(left_out);
        facts.graded = saved.graded.map(Arc::new);
        let typing = match saved.content {
            Content::Compact(typing) => typing,
            Content::Typing(typing) => typing.into(),
            _ => return Err(Failure::input("this is no typing")),
        };
        Ok(Self { typing: typing.into(), facts })
    }

    fn __getnewargs__(&self) -> Result<(Vec<u8>, &[String])> {
        let mut state = Vec::new();
        match &self.facts.graded {
            Some(typing) => {
                Saving::new(&portflow::Solver::new()).graded(typing, Format::Pft, &mut state)?
            }
            None => write_compact(&self.typing, Format::Pft, &mut state)?,
        }
        Ok((state, &self.facts.left_out))
    }

    fn ports(&self) -> Vec<(&str, String)> {
        labels(self.typing.ports())
    }

    /// The most losses for which it holds guarantees.
    fn losses(&self) -> usize {
        self.facts.graded.as_ref().map_or(0, |typing| typing.losses())
    }

    fn left_out(&self) -> &[String] {
        &self.facts.left_out
    }

    fn types<'py>(
        &self,
        py: Python<'py>,
        solver: &Solver,
        as_float: bool,
    ) -> Result<Listing<'_, 'py>> {
        let table = solver.run(py, |solver| Ok(solver.tabulate(&self.typing)?))?;
        Ok(listing(py, self.typing.ports(), table.types(), as_float)?)
    }

    /// The network that holds its costs, if it keeps any.
    fn priced(&self, py: Python<'_>, solver: &Solver) -> Result<Option<Network>> {
        solver.run(py, |solver| {
            let network = self.typing.has_costs().then(|| solver.asking(&self.typing).to_network());
            let network = network.transpose()?;
            Ok(network
                .flatten()
                .map(|graph| Network { graph: graph.into(), facts: self.facts.clone() }))
        })
    }
}

#[pymethods]
impl Contract {
    #[new]
    #[pyo3(signature = (state, left_out = None))]
    fn new(state: &[u8], left_out: Option<Vec<String>>) -> Result<Self> {
        Ok(Self { contract: serde_json::from_slice(state)?, facts: leaving_out(left_out) })
    }

    fn __getnewargs__(&self) -> Result<(Vec<u8>, &[String])> {
        Ok((serde_json::to_vec(&self.contract)?, &self.facts.left_out))
    }

    fn ports(&self) -> Vec<(&str, String)> {
        labels(self.contract.ports())
    }

    fn types<'py>(&self, py: Python<'py>, as_float: bool) -> PyResult<Listing<'_, 'py>> {
        listing(py, self.contract.ports(), self.contract.types().iter().cloned(), as_float)
    }

    fn write(&self, path: PathBuf) -> Result<()> {
        let format = format_of(&path)?;
        let kind = if format == Format::Json { Kind::Contract } else { Kind::Other };
        self.facts.originals.check(&path, kind)?;
        Ok(write_atomically(&path, |output| write_contract(&self.contract, None, format, output))?)
    }
}
