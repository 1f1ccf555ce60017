//! A graded typing as plain data, for files and for `serde`, and the checks on the way back.

use portflow_contingency::graded::{Graded, Grades, Lost};
use portflow_number::Amount;
use portflow_typing::PortLabel;

use super::{GradedTyping, Piece, PortTerms};
use crate::{Error, Solver};

/// A value with no loss, with one, and so on. The last holds for any more.
type Values = Vec<Amount>;

#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[expect(clippy::exhaustive_structs, reason = "it is hidden")]
pub struct GradedRecord {
    pub losses: usize,
    pub ports: Vec<(PortLabel, PortTerms)>,
    pub components: Vec<GradedComponent>,
}

/// Its points are its inner nodes, then its ports, then the ground.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[expect(clippy::exhaustive_structs, reason = "it is hidden")]
pub struct GradedComponent {
    pub ports: Vec<u32>,
    pub nodes: u32,
    /// Two points, and the most that can go from the first to the second, and back.
    pub arcs: Vec<([u32; 2], [Values; 2])>,
    pub tables: Vec<(Vec<u32>, Vec<Values>)>,
}

impl GradedTyping {
    #[doc(hidden)]
    pub fn record(&self) -> GradedRecord {
        let values = |grades: &Grades<Amount>| Vec::from_iter(grades.values().cloned());
        let component = |Piece { ports, graded }: &Piece| GradedComponent {
            ports: ports.clone(),
            nodes: graded.inner as u32,
            arcs: graded
                .edges()
                .map(|(ends, halves)| (ends, halves.each_ref().map(values)))
                .collect(),
            tables: graded
                .tables
                .iter()
                .map(|(points, cuts)| (points.clone(), cuts.iter().map(values).collect()))
                .collect(),
        };
        let ports = self.ports().iter().cloned().zip(self.terms.iter().cloned()).collect();
        GradedRecord {
            losses: self.losses,
            ports,
            components: self.pieces.iter().map(component).collect(),
        }
    }
}

impl Solver {
    /// The typing of a record that was read, or what is wrong with it. With nothing lost it must be principal. The cuts
    /// after losses are not submodular, so of them it asks only that they never rise.
    #[doc(hidden)]
    pub fn graded_from_record(&self, record: GradedRecord) -> Result<GradedTyping, Error> {
        let (losses, (ports, terms)): (_, (Vec<_>, Vec<_>)) =
            (record.losses, record.ports.into_iter().unzip());
        self.settings.reserve(record.components.iter().map(lost_bytes).sum())?;
        let pieces = record.components.into_iter().map(|it| piece(it, ports.len(), losses));
        let mut pieces: Vec<Piece> = pieces.collect::<Result<_, _>>()?;
        pieces.sort_by_key(|piece| piece.ports[0]);
        let plain = pieces.iter().map(|it| it.plain(&terms)).collect::<Result<_, _>>()?;
        Ok(GradedTyping {
            losses,
            terms,
            pieces,
            plain: self.compact_from_pieces(ports, plain, false)?,
        })
    }
}

/// Each grade lists its losses, so a capacity takes memory as the square of its values.
fn lost_bytes(component: &GradedComponent) -> u64 {
    let halves = component.arcs.iter().flat_map(|(_, halves)| halves);
    let all = halves.chain(component.tables.iter().flat_map(|(_, cuts)| cuts));
    all.map(|values| (values.len() as u64).pow(2) * size_of::<u32>() as u64).sum()
}

fn piece(component: GradedComponent, all_ports: usize, losses: usize) -> Result<Piece, Error> {
    let GradedComponent { ports, nodes, arcs, tables } = component;
    if ports.is_empty() || ports.iter().any(|&port| port as usize >= all_ports) {
        return Err(Error::malformed("a component needs some of the typing's ports"));
    }
    let mut graded = Graded::new(nodes as usize, ports.len() + 1);
    let points = || {
        arcs.iter().flat_map(|(ends, _)| ends).chain(tables.iter().flat_map(|(points, _)| points))
    };
    if graded.inner > points().count() || points().any(|&point| point as usize >= graded.points()) {
        return Err(Error::malformed("a component's count of nodes does not fit its arcs"));
    }
    for (ends, [forward, backward]) in arcs {
        graded.add_edge(ends, [grades(forward, losses)?, grades(backward, losses)?]);
    }
    for (points, cuts) in tables {
        let cuts: Vec<Grades<Amount>> =
            cuts.into_iter().map(|it| grades(it, losses)).collect::<Result<_, _>>()?;
        if cuts.first().into_iter().chain(cuts.last()).any(|end| end.depth() > 0) {
            return Err(Error::malformed(
                "a table must start and end with 0 at every number of losses",
            ));
        }
        graded.tables.push((points, cuts));
    }
    Ok(Piece { ports, graded })
}

fn grades(values: Values, losses: usize) -> Result<Grades<Amount>, Error> {
    if values.is_empty() || values.len() - 1 > losses {
        return Err(Error::malformed(
            "a capacity needs a value for no loss, and at most one for each further loss",
        ));
    } else if !values.is_sorted_by(|one, next| one >= next)
        || values.contains(&Amount::NEG_INFINITY)
    {
        return Err(Error::malformed(
            "a capacity cannot rise with a further loss, or be minus infinity",
        ));
    }
    let mut grades = Grades::fixed(values[0].clone());
    values
        .into_iter()
        .enumerate()
        .for_each(|(at, it)| grades.lower(at, it, || Lost::from_elem(0, at)));
    Ok(grades)
}

/// Its `losses`, its `ports` with their terms, and its `components` with their `ports`, `nodes`, `arcs` and `tables`.
#[cfg(feature = "serde")]
impl serde::Serialize for GradedTyping {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.record().serialize(serializer)
    }
}

/// Refuses what is no graded typing. That takes one solve for each component, which nothing can cancel.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for GradedTyping {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Solver::new()
            .graded_from_record(GradedRecord::deserialize(deserializer)?)
            .map_err(serde::de::Error::custom)
    }
}
