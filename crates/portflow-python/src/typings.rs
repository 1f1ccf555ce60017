//! Typings and contracts.

use std::path::PathBuf;

use portflow::{Assembly, CompactTyping, Interval, PortLabel, PortSet, Realization};
use portflow_io::results::Infeasible;
use portflow_io::{
    Format, Source, smaller_form, write_atomically, write_compact, write_contract, write_typing,
};
use pyo3::prelude::*;

use crate::checks::Part;
use crate::errors::{Failure, Result, feasible};
use crate::network::{Network, format_of};
use crate::numbers::to_list;
use crate::reading::{Saved, saved};
use crate::solver::Solver;

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Typing(pub(crate) CompactTyping);

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Contract(pub(crate) portflow::Contract);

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

#[pymethods]
impl Typing {
    /// From the bytes of a `.pft` file.
    #[new]
    fn new(py: Python<'_>, state: &[u8]) -> Result<Self> {
        match py.detach(|| saved(Source::bytes("a pickled typing", state)))? {
            Saved::Typing(typing) => Ok(typing),
            Saved::Contract(_) => Err(Failure::input("this is a contract")),
        }
    }

    fn __getnewargs__(&self) -> Result<(Vec<u8>,)> {
        let mut state = Vec::new();
        write_compact(&self.0, Format::Pft, &mut state)?;
        Ok((state,))
    }

    fn ports(&self) -> Vec<(&str, String)> {
        labels(self.0.ports())
    }

    fn type_of<'py>(
        &self,
        py: Python<'py>,
        solver: &Solver,
        ports: Vec<String>,
        as_float: bool,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let range = solver.run(py, |_| Ok(self.0.type_of(ports)?))?;
        Ok(to_list(py, [range.lower(), range.upper()], as_float)?)
    }

    fn types<'py>(
        &self,
        py: Python<'py>,
        solver: &Solver,
        as_float: bool,
    ) -> Result<Listing<'_, 'py>> {
        let table = solver.run(py, |solver| Ok(solver.tabulate(&self.0)?))?;
        Ok(listing(py, self.0.ports(), table.types(), as_float)?)
    }

    fn lean(&self, py: Python<'_>, solver: &Solver) -> Result<Contract> {
        solver.run(py, |solver| Ok(Contract(solver.tabulate(&self.0)?.lean()?)))
    }

    fn to_network(&self, py: Python<'_>, solver: &Solver) -> Result<Network> {
        solver.run(py, |solver| {
            if let Some(network) =
                self.0.has_costs().then(|| self.0.to_network()).transpose()?.flatten()
            {
                return Ok(network.into());
            }
            match solver.realize_compact(&self.0)? {
                Realization::Network(network) => Ok((*network).into()),
                Realization::Impossible(violation) => Err(Failure::input(violation)),
                _ => Err(Failure::undecided(
                    "a table of more than four terminals does not give a network",
                )),
            }
        })
    }

    /// As the command's `--as auto`.
    fn write(&self, py: Python<'_>, solver: &Solver, path: PathBuf) -> Result<()> {
        let (format, typing) = (format_of(&path)?, &self.0);
        let is_listed = format == Format::Json
            && !typing.has_costs()
            && typing.connected_ports() <= portflow::Typing::MAX_PORTS;
        solver.run(py, |solver| {
            Ok(if is_listed || format == Format::Csv {
                let table = solver.tabulate(typing)?;
                write_atomically(&path, |output| write_typing(&table, format, output))
            } else {
                let small = smaller_form(solver, typing)?;
                write_atomically(&path, |output| write_compact(&small, format, output))
            }?)
        })
    }
}

#[pymethods]
impl Contract {
    #[new]
    fn new(state: &[u8]) -> Result<Self> {
        Ok(Self(serde_json::from_slice(state)?))
    }

    fn __getnewargs__(&self) -> Result<(Vec<u8>,)> {
        Ok((serde_json::to_vec(&self.0)?,))
    }

    fn ports(&self) -> Vec<(&str, String)> {
        labels(self.0.ports())
    }

    fn types<'py>(&self, py: Python<'py>, as_float: bool) -> PyResult<Listing<'_, 'py>> {
        listing(py, self.0.ports(), self.0.types().iter().cloned(), as_float)
    }

    fn tighten(&self, py: Python<'_>, solver: &Solver) -> Result<Self> {
        let tight = solver.run(py, |_| Ok(self.0.tighten()?))?.into_result();
        let refusal = |conflict| {
            Failure::infeasible(
                "the contract allows no assignment",
                &Infeasible::of_contract(&conflict),
            )
        };
        tight.map(Self).map_err(refusal)
    }

    fn write(&self, path: PathBuf) -> Result<()> {
        let format = format_of(&path)?;
        Ok(write_atomically(&path, |output| write_contract(&self.0, None, format, output))?)
    }
}

#[pyfunction]
pub(crate) fn typing(
    py: Python<'_>,
    solver: &Solver,
    network: &Network,
    costs: bool,
) -> Result<Typing> {
    if costs {
        network.require_costs()?;
    }
    let network = &network.graph;
    solver.run(py, |solver| {
        let outcome =
            if costs { solver.compact_with_costs(network) } else { solver.compact(network) };
        feasible(network, outcome?).map(Typing)
    })
}

/// Each part has a name, which is also its label if the parts `are_labelled`.
#[pyfunction]
pub(crate) fn compose(
    py: Python<'_>,
    solver: &Solver,
    parts: Vec<(String, Part)>,
    are_labelled: bool,
    bindings: Vec<(String, String)>,
) -> Result<Typing> {
    solver.run(py, |solver| {
        let mut assembly = Assembly::new();
        for (name, part) in &parts {
            let part = part.principal().ok_or_else(|| {
                Failure::input(format!("{name} is a contract, which does not compose"))
            })?;
            if are_labelled {
                assembly.add_labelled(name, part)
            } else {
                assembly.add(name, part)
            };
        }
        for (first, second) in bindings {
            assembly.bind(first, second);
        }
        solver.compose_compact(&assembly)?.into_result().map(Typing).map_err(|conflict| {
            let network = conflict.parts().next().and_then(|(at, _)| parts[at].1.network());
            Failure::infeasible(&conflict, &Infeasible::of_assembly(&conflict, network))
        })
    })
}
