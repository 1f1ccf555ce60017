//! Lost arcs, as a person and a program read them.

use portflow::LostArc;
use serde::Serialize;

use super::Whole;
use crate::json::pieces::ArcName;
use crate::text::{counted, exact_arc_name};

/// Indices for a network alone, places for an assembly, and nothing for a saved part, which does not say.
#[derive(Serialize)]
pub(super) struct LostJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lost: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lost_in: Option<Vec<Place<'a>>>,
}

#[derive(Serialize)]
pub(super) struct Place<'a> {
    part: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arc: Option<usize>,
    #[serde(flatten)]
    name: Option<ArcName<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    port: Option<&'a str>,
}

impl Whole {
    fn arc(&self, lost: LostArc) -> Option<(&portflow::Network, portflow::Arc<'_>)> {
        let network = self.members[lost.part()].0.network()?;
        Some((network, network.arc(lost.arc()?)))
    }

    /// The port of a saved part whose binding is lost.
    fn port(&self, lost: LostArc) -> Option<&str> {
        let LostArc::Port { part, port, .. } = lost else { return None };
        Some(self.members[part].0.guarantees()?.ports()[port].name())
    }

    pub(super) fn lost_json(&self, lost: &[LostArc]) -> LostJson<'_> {
        let indices = || lost.iter().filter_map(|it| Some(it.arc()?.index())).collect();
        let place = |&lost: &LostArc| Place {
            part: self.name(lost.part()),
            arc: lost.arc().map(|arc| arc.index()),
            name: self.arc(lost).map(|(network, arc)| ArcName::new(network, arc)),
            port: self.port(lost),
        };
        LostJson {
            lost: self.network().map(|_| indices()),
            lost_in: self.is_assembly.then(|| lost.iter().map(place).collect()),
        }
    }

    /// `highline and 2 arcs inside plain.pft`.
    pub(super) fn describe(&self, lost: &[LostArc]) -> String {
        let describe = |same: &[LostArc]| {
            let part = self.name(same[0].part());
            match (self.arc(same[0]), self.port(same[0])) {
                (Some((network, arc)), _) if self.is_assembly => {
                    format!("{} of {part}", exact_arc_name(network, arc))
                }
                (Some((network, arc)), _) => exact_arc_name(network, arc),
                (_, Some(port)) => format!("{port} of {part}"),
                _ => format!("{} inside {part}", counted(same.len(), "arc")),
            }
        };
        Vec::from_iter(lost.chunk_by(LostArc::eq).map(describe)).join(" and ")
    }

    /// `with up to 2 arcs lost`.
    pub(super) fn condition(&self) -> String {
        with_lost(self.losses)
    }
}

pub(super) fn with_lost(losses: usize) -> String {
    match losses {
        0 => "with nothing lost".to_owned(),
        1 => "with any 1 arc lost".to_owned(),
        _ => format!("with up to {} lost", counted(losses, "arc")),
    }
}
