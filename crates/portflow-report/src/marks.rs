//! What a picture marks: the load of a flow and its cut, or a witness.

use portflow::{
    Amount, Arc, ArcId, Direction, Error, Flow, FlowQuery, Interval, Outcome, Solver, Witness,
};
use serde::Serialize;

use crate::declared::Declared;
use crate::text::printable;

/// How much of an arc's bound a flow uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Load {
    Idle,
    Light,
    Heavy,
    Full,
}

/// Why a flow can go no further, or why there is none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reason {
    #[default]
    Bottleneck,
    /// There is no limit: the arcs are a path without bounds.
    Unbounded,
    Witness,
}

/// The nodes and arcs that prove an answer. Each list is ascending.
#[derive(Debug, Clone, Default)]
pub(crate) struct Proof {
    pub(crate) reason: Reason,
    /// The source side of a cut, or the nodes of a witness.
    pub(crate) side: Vec<usize>,
    pub(crate) arcs: Vec<usize>,
    /// The nodes whose own capacity is part of the limit.
    pub(crate) full_nodes: Vec<usize>,
}

impl Proof {
    fn of_flow(network: Declared<'_>, flow: &Flow) -> Self {
        let Some(cut) = flow.cut() else {
            let path = flow.unbounded_path().unwrap_or_default();
            return Self::new(network, Reason::Unbounded, [], path, |_| false);
        };
        let side = cut.nodes().iter().map(|node| node.index());
        let side = side.filter(|&node| node < network.node_count());
        let is_full = |arc: Arc<'_>| &flow.arcs()[arc.id().index()] == arc.bounds().upper();
        Self::new(network, Reason::Bottleneck, side, cut.arcs(), is_full)
    }

    fn of_witness(network: Declared<'_>, witness: &Witness) -> Self {
        let side = witness.nodes().iter().map(|&node| network.index(node));
        let is_limit = |arc: Arc<'_>| arc.bounds().upper().is_finite();
        Self::new(network, Reason::Witness, side, witness.arcs(), is_limit)
    }

    fn new(
        network: Declared<'_>,
        reason: Reason,
        side: impl IntoIterator<Item = usize>,
        arcs: &[ArcId],
        is_full: impl Fn(Arc<'_>) -> bool,
    ) -> Self {
        let (auxiliary, declared): (Vec<_>, Vec<_>) =
            arcs.iter().map(|&arc| network.whole.arc(arc)).partition(|arc| arc.is_auxiliary());
        let full = auxiliary.into_iter().filter(|&arc| is_full(arc));
        Self {
            reason,
            side: ascending(side),
            arcs: ascending(declared.iter().map(|arc| arc.id().index())),
            full_nodes: ascending(full.filter_map(|arc| network.ends(arc)[0])),
        }
    }

    pub(crate) fn has_arc(&self, arc: Arc<'_>) -> bool {
        self.arcs.binary_search(&arc.id().index()).is_ok()
    }
}

fn ascending(indices: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.into_iter().collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// One answer, as a picture shows it.
#[derive(Debug, Clone)]
pub(crate) struct Marks {
    pub(crate) caption: String,
    pub(crate) flow: Option<Flow>,
    pub(crate) proof: Proof,
    pub(crate) witness: Option<Witness>,
}

impl Marks {
    /// Marks the greatest flow. Without an `in` port, the first two-way port stands in for one.
    pub(crate) fn new(solver: &Solver, network: Declared<'_>) -> Result<Self, Error> {
        let first = |direction| network.whole.ports().find(|port| port.direction() == direction);
        let (query, subject) = match (first(Direction::In), first(Direction::Both)) {
            (Some(_), _) => (FlowQuery::maximum(), Some("Greatest flow".to_owned())),
            (None, Some(port)) => (
                FlowQuery::maximum().through([port.name()]),
                Some(format!("Greatest inflow at {}", printable(port.name()))),
            ),
            (None, None) => (FlowQuery::maximum(), None),
        };
        Self::of_query(solver, network, &query, subject)
    }

    /// `subject` names the query's value in the caption. Without one, only the flow is marked.
    pub(crate) fn of_query(
        solver: &Solver,
        network: Declared<'_>,
        query: &FlowQuery,
        subject: Option<String>,
    ) -> Result<Self, Error> {
        Ok(match solver.flow(network.whole, query)? {
            Outcome::Feasible(flow) => Self::of_flow(network, flow, subject),
            Outcome::Infeasible(witness) => Self {
                caption: format!("No feasible flow: {}", printable(&witness.to_string())),
                flow: None,
                proof: Proof::of_witness(network, &witness),
                witness: Some(witness),
            },
        })
    }

    fn of_flow(network: Declared<'_>, flow: Flow, subject: Option<String>) -> Self {
        let proof = subject.as_ref().map(|_| Proof::of_flow(network, &flow)).unwrap_or_default();
        let caption = match subject {
            Some(subject) if flow.value().is_finite() => format!("{subject}: {}", flow.value()),
            Some(subject) => format!("{subject}: unlimited"),
            None => "One feasible flow; no port lets flow in".to_owned(),
        };
        Self { caption, flow: Some(flow), proof, witness: None }
    }

    /// What an arc carries, unless the flow is infinite or there is none.
    pub(crate) fn carried(&self, arc: Arc<'_>) -> Option<&Amount> {
        self.flow.as_ref()?.arcs().get(arc.id().index())
    }

    pub(crate) fn load(&self, arc: Arc<'_>) -> Load {
        let Some(flow) = self.carried(arc).filter(|flow| !flow.is_zero()) else {
            return Load::Idle;
        };
        let limit = limit(arc.bounds(), flow);
        if flow.abs() == limit {
            Load::Full
        } else if flow.checked_add(flow).is_some_and(|twice| twice.abs() >= limit) {
            Load::Heavy
        } else {
            Load::Light
        }
    }

    /// Whether an arc is in the cut but carries nothing: it leads back, so widening it would not help.
    pub(crate) fn is_empty_in_cut(&self, arc: Arc<'_>) -> bool {
        self.proof.reason == Reason::Bottleneck
            && self.proof.has_arc(arc)
            && self.load(arc) == Load::Idle
    }

    /// `3 of 10`, or just the bounds where there is no flow to show.
    pub(crate) fn label(&self, arc: Arc<'_>) -> String {
        match self.carried(arc).map(|flow| (flow.abs(), limit(arc.bounds(), flow))) {
            Some((flow, limit)) if limit.is_finite() => format!("{flow} of {limit}"),
            Some((flow, _)) => flow.to_string(),
            None => arc.bounds().to_string(),
        }
    }
}

/// The most that an arc can carry in the direction of `flow`.
fn limit(bounds: &Interval, flow: &Amount) -> Amount {
    let backwards = flow.is_negative() || !bounds.upper().is_positive();
    if backwards { bounds.lower() } else { bounds.upper() }.abs()
}
