//! An answer that stays in Rust until Python asks for a part of it, since large ones are seldom wanted whole.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use portflow::{Amount, Measures, Network, NodeId, Paths};
use portflow_io::{WriteError, write_atomically};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{Failure, Result};
use crate::numbers::{small_whole, to_list, to_python};
use crate::solver::Solver;

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Json,
    Csv,
    GeoJson,
}

/// What to write.
pub(crate) struct Request<'a> {
    pub(crate) network: &'a Network,
    pub(crate) form: Form,
    pub(crate) output: &'a mut dyn Write,
    pub(crate) paths: Option<&'a Paths>,
    pub(crate) measures: Option<&'a Measures>,
}

/// Writes one of `portflow_io::results` in the form that a request names. They share their methods' names, but no trait.
macro_rules! deliver {
    ($request:expr, $result:expr) => {
        match $request.form {
            $crate::answer::Form::GeoJson => $result.write_geojson($request.output),
            _ => $crate::answer::deliver!($request, $result, no_map),
        }
    };
    ($request:expr, $result:expr, no_map) => {
        match $request.form {
            $crate::answer::Form::Json => {
                Ok(portflow_io::results::write_json($request.output, &$result)?)
            }
            $crate::answer::Form::Csv => Ok($result.write_csv($request.output)?),
            $crate::answer::Form::GeoJson => {
                Err(portflow_io::WriteError::Io(std::io::Error::other("this result has no map")))
            }
        }
    };
}
pub(crate) use deliver;

type Writer = Box<dyn Fn(Request<'_>) -> Result<(), WriteError> + Send + Sync>;

type Painter = Box<dyn Fn(&portflow::Solver, &Network) -> Result<String> + Send + Sync>;

#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Answer {
    network: Arc<Network>,
    writer: Writer,
    /// The number that was asked for.
    value: Option<Amount>,
    /// For every arc, the auxiliary ones too.
    flows: Option<Vec<Amount>>,
    /// The nodes on the source side of its cut.
    side: Vec<NodeId>,
    painter: Option<Painter>,
}

impl Answer {
    pub(crate) fn new(
        network: &Arc<Network>,
        writer: impl Fn(Request<'_>) -> Result<(), WriteError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            network: network.clone(),
            writer: Box::new(writer),
            value: None,
            flows: None,
            side: Vec::new(),
            painter: None,
        }
    }

    pub(crate) fn with_value(self, value: Option<Amount>) -> Self {
        Self { value, ..self }
    }

    pub(crate) fn with_flows(self, flows: Option<Vec<Amount>>) -> Self {
        Self { flows, ..self }
    }

    pub(crate) fn with_side(self, side: Vec<NodeId>) -> Self {
        Self { side, ..self }
    }

    pub(crate) fn with_picture(
        self,
        painter: Option<
            impl Fn(&portflow::Solver, &Network) -> Result<String> + Send + Sync + 'static,
        >,
    ) -> Self {
        Self { painter: painter.map(|painter| Box::new(painter) as Painter), ..self }
    }

    fn declared_flows(&self) -> Option<&[Amount]> {
        Some(&self.flows.as_ref()?[..self.network.declared_arcs().len()])
    }

    fn request<'a>(&'a self, form: Form, output: &'a mut dyn Write) -> Request<'a> {
        Request { network: &self.network, form, output, paths: None, measures: None }
    }
}

#[pymethods]
impl Answer {
    /// What the command prints under `--json`, with `--paths` or `--measures` if they are asked for and apply.
    #[pyo3(signature = (*, paths = false, measures = false))]
    fn json(&self, py: Python<'_>, paths: bool, measures: bool) -> Result<Vec<u8>> {
        py.detach(|| {
            let (mut json, flows) = (Vec::new(), self.flows.as_deref());
            let paths = flows.filter(|_| paths).map(|flows| Paths::of(&self.network, flows));
            let measures =
                flows.filter(|_| measures).map(|flows| Measures::of_flow(&self.network, flows));
            (self.writer)(Request {
                paths: paths.as_ref(),
                measures: measures.as_ref(),
                ..self.request(Form::Json, &mut json)
            })?;
            Ok(json)
        })
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let form =
            match path.extension().and_then(|it| it.to_str()).map(str::to_lowercase).as_deref() {
                Some("json") => Form::Json,
                Some("csv") => Form::Csv,
                Some("geojson") => Form::GeoJson,
                _ => return Err(Failure::input("a result is written as .json, .csv or .geojson")),
            };
        Ok(py.detach(|| {
            write_atomically(&path, |output| (self.writer)(self.request(form, output)))
        })?)
    }

    fn value<'py>(&self, py: Python<'py>, as_float: bool) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.value.as_ref().map(|value| to_python(py, value, as_float)).transpose()
    }

    fn flows<'py>(
        &self,
        py: Python<'py>,
        as_float: bool,
    ) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
        self.declared_flows().map(|flows| to_list(py, flows, as_float)).transpose()
    }

    /// The flows as the bytes of an array, with its type code: int64 if that holds them all, and otherwise float64.
    fn packed_flows<'py>(&self, py: Python<'py>) -> Option<(char, Bound<'py, PyBytes>)> {
        let flows = self.declared_flows()?;
        let whole = |flow: &Amount| small_whole(flow).or_else(|| flow.to_string().parse().ok());
        let wholes: Option<Vec<_>> =
            flows.iter().map(|flow| whole(flow).map(i64::to_ne_bytes)).collect();
        let (code, cells) = match wholes {
            Some(wholes) => ('q', wholes),
            None => ('d', flows.iter().map(|flow| flow.to_f64().to_ne_bytes()).collect()),
        };
        Some((code, PyBytes::new(py, cells.as_flattened())))
    }

    /// SVG, if this kind of answer has a picture.
    fn picture(&self, py: Python<'_>, solver: &Solver) -> Result<Option<String>> {
        self.painter
            .as_ref()
            .map(|painter| solver.run(py, |solver| painter(solver, &self.network)))
            .transpose()
    }

    /// The positions of the nodes on the source side of the cut.
    fn side(&self) -> Vec<usize> {
        self.side.iter().map(|node| node.index()).collect()
    }
}
