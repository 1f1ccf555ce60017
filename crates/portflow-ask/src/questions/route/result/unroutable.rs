//! The proof that demands cannot be delivered.

use std::fmt;

use portflow::{Network, Objective, Unroutable};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{DemandJson, NodeJson};
use crate::json::pieces::{ArcName, List, NodeName, Number};

/// `"feasible": false`, with the demand that has no path or the lengths that prove an overload. It displays as its `reason`.
#[derive(Debug, Clone, Copy)]
pub struct UnroutableResult<'a> {
    network: &'a Network,
    objective: &'static str,
    proof: &'a Unroutable,
    has_losses: bool,
}

impl<'a> UnroutableResult<'a> {
    /// For a query with this objective.
    pub fn new(network: &'a Network, objective: Objective, proof: &'a Unroutable) -> Self {
        Self::of(network, objective.name(), proof)
    }

    pub(crate) fn of(network: &'a Network, objective: &'static str, proof: &'a Unroutable) -> Self {
        Self { network, objective, proof, has_losses: false }
    }

    /// Whether losses were asked about, which these demands then do not survive.
    pub(crate) fn losing(self, has_losses: bool) -> Self {
        Self { has_losses, ..self }
    }
}

impl fmt::Display for UnroutableResult<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.proof {
            Unroutable::NoPath(demand) => {
                let [from, to] =
                    [demand.from(), demand.to()].map(|node| self.network.node_name(node));
                write!(f, "the demand of {} from {from} to {to} has no path", demand.amount())
            }
            _ => f.write_str("the demands do not fit, however they are routed"),
        }
    }
}

#[derive(Serialize)]
struct LengthsJson<'a> {
    #[serde(flatten)]
    arc: ArcName<'a>,
    length: Number,
    back_length: Number,
}

impl Serialize for UnroutableResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (network, mut fields) = (self.network, serializer.serialize_map(None)?);
        fields.serialize_entry("feasible", &false)?;
        fields.serialize_entry("objective", self.objective)?;
        fields.serialize_entry("fits", &false)?;
        if self.has_losses {
            fields.serialize_entry("survives", &false)?;
        }
        fields.serialize_entry("reason", &self.to_string())?;
        if let Unroutable::NoPath(demand) = self.proof {
            fields.serialize_entry("no_path", &DemandJson::new(network, demand))?;
        }
        if let Unroutable::Overloaded { utilisation, lengths, .. } = self.proof {
            fields.serialize_entry("utilisation", &Number::from(utilisation))?;
            let arcs = lengths.arcs().map(|(arc, [with, against])| LengthsJson {
                arc: ArcName::new(network, network.arc(arc)),
                length: with.length().into(),
                back_length: against.length().into(),
            });
            fields.serialize_entry("arcs", &List(arcs))?;
            let nodes = lengths.nodes().map(|(node, usage)| NodeJson {
                node: NodeName::of(network, node),
                load: None,
                length: Some(usage.length().into()),
            });
            if nodes.len() > 0 {
                fields.serialize_entry("nodes", &List(nodes))?;
            }
        }
        fields.end()
    }
}
