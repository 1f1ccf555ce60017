//! A network, with what its files said beside it.

use std::path::PathBuf;
use std::sync::Arc;

use portflow::{NodeId, Split};
use portflow_ask::{Facts, Kind};
use portflow_io::{Format, write_atomically, write_network};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::{Deserialize, Serialize};

use crate::details::Details;
use crate::errors::{Failure, Result};
use crate::numbers::to_list;
use crate::solver::Solver;

#[pyclass(frozen, module = "portflow._core")]
#[derive(Serialize, Deserialize)]
pub(crate) struct Network {
    pub(crate) graph: Arc<portflow::Network>,
    #[serde(flatten)]
    pub(crate) facts: Facts,
}

impl From<portflow::Network> for Network {
    fn from(graph: portflow::Network) -> Self {
        Self { graph: graph.into(), facts: Facts::default() }
    }
}

pub(crate) fn find_node(network: &portflow::Network, name: &str) -> Result<NodeId> {
    let node = network.find_node(name).or_else(|| portflow_io::find_node(network, name));
    node.ok_or_else(|| Failure::input(format!("there is no node `{name}`")))
}

pub(crate) fn format_of(path: &std::path::Path) -> Result<Format> {
    Format::for_output(path).ok_or_else(|| {
        Failure::input(format!("cannot tell a format from the name {}", path.display()))
    })
}

impl Network {
    pub(crate) fn with_graph(&self, graph: portflow::Network) -> Self {
        Self { graph: graph.into(), facts: self.facts.clone() }
    }

    /// The network for a question that leaves ports and supplies out.
    pub(crate) fn links(&self) -> &Arc<portflow::Network> {
        self.facts.open.as_ref().unwrap_or(&self.graph)
    }
}

type ArcRow<'py> = (Option<String>, [Option<String>; 2], Vec<Bound<'py, PyAny>>);

#[pymethods]
impl Network {
    #[new]
    fn new(py: Python<'_>, state: &[u8]) -> Result<Self> {
        Ok(py.detach(|| serde_json::from_slice(state))?)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> Result<(Vec<u8>,)> {
        Ok((py.detach(|| serde_json::to_vec(self))?,))
    }

    /// The numbers of nodes and of arcs.
    fn size(&self) -> (usize, usize) {
        (self.graph.declared_nodes().len(), self.graph.declared_arcs().len())
    }

    fn nodes(&self) -> Vec<String> {
        self.graph.declared_nodes().map(|node| self.graph.node_name(node).into_owned()).collect()
    }

    /// Each arc's name, ends and bounds.
    fn arcs<'py>(&self, py: Python<'py>, as_float: bool) -> PyResult<Vec<ArcRow<'py>>> {
        let graph = &self.graph;
        let row = |arc: portflow::Arc<'_>| {
            let ends = [arc.from(), arc.to()]
                .map(|end| Some(graph.node_name(graph.declared_node(end?)).into_owned()));
            Ok((
                arc.name().map(str::to_owned),
                ends,
                to_list(py, [arc.bounds().lower(), arc.bounds().upper()], as_float)?,
            ))
        };
        graph.declared_arcs().map(row).collect()
    }

    /// What else each arc carries, and each node.
    fn details<'py>(
        &self,
        py: Python<'py>,
        as_float: bool,
    ) -> PyResult<[Vec<Bound<'py, PyDict>>; 2]> {
        let (network, details) = (&self.graph, Details { py, network: &self.graph, as_float });
        let arcs =
            network.declared_arcs().map(|arc| details.of_arc(arc)).collect::<PyResult<_>>()?;
        Ok([
            arcs,
            network.declared_nodes().map(|node| details.of_node(node)).collect::<PyResult<_>>()?,
        ])
    }

    /// Each port's name and direction.
    fn ports(&self) -> Vec<(String, String)> {
        self.graph
            .ports()
            .map(|port| (port.name().to_owned(), port.direction().to_string()))
            .collect()
    }

    /// The network with the links of its zones open, if it has any.
    fn open(&self) -> Option<Self> {
        self.facts.open.as_ref().map(|open| open.as_ref().clone().into())
    }

    fn with_open(&self, open: &Self) -> Self {
        let mut facts = self.facts.clone();
        facts.open = Some(open.graph.clone());
        Self { graph: self.graph.clone(), facts }
    }

    fn has_zones(&self) -> bool {
        !self.facts.zones.is_empty()
    }

    fn is_zone(&self, node: &str) -> Result<bool> {
        Ok(self.facts.zones.contains(&find_node(&self.graph, node)?))
    }

    /// An arc's position, and whether `text` has its ends the other way round.
    fn find_arc(&self, text: &str) -> Result<(usize, bool)> {
        let (arc, is_reversed) = portflow_io::find_arc_and_way(&self.graph, text)?;
        Ok((arc.index(), is_reversed))
    }

    /// The network after the command's `--set` and `--without`.
    fn edited(&self, set: Vec<String>, without: Vec<String>) -> Result<Self> {
        let edit = |graph: &Arc<portflow::Network>| {
            let mut graph = graph.as_ref().clone();
            portflow_io::edit_arcs(&mut [&mut graph], &set, &without).map(|()| graph)
        };
        let mut edited = self.with_graph(edit(&self.graph)?);
        let changed =
            portflow_io::edit_elements(&mut [&mut self.graph.as_ref().clone()], &set, &without)?;
        edited.facts.edited.extend(changed.into_iter().flatten());
        edited.facts.open = self.facts.open.as_ref().map(edit).transpose()?.map(Arc::new);
        Ok(edited)
    }

    /// Gives the warnings of what the format cannot hold.
    fn write(&self, py: Python<'_>, path: PathBuf) -> Result<Vec<String>> {
        let format = format_of(&path)?;
        self.facts.originals.check(&path, Kind::Network)?;
        Ok(py.detach(|| {
            write_atomically(&path, |output| write_network(&self.graph, format, output))
        })?)
    }

    /// The named parts: one for each value of the attribute `by`, or else `parts` of about one size.
    fn split(
        &self,
        py: Python<'_>,
        solver: &Solver,
        parts: usize,
        by: Option<&str>,
        physics: bool,
    ) -> Result<Vec<(String, Self)>> {
        solver.run(py, |_| {
            let split = match (by, physics) {
                (Some(key), false) => Split::by_attribute(&self.graph, key),
                (Some(key), true) => Split::by_attribute_under_physics(&self.graph, key),
                (None, false) => Split::balanced(&self.graph, parts),
                (None, true) => Split::balanced_under_physics(&self.graph, parts),
            }?;
            let mut facts = Facts::default();
            facts.originals = self.facts.originals.clone().irreplaceable();
            let part = |part: &portflow::Subnetwork| {
                let graph = Arc::new(part.network().clone());
                (part.name().to_owned(), Self { graph, facts: facts.clone() })
            };
            Ok(split.parts().iter().map(part).collect())
        })
    }

    fn plan(&self, py: Python<'_>, solver: &Solver) -> Result<String> {
        solver.run(py, |solver| Ok(solver.plan(&self.graph)?.to_string()))
    }
}
