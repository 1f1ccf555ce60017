//! The marks of a flow between ports, or of the proof that there is none.

use portflow::{Amount, ArcId, Flow, Witness};
use portflow_ask::text::{Ledger, brief, counted, figure};

use super::{Account, Marks, Proof};
use crate::declared::Declared;
use crate::text::printable;

pub(super) const UNBOUNDED: &str = "Nothing bounds the path along";

impl Marks {
    /// `subject` names the flow's value in the caption. Without one, only the flow is marked.
    pub(crate) fn of_flow(network: Declared<'_>, flow: &Flow, subject: Option<String>) -> Self {
        let caption = caption(subject.as_deref(), flow.value());
        let mut marks = Self { caption, flows: flow.arcs().to_vec(), ..Self::default() };
        if subject.is_none() {
            return marks;
        }
        marks.proof = Proof::of_flow(network, flow);
        marks.account = match flow.cut() {
            Some(cut) => {
                let (ledger, opening) =
                    (Ledger::of_flow(network.whole, flow, cut), "The limit is set by");
                let account =
                    Account::of_ledger(network, &marks, opening.into(), &ledger, flow.value());
                account.or_else(match network.arcs().any(|arc| marks.is_marked(network, arc)) {
                    true => "The dashed arcs can carry nothing in the direction that would help.",
                    false => "No open arc leads on.",
                })
            }
            None => {
                marks.bounds_along(network, UNBOUNDED, flow.unbounded_path().unwrap_or_default())
            }
        };
        marks
    }

    pub(crate) fn of_witness(network: Declared<'_>, witness: Witness) -> Self {
        let proof = Proof::of_witness(network, &witness);
        let caption = format!("No feasible flow: {}", in_words(network, &witness, &proof));
        let marks = Self { caption, proof, ..Self::default() };
        let account =
            marks.bounds_along(network, "Those nodes meet the rest through", witness.arcs());
        Self { account, witness: Some(witness), ..marks }
    }

    /// Lists some arcs with their bounds.
    pub(super) fn bounds_along(
        &self,
        network: Declared<'_>,
        opening: &str,
        arcs: &[ArcId],
    ) -> Account {
        let cause = |&arc: &ArcId| (network.place(arc), self.label(network.whole.arc(arc), brief));
        Account::listing(opening, arcs.iter().map(cause))
    }
}

pub(super) fn caption(subject: Option<&str>, value: &Amount) -> String {
    match subject {
        Some(subject) if value.is_finite() => format!("{subject}: {}", figure(value)),
        Some(subject) => format!("{subject}: unlimited"),
        None => "One feasible flow; no port lets flow in".to_owned(),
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
