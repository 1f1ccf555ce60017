//! Reading files as the command's flags say.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use portflow::Direction;
use portflow_ask::{Costs, Files, Front, Needs, Purpose};
use portflow_io::{ReadOption, ReadOptions, Source};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::parts::Given;
use crate::solver::{Keywords, Solver};

/// Each flag's name as a keyword, and its value as text. A switch's value means nothing.
pub(crate) type Flags = Vec<(String, String)>;

/// An option as it is written in a call.
pub(crate) fn as_keyword(option: ReadOption, value: Option<&str>) -> String {
    let keyword = Keywords.option(option.name(), None);
    match value {
        None => keyword,
        Some("N") => format!("`{}=N`", keyword.trim_matches('`')),
        Some(text) => format!("`{}={text:?}`", keyword.trim_matches('`')),
    }
}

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
            "capacity" | "cost" => options,
            "default_capacity" => options.default_capacity(value.parse::<portflow::Amount>()?),
            "two_way" => options.two_way(),
            "one_way" => options.one_way(),
            "supplies" => options.supplies(),
            "lower" => options.lower(value),
            "reactance" => options.field(portflow::Field::Reactance, value),
            "efficiency" => options.field(portflow::Field::Efficiency, value),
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
    flags
        .iter()
        .try_fold(ReadOptions::new().spelling(as_keyword).capacities(values("capacity")), set)
}

/// The network, and the warnings of its reading.
#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    solver: &Solver,
    paths: Vec<PathBuf>,
    flags: Flags,
) -> Result<(Given, Vec<String>)> {
    read_as(py, solver, Keywords, paths, flags, Needs::new(Purpose::Any, Costs::IfReadable))
}

/// Texts that stand in for the files of their names.
struct Texts(Vec<(PathBuf, String)>);

impl Front for Texts {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        Keywords.option(name, value)
    }

    fn source(&self, path: &Path) -> Source {
        let text = self.0.iter().find(|(name, _)| name == path).map(|(_, text)| text.clone());
        Source::bytes(path.display().to_string(), text.unwrap_or_default())
    }
}

/// The same for a network or a contract that is given as named texts.
#[pyfunction]
pub(crate) fn read_texts(
    py: Python<'_>,
    solver: &Solver,
    texts: Vec<(PathBuf, String)>,
    flags: Flags,
) -> Result<(Given, Vec<String>)> {
    let names = texts.iter().map(|(name, _)| name.clone()).collect();
    read_as(
        py,
        solver,
        Texts(texts),
        names,
        flags,
        Needs::new(Purpose::Any, Costs::IfReadable).or_saved(),
    )
}

fn read_as(
    py: Python<'_>,
    solver: &Solver,
    front: impl Front + 'static,
    paths: Vec<PathBuf>,
    flags: Flags,
    needs: Needs,
) -> Result<(Given, Vec<String>)> {
    let mut how = Files::default();
    how.options = options(&flags)?;
    how.cost = flags.into_iter().find(|(key, _)| key == "cost").map(|(_, field)| field);
    solver.ask(py, move |asker| {
        let asker = asker.front(Arc::new(front));
        let part = asker.read(&[&paths], &how, needs)?.remove(0);
        Ok((part.try_into()?, asker.take_warnings()))
    })
}

#[pyfunction]
pub(crate) fn read_typing(py: Python<'_>, solver: &Solver, path: PathBuf) -> Result<Given> {
    solver.ask(py, move |asker| {
        let (files, needs) = ([path], Needs::new(Purpose::Ports, Costs::Ignored).or_saved());
        let part = asker.read(&[&files], &Files::default(), needs)?.remove(0);
        if part.network().is_some() {
            let name = files[0].display();
            return Err(Failure::input(format!(
                "{name} is a network, which `portflow.read` reads"
            )));
        }
        part.try_into()
    })
}
