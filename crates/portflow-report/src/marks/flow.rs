//! The marks of a flow between ports, or of the proof that there is none.

use portflow::{Direction, Error, Flow, FlowQuery, Outcome, Solver, Witness};

use super::{Marks, Proof};
use crate::declared::Declared;
use crate::text::printable;
use portflow_ask::text::{counted, figure};

impl Marks {
    /// Marks the greatest flow. Without an `in` port, the first two-way port stands in for one.
    pub(crate) fn of_greatest_flow(solver: &Solver, network: Declared<'_>) -> Result<Self, Error> {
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
            Outcome::Feasible(flow) => Self::of_flow(network, &flow, subject),
            Outcome::Infeasible(witness) => Self::of_witness(network, witness),
        })
    }

    fn of_flow(network: Declared<'_>, flow: &Flow, subject: Option<String>) -> Self {
        let proof = subject.as_ref().map(|_| Proof::of_flow(network, flow)).unwrap_or_default();
        let caption = match subject {
            Some(subject) if flow.value().is_finite() => {
                format!("{subject}: {}", figure(flow.value()))
            }
            Some(subject) => format!("{subject}: unlimited"),
            None => "One feasible flow; no port lets flow in".to_owned(),
        };
        let supplies = flow.supplies().iter().filter(|(node, _)| proof.has_node(node.index()));
        let supplied = supplies.map(|(_, amount)| amount).sum();
        Self { caption, flows: flow.arcs().to_vec(), supplied, proof, ..Self::default() }
    }

    pub(crate) fn of_witness(network: Declared<'_>, witness: Witness) -> Self {
        let proof = Proof::of_witness(network, &witness);
        let caption = format!("No feasible flow: {}", in_words(network, &witness, &proof));
        Self { caption, proof, witness: Some(witness), ..Self::default() }
    }
}

/// The witness's own sentence names nodes by id, which is not what the picture calls those that have labels.
fn in_words(network: Declared<'_>, witness: &Witness, proof: &Proof) -> String {
    if witness.nodes().iter().all(|&node| network.label(node).is_none()) {
        return printable(&witness.to_string());
    }
    let nodes = match (witness.nodes(), proof.side.len()) {
        (&[node, ..], 1) => format!("node {}", network.name(network.whole.declared_node(node))),
        (_, count) => counted(count, "node"),
    };
    let [must, can] =
        if witness.is_overfull() { ["take in", "let out"] } else { ["let out", "take in"] };
    format!(
        "{nodes} must {must} at least {} but can {can} at most {}: the shortfall is {}",
        figure(witness.required()),
        figure(witness.possible()),
        figure(&witness.shortfall())
    )
}
