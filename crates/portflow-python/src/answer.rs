//! An answer that stays in Rust until Python asks for a part of it, since large ones are seldom wanted whole.

use std::path::PathBuf;

use portflow::{Amount, Flow, Interval, PortSet, WeakestCut};
use portflow_ask::{Form, Kind, Request, Status};
use portflow_io::write_atomically;
use portflow_report::Report;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};

use crate::errors::{Failure, Result};
use crate::numbers::{small_whole, to_list, to_python};
use crate::parts::{Given, Taken};
use crate::solver::Solver;
use crate::{fields, pictures};

/// Answers a request, which is JSON, about some named parts.
#[pyfunction]
pub(crate) fn ask(
    py: Python<'_>,
    solver: &Solver,
    request: String,
    parts: Vec<(String, Taken)>,
) -> Result<Answer> {
    let parts: Vec<_> = parts.into_iter().map(|(name, part)| part.named(name)).collect();
    solver.ask(py, move |asker| {
        // The place in the JSON would mean nothing to whoever gave the keywords.
        let request: Request = serde_json::from_str(&request).map_err(|error| {
            let message = error.to_string();
            Failure::input(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
        })?;
        Ok(Answer(asker.ask(&request, &parts)?))
    })
}

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Answer(portflow_ask::Answer);

/// The form that a file's extension stands for.
pub(crate) fn form_of(path: &std::path::Path) -> Result<Form> {
    let form = path.extension().and_then(|it| Form::of_extension(it.to_str()?));
    form.ok_or_else(|| {
        Failure::input("a result is written as .json, .csv, .geojson, .html or .svg, and a typing also as .pft")
    })
}

#[pymethods]
impl Answer {
    fn is_infeasible(&self) -> bool {
        self.0.status() == Status::Infeasible
    }

    fn is_yes(&self) -> bool {
        self.0.status() == Status::Yes
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// What the command prints for a person, with at most so many lines in a list.
    fn text(&self, py: Python<'_>, rows: Option<usize>) -> String {
        py.detach(|| self.0.text(rows.unwrap_or(usize::MAX)))
    }

    /// The fields of the command's JSON.
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        fields::convert(py, py.detach(|| self.0.fields()))
    }

    /// The fields that `--paths` or `--measures` would add, if there is a flow.
    fn details<'py>(
        &self,
        py: Python<'py>,
        paths: bool,
        measures: bool,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        py.detach(|| self.0.details(paths, measures)).map(|it| fields::convert(py, it)).transpose()
    }

    #[pyo3(signature = (solver, path, decimals=None))]
    fn write(
        &self,
        py: Python<'_>,
        solver: &Solver,
        path: PathBuf,
        decimals: Option<u8>,
    ) -> Result<()> {
        if pictures::is_drawing(&path) {
            self.0.originals().check(&path, Kind::Other)?;
            let title = path.file_stem().unwrap_or_default().to_string_lossy();
            return solver.run(py, |solver| {
                pictures::write(&Report::of_answer(solver, &self.0, &title)?, &path)
            });
        }
        let (answer, form) = (&self.0, form_of(&path)?);
        answer.originals().check(&path, answer.kind(form))?;
        Ok(py.detach(|| {
            write_atomically(&path, |output| answer.write_rounded(form, decimals, output))
        })?)
    }

    /// As CSV.
    fn table(&self, py: Python<'_>) -> Result<String> {
        let mut table = Vec::new();
        py.detach(|| self.0.write(Form::Csv, &mut table))?;
        Ok(String::from_utf8_lossy(&table).into_owned())
    }

    /// The typing, the contract or the network that was asked for.
    fn part(&self) -> Result<Option<Given>> {
        self.0.part().map(Given::try_from).transpose()
    }

    fn value<'py>(&self, py: Python<'py>, as_float: bool) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.0.value().map(|value| to_python(py, value, as_float)).transpose()
    }

    /// The flow of each pair of nodes, or the two ends of each type, whichever was asked for.
    fn values<'py>(&self, py: Python<'py>, as_float: bool) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let types = self.0.found::<Vec<(PortSet, Interval)>>().into_iter().flatten();
        let ends = types.flat_map(|(_, range)| [range.lower(), range.upper()]);
        to_list(py, self.0.found::<Vec<Amount>>().into_iter().flatten().chain(ends), as_float)
    }

    fn flows<'py>(
        &self,
        py: Python<'py>,
        as_float: bool,
    ) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
        self.0.flows().map(|flows| to_list(py, flows, as_float)).transpose()
    }

    /// The flows as the bytes of an array, with its type code: int64 if that holds them all, and otherwise float64.
    fn packed_flows<'py>(&self, py: Python<'py>) -> Option<(char, Bound<'py, PyBytes>)> {
        let flows = self.0.flows()?;
        let whole = |flow: &Amount| small_whole(flow).or_else(|| flow.to_string().parse().ok());
        let wholes: Option<Vec<_>> =
            flows.iter().map(|flow| whole(flow).map(i64::to_ne_bytes)).collect();
        let (code, cells) = match wholes {
            Some(wholes) => ('q', wholes),
            None => ('d', flows.iter().map(|flow| flow.to_f64().to_ne_bytes()).collect()),
        };
        Some((code, PyBytes::new(py, cells.as_flattened())))
    }

    /// The bytes of a matrix of factors.
    fn cells<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let cells = self.0.found::<Vec<f64>>().map_or(&[][..], Vec::as_slice);
        PyByteArray::new_with(py, size_of_val(cells), |bytes| {
            let slots = bytes.as_chunks_mut::<8>().0.iter_mut();
            slots.zip(cells).for_each(|(slot, cell)| *slot = cell.to_ne_bytes());
            Ok(())
        })
    }

    /// On a map, as SVG.
    fn picture(&self, py: Python<'_>, solver: &Solver) -> Result<String> {
        solver.run(py, |solver| Ok(Report::of_answer(solver, &self.0, "answer")?.to_svg()))
    }

    /// The positions of the nodes on the source side of the cut.
    fn side(&self) -> Vec<usize> {
        let of_flow = self.0.found::<Flow>().and_then(Flow::cut);
        let cut = of_flow.or(self.0.found().map(WeakestCut::cut));
        cut.into_iter().flat_map(|cut| cut.nodes()).map(|node| node.index()).collect()
    }
}
