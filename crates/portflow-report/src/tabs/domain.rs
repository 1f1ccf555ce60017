//! All that the ports can carry together under physics. The page cuts it along the two ports that a reader chooses.

use portflow::ArcId;
use portflow::physics::Facet;
use portflow_ask::text::counted;
use serde::Serialize;

use super::Tab;
use crate::declared::Declared;
use crate::marks::{Marks, Proof, Reason};

/// A facet. An end that is infinite is null.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Edge {
    weights: Vec<f64>,
    range: [f64; 2],
    arc: Option<usize>,
    lost: Option<usize>,
}

pub(super) fn tab(network: Declared<'_>, facets: &[Facet]) -> (Marks, Tab) {
    let arcs = Vec::from_iter(facets.iter().filter_map(Facet::arc));
    let proof = Proof::new(network, Reason::Domain, [], &arcs, |_| true);
    let caption = format!(
        "What the ports can carry together is bounded by {}",
        counted(proof.arcs.len(), "arc")
    );
    let marks = Marks { caption, proof, ..Marks::default() };
    let edge = |facet: &Facet| Edge {
        weights: facet.weights().to_vec(),
        range: [facet.min(), facet.max()],
        arc: facet.arc().map(ArcId::index),
        lost: facet.lost().map(ArcId::index),
    };
    let tab = Tab::new("domain", "Domain", network, &marks).headline(
        "Facets",
        &facets.len().to_string(),
        false,
    );
    (marks, Tab { domain: Some(facets.iter().map(edge).collect()), ..tab })
}
