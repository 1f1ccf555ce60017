//! `serde` for compact typings.

use std::borrow::Cow;

use portflow_engine::mimic::{Mimic, Term};
use portflow_number::{Amount, Cost, Interval};
use portflow_typing::PortLabel;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{CompactTyping, Solver};

#[derive(Serialize, Deserialize)]
#[serde(rename = "CompactTyping", deny_unknown_fields)]
struct Record<'a> {
    ports: Cow<'a, [PortLabel]>,
    costs: bool,
    components: Vec<Piece<'a>>,
}

/// Its points are its inner nodes, then its ports, then the ground.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Component", deny_unknown_fields)]
struct Piece<'a> {
    ports: Vec<u32>,
    nodes: u32,
    arcs: Vec<([u32; 2], Interval, Option<Cost>)>,
    tables: Vec<(Vec<u32>, Cow<'a, [Amount]>)>,
}

impl<'a> Piece<'a> {
    fn of(piece: &'a Mimic<'_>) -> Self {
        let arcs = piece.ends.iter().zip(&piece.bounds).enumerate();
        let arcs = arcs.map(|(edge, (&ends, bounds))| {
            (ends, bounds.clone(), piece.costs.get(edge).cloned().flatten())
        });
        let tables = piece.terms.iter().map(|term| (term.points.to_vec(), Cow::from(&*term.cuts)));
        Self {
            ports: piece.ports.clone(),
            nodes: piece.inner as u32,
            arcs: arcs.collect(),
            tables: tables.collect(),
        }
    }

    fn into_mimic(self, has_costs: bool) -> Mimic<'static> {
        let mut piece = Mimic::new(self.ports, self.nodes as usize);
        for (ends, bounds, cost) in self.arcs {
            piece.add_edge(ends, bounds);
            piece.costs.extend(has_costs.then_some(cost));
        }
        let tables = self.tables.into_iter();
        piece.terms = tables.map(|(points, cuts)| Term::new(points, cuts.into_owned())).collect();
        piece
    }
}

/// Its `ports`, whether it keeps `costs`, and its `components` with their `ports`, `nodes`, `arcs` and `tables`.
impl Serialize for CompactTyping {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let components = self.pieces.iter().map(Piece::of).collect();
        Record { ports: self.ports().into(), costs: self.has_costs, components }
            .serialize(serializer)
    }
}

/// Refuses components that are no principal typing. That takes one solve for each, which nothing can cancel.
impl<'de> Deserialize<'de> for CompactTyping {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Record { ports, costs, components } = Record::deserialize(deserializer)?;
        let pieces = components.into_iter().map(|piece| piece.into_mimic(costs)).collect();
        Solver::new()
            .compact_from_pieces(ports.into_owned(), pieces, costs)
            .map_err(D::Error::custom)
    }
}
