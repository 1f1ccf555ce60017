//! What every answer that holds a flow on arcs shares.

use portflow::{Amount, Arc, FlowPath, Measures, Network, NodeId, Paths};
use serde::Serialize;

use super::pieces::{ArcName, ByNode, List, NodeName, Number, Values};

/// The fields `paths`, `cycles` and `measures`, to be flattened into a result.
#[derive(Debug, Serialize)]
pub(crate) struct DetailsJson<'a> {
    #[serde(flatten)]
    paths: Option<PathsJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    measures: Option<MeasuresJson>,
}

impl<'a> DetailsJson<'a> {
    pub(crate) fn new(
        network: &'a Network,
        paths: Option<&Paths>,
        measures: Option<&Measures>,
    ) -> Self {
        let paths = paths.map(|paths| PathsJson::new(network, paths));
        Self { paths, measures: measures.map(MeasuresJson::from) }
    }
}

#[derive(Debug, Serialize)]
struct PathsJson<'a> {
    paths: Vec<PathJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cycles: Vec<PathJson<'a>>,
}

#[derive(Debug, Serialize)]
struct PathJson<'a> {
    arcs: Vec<usize>,
    amount: Number,
    nodes: Vec<NodeName<'a>>,
}

impl<'a> PathsJson<'a> {
    fn new(network: &'a Network, paths: &Paths) -> Self {
        let path = |path: &FlowPath| PathJson {
            arcs: path.arcs().iter().map(|arc| arc.index()).collect(),
            amount: path.amount().into(),
            nodes: path
                .nodes()
                .iter()
                .map(|&node| NodeName::of(network, node))
                .filter(|it| !it.is_sealed())
                .collect(),
        };
        let [paths, cycles] =
            [paths.paths(), paths.cycles()].map(|list| list.iter().map(path).collect());
        Self { paths, cycles }
    }
}

/// The value of `measures`.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct MeasuresJson {
    arcs_used: usize,
    utilisation: Number,
    delay: Number,
}

impl From<&Measures> for MeasuresJson {
    fn from(measures: &Measures) -> Self {
        let (utilisation, delay) = (measures.utilisation().into(), measures.delay().into());
        Self { arcs_used: measures.arcs_used(), utilisation, delay }
    }
}

pub(crate) fn declared<'a>(
    network: &'a Network,
    flows: &'a [Amount],
) -> impl Iterator<Item = (Arc<'a>, &'a Amount)> + Clone {
    network.arcs().zip(flows).filter(|(arc, _)| !arc.is_auxiliary())
}

/// The value of `arcs`: each declared arc with its flow.
pub(crate) fn arc_flows<'a>(network: &'a Network, flows: &'a [Amount]) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct Row<'a> {
        #[serde(flatten)]
        arc: ArcName<'a>,
        flow: Number,
    }
    List(
        declared(network, flows)
            .map(|(arc, flow)| Row { arc: ArcName::new(network, arc), flow: flow.into() }),
    )
}

/// The value of `supplies`: each node's sum. A node's own supplies must be neighbours.
pub(crate) fn node_supplies<'a>(network: &'a Network, supplies: &[(NodeId, Amount)]) -> ByNode<'a> {
    let sum = |at_node: &[(NodeId, Amount)]| {
        let amount = at_node.iter().map(|(_, amount)| amount).sum();
        (NodeName::of(network, at_node[0].0), Number(amount))
    };
    Values(supplies.chunk_by(|one, next| one.0 == next.0).map(sum).collect())
}
