//! The result of any question about something that has no feasible flow.

use std::collections::BTreeMap;

use portflow::{AssemblyConflict, Conflict, Network, Witness};
use serde::Serialize;

use super::pieces::{Number, Side};

/// `"feasible": false`, and the `witness` that proves it.
#[derive(Debug, Serialize)]
pub struct Infeasible<'a> {
    feasible: bool,
    #[serde(flatten)]
    verdicts: BTreeMap<&'static str, bool>,
    witness: Proof<'a>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Proof<'a> {
    Nodes(WitnessJson<'a>),
    InPart {
        part: &'a str,
        #[serde(flatten)]
        witness: WitnessJson<'a>,
    },
    Ports {
        ports: &'a [String],
        shortfall: Number,
    },
    Parts {
        parts: Vec<&'a str>,
        ports: &'a [String],
        shortfall: Number,
        /// For a part that is a network with no feasible flow of its own.
        #[serde(flatten)]
        side: Option<Side<'a>>,
        reason: String,
    },
    Losses {
        parts: Vec<&'a str>,
        reason: String,
    },
}

/// The `witness` of a network, for results that have one in a row. Under physics it has `Limits` too.
#[derive(Debug, Serialize)]
pub(crate) struct WitnessJson<'a, Limits = ()> {
    #[serde(flatten)]
    pub(crate) side: Side<'a>,
    pub(crate) shortfall: Number,
    pub(crate) must: &'static str,
    pub(crate) required: Number,
    pub(crate) possible: Number,
    #[serde(flatten)]
    pub(crate) limits: Limits,
    pub(crate) reason: String,
}

impl<'a> WitnessJson<'a> {
    pub(crate) fn new(network: &'a Network, witness: &Witness) -> Self {
        Self {
            side: Side::new(network, witness.nodes(), witness.arcs()),
            shortfall: Number(witness.shortfall()),
            must: if witness.is_overfull() { "enter" } else { "leave" },
            required: witness.required().into(),
            possible: witness.possible().into(),
            limits: (),
            reason: witness.to_string(),
        }
    }
}

impl<'a> Infeasible<'a> {
    fn proved_by(witness: Proof<'a>) -> Self {
        Self { feasible: false, verdicts: BTreeMap::new(), witness }
    }

    /// For a network.
    pub fn new(network: &'a Network, witness: &Witness) -> Self {
        Self::proved_by(Proof::Nodes(WitnessJson::new(network, witness)))
    }

    /// For one of two networks that were compared, which is called `part`.
    pub fn in_part(part: &'a str, network: &'a Network, witness: &Witness) -> Self {
        Self::proved_by(Proof::InPart { part, witness: WitnessJson::new(network, witness) })
    }

    /// For a contract that allows no assignment.
    pub fn of_contract(conflict: &'a Conflict) -> Self {
        let (ports, shortfall) = (conflict.ports(), conflict.shortfall().into());
        Self::proved_by(Proof::Ports { ports, shortfall })
    }

    /// For an assembly. `network` is the first part in the conflict, if that is a network.
    pub fn of_assembly(conflict: &'a AssemblyConflict, network: Option<&'a Network>) -> Self {
        let within = network.zip(conflict.witness());
        Self::proved_by(Proof::Parts {
            parts: conflict.parts().map(|(_, name)| name).collect(),
            ports: conflict.ports(),
            shortfall: conflict.shortfall().into(),
            side: within.map(|(network, it)| Side::new(network, it.nodes(), it.arcs())),
            reason: conflict.to_string(),
        })
    }

    /// For losses in some `parts` that leave an assembly no flow.
    pub(crate) fn after_losses(parts: Vec<&'a str>, reason: String) -> Self {
        Self::proved_by(Proof::Losses { parts, reason })
    }

    /// Adds fields of the question's usual answer as `false`, so that a program which reads only those sees a "no".
    #[must_use]
    pub fn denying(self, fields: &[&'static str]) -> Self {
        Self { verdicts: fields.iter().map(|&field| (field, false)).collect(), ..self }
    }
}
