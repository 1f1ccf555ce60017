//! Reading files as the command's flags say.

use std::path::PathBuf;

use portflow::Direction;
use portflow_io::{Content, ReadOptions, Source, read_compact_part, read_network};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::network::Network;
use crate::solver::Solver;
use crate::typings::{Contract, Typing};

/// Each flag's name as a keyword, and its value as text. A switch's value means nothing.
pub(crate) type Flags = Vec<(String, String)>;

fn options(flags: &Flags) -> Result<ReadOptions> {
    let values = |wanted: &'static str| {
        flags.iter().filter(move |(key, _)| key == wanted).map(|(_, value)| value)
    };
    let set = |options: ReadOptions, (key, value): &(String, String)| {
        Ok(match key.as_str() {
            "inputs" => options.port(Direction::In, value),
            "outputs" => options.port(Direction::Out, value),
            "ports" => options.port(Direction::Both, value),
            "in_out" => options.in_out(value),
            "format" => options.format(value.parse().map_err(Failure::input)?),
            "capacity" => options,
            "default_capacity" => options.default_capacity(value.parse::<portflow::Amount>()?),
            "two_way" => options.two_way(),
            "one_way" => options.one_way(),
            "supplies" => options.supplies(),
            "lower" => options.lower(value),
            "cost" => options.cost(value),
            "node_capacity" => options.node_capacity(value),
            "from_column" => options.from_column(value),
            "to_column" => options.to_column(value),
            "sheet" => options.sheet(value),
            "snapshot" => options.snapshot(value),
            "decimal" => options.decimal(value.parse().map_err(Failure::input)?),
            "encoding" => options.encoding(value),
            _ => {
                return Err(pyo3::exceptions::PyTypeError::new_err(format!(
                    "there is no keyword `{key}`"
                ))
                .into());
            }
        })
    };
    flags.iter().try_fold(ReadOptions::new().capacities(values("capacity")), set)
}

/// The network, and the warnings of its reading.
#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    solver: &Solver,
    paths: Vec<PathBuf>,
    flags: Flags,
) -> Result<(Network, Vec<String>)> {
    let options = options(&flags)?.costs().arc_attributes();
    solver.run(py, |_| {
        let read = |options: &ReadOptions| read_network(paths.iter().map(Source::path), options);
        let reading = read(&options)?;
        if flags.iter().any(|(key, _)| key == "cost") {
            reading.require_costs()?;
        }
        let (zones, warnings) = (reading.zones().to_vec(), reading.warnings().to_vec());
        let open = if zones.is_empty() {
            None
        } else {
            Some(read(&options.open_zones())?.into_network().into())
        };
        let cost_fault = reading.require_costs().err().map(|fault| fault.to_string());
        Ok((Network { graph: reading.into_network().into(), zones, open, cost_fault }, warnings))
    })
}

#[derive(IntoPyObject)]
pub(crate) enum Saved {
    Typing(Typing),
    Contract(Contract),
}

pub(crate) fn saved(source: Source) -> Result<Saved> {
    let name = source.name().to_owned();
    Ok(match read_compact_part([source], &ReadOptions::new())? {
        Content::Compact(typing) => Saved::Typing(Typing(typing)),
        Content::Typing(typing) => Saved::Typing(Typing(typing.into())),
        Content::Contract(contract) => Saved::Contract(Contract(contract)),
        _ => {
            return Err(Failure::input(format!(
                "{name} is a network, which `portflow.read` reads"
            )));
        }
    })
}

#[pyfunction]
pub(crate) fn read_typing(py: Python<'_>, solver: &Solver, path: PathBuf) -> Result<Saved> {
    solver.run(py, |_| saved(Source::path(path)))
}
