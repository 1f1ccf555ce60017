//! Why an assembly has no feasible flow.
//!
//! The glued parts have a smallest set of points that cannot balance. The bindings in that set, and the parts that they
//! link, are the conflict. It does not depend on the form of any part.

use std::fmt;

use foldhash::HashSet;
use portflow_engine::mimic::{Cluster, Placed};
use portflow_number::{Amount, DisjointSets};

use super::wiring::Wiring;
use super::{Assembly, Part};
use crate::{Error, Solver, Witness};

/// Why an [`Assembly`](crate::Assembly) has no feasible flow. It displays as a sentence.
///
/// Either one part is an infeasible network, or some parts must send more through a set of bound ports than they can
/// take in through them, or the reverse.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AssemblyConflict {
    parts: Vec<(usize, String)>,
    ports: Vec<String>,
    shortfall: Amount,
    cause: Cause,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Cause {
    Within(Witness),
    Surplus,
    Deficit,
}

impl AssemblyConflict {
    fn within(index: usize, name: String, witness: Witness) -> Self {
        let shortfall = witness.shortfall();
        Self {
            parts: vec![(index, name)],
            ports: Vec::new(),
            shortfall,
            cause: Cause::Within(witness),
        }
    }

    /// The parts in conflict: the position of each in the order of adding, and its name or label.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (usize, &str)> + Clone {
        self.parts.iter().map(|(index, name)| (*index, name.as_str()))
    }

    /// The bound ports in conflict, each name once. There are none if one part is infeasible by itself.
    pub fn ports(&self) -> &[String] {
        &self.ports
    }

    /// How much flow has nowhere to go, or to come from.
    pub fn shortfall(&self) -> &Amount {
        &self.shortfall
    }

    /// If the one part named is a network that is infeasible by itself, the proof in terms of its nodes.
    pub fn witness(&self) -> Option<&Witness> {
        match &self.cause {
            Cause::Within(witness) => Some(witness),
            Cause::Surplus | Cause::Deficit => None,
        }
    }
}

impl fmt::Display for AssemblyConflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = listing("part", self.parts().map(|(_, name)| name));
        let ports = listing("port", self.ports.iter().map(String::as_str));
        let (must, can) = match &self.cause {
            Cause::Within(witness) => return write!(f, "in {parts}, {witness}"),
            Cause::Surplus => ("sent", "taken in"),
            Cause::Deficit => ("taken in", "sent"),
        };
        let shortfall = &self.shortfall;
        write!(f, "in {parts}, {shortfall} more must be {must} through {ports} than can be {can}")
    }
}

impl std::error::Error for AssemblyConflict {}

fn listing<'a>(noun: &str, names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let count = names.len();
    let shown: Vec<String> = names.take(SHOWN).map(|name| format!("`{name}`")).collect();
    match count {
        1 => format!("the {noun} {}", shown[0]),
        ..=SHOWN => format!("the {noun}s {}", shown.join(", ")),
        _ => format!("the {noun}s {} and {} more", shown.join(", "), count - SHOWN),
    }
}

/// The conflict in an assembly that is known to have one.
pub(super) fn explain(
    solver: &Solver,
    assembly: &Assembly<'_>,
    wiring: &Wiring,
    placed: &[Placed<'_>],
    clusters: &[Cluster],
) -> Result<AssemblyConflict, Error> {
    let mut seen = HashSet::default();
    for (index, member) in assembly.members.iter().enumerate() {
        if let Part::Network(network) = member.part()
            && seen.insert(member.part().address())
            && let Err(witness) = solver.types(network, &[])?.into_result()
        {
            return Ok(AssemblyConflict::within(index, member.name.clone(), witness));
        }
    }
    for cluster in clusters {
        let glued = cluster.glued(placed, |slot| wiring.variable(slot));
        let Some(stuck) = glued.blocked(&solver.settings)? else { continue };
        let members: Vec<Placed<'_>> = cluster.members.iter().map(|&at| placed[at]).collect();
        let sides =
            stuck.iter().zip([Cause::Surplus, Cause::Deficit]).filter_map(|(points, cause)| {
                let cut =
                    points.iter().filter_map(|&point| cluster.bound.get(point as usize).copied());
                Some((smallest_linked(&members, wiring, &cut.collect())?, cause))
            });
        let (slots, cause) =
            sides.min_by_key(|(slots, _)| slots.len()).ok_or(Error::failed_check())?;
        let mut shortfall = Amount::ZERO;
        for (piece, offset) in members {
            let is_cut = |at: usize| slots.binary_search(&(piece.ports[at] + offset)).is_ok();
            if (0..piece.ports.len()).any(is_cut) {
                let range = piece.range(is_cut, &solver.settings)?.ok_or(Error::failed_check())?;
                shortfall +=
                    &if cause == Cause::Surplus { -range.upper() } else { range.lower().clone() };
            }
        }
        let mut parts: Vec<usize> = slots.iter().map(|&slot| wiring.member(slot)).collect();
        parts.dedup();
        let parts = parts.into_iter().map(|at| (at, assembly.members[at].name.clone())).collect();
        let mut seen = HashSet::default();
        let ports = slots.iter().map(|&slot| wiring.name(slot)).filter(|&name| seen.insert(name));
        let ports = ports.map(str::to_owned).collect();
        return Ok(AssemblyConflict { parts, ports, shortfall, cause });
    }
    Err(Error::failed_check())
}

/// The slots, ascending, of the smallest group of the bindings in `cut` that pieces link. As the cut is the smallest,
/// each such group is a conflict by itself.
fn smallest_linked(
    members: &[Placed<'_>],
    wiring: &Wiring,
    cut: &HashSet<u32>,
) -> Option<Vec<u32>> {
    let mut ends: Vec<(u32, usize, u32)> = Vec::new();
    for (index, (piece, offset)) in members.iter().enumerate() {
        let slots = piece.ports.iter().map(|port| port + offset);
        ends.extend(slots.map(|slot| (wiring.variable(slot), index, slot)));
    }
    ends.retain(|(variable, ..)| cut.contains(variable));
    ends.sort_unstable();
    let mut sets = DisjointSets::new(members.len());
    ends.chunks_exact(2)
        .for_each(|binding| _ = sets.union(binding[0].1 as u32, binding[1].1 as u32));
    let (numbers, count) = sets.into_numbers();
    let mut groups = vec![Vec::new(); count];
    ends.into_iter().for_each(|(_, piece, slot)| groups[numbers[piece] as usize].push(slot));
    let mut smallest = groups.into_iter().filter(|it| !it.is_empty()).min_by_key(Vec::len)?;
    smallest.sort_unstable();
    Some(smallest)
}
