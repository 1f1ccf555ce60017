//! Whether one part can replace another, at any number of ports.

use std::borrow::Cow;

use portflow_engine::mimic::{Cluster, Containment, Mimic, Patience, Placed};
use portflow_engine::{Problem, Terminals};
use portflow_graph::Network;
use portflow_number::{Amount, DisjointSets};
use portflow_typing::{Assignment, Comparison, Outcome, Typing, TypingError, matching};

use crate::{Error, Part, Solved, Solver};

/// Whether the new part carries strictly more is a side question. This much work on it takes a fraction of a second.
const FOR_EQUALITY: Patience = Patience::Edges(1 << 13);

/// Parts of the old side and of the new that have the same ports, which go by their positions in the old.
type Pair<'a> = [Mimic<'a>; 2];

impl Solver {
    /// Decides whether `new` carries every assignment that `old` does, at any number of ports and in any mix of forms.
    /// The outcome is infeasible if one of them is a network with no feasible flow.
    ///
    /// Up to [`Typing::MAX_PORTS`] connected ports this is [`Comparison::angelic`]. Past that the question is NP-hard.
    /// Parts that differ in a few places are usually decided at once, but others may take for ever: set a
    /// [`deadline`](Self::deadline). Their [`equality`](Comparison::equality) may be left open.
    ///
    /// # Errors
    /// If the ports differ, or with [`Error::DeadlinePassed`] if the question is still undecided then.
    pub fn compare<'a>(
        &self,
        old: impl Into<Part<'a>>,
        new: impl Into<Part<'a>>,
    ) -> Solved<Comparison> {
        self.compare_parts([old.into(), new.into()], false)
    }

    /// The same for [`Comparison::demonic`].
    ///
    /// # Errors
    /// As for [`compare`](Self::compare), and if `new` carries more and links more ports than linear programming takes.
    pub fn compare_demonic<'a>(
        &self,
        old: impl Into<Part<'a>>,
        new: impl Into<Part<'a>>,
    ) -> Solved<Comparison> {
        self.compare_parts([old.into(), new.into()], true)
    }

    fn compare_parts(&self, parts: [Part<'_>; 2], is_demonic: bool) -> Solved<Comparison> {
        let (labels, pieces) = (parts.map(Part::labels), parts.map(Part::pieces));
        let positions = matching(&labels[0], &labels[1])?;
        let ports =
            pieces.iter().flat_map(|it| it.iter()).map(|it| it.ports.len()).max().unwrap_or(0);
        if ports <= Typing::MAX_PORTS {
            return self.compare_tables(parts, is_demonic);
        }
        for part in parts {
            if let Part::Network(network) = part
                && let Outcome::Infeasible(witness) = self.types(network, &[])?
            {
                return Ok(Outcome::Infeasible(witness));
            }
        }
        let pairs = paired(&pieces[0], &pieces[1], &positions);
        let beyond = |side: usize, patience: Patience| {
            if let [Part::Network(old), Part::Network(new)] = parts
                && self.is_within_by_names([old, new], side, &positions)?
            {
                return Ok(Containment::Holds);
            }
            self.containment(&pairs, side, patience)
        };
        let comparison = match beyond(0, Patience::Endless)? {
            Containment::Fails(inflows) => {
                let values = labels[0].iter().zip(inflows);
                let values = values.map(|(port, it)| (port.name(), port.direction().inward(it)));
                Comparison::decided(Some(Assignment::from_iter(values)), Some(false))
            }
            Containment::Unknown => return Err(Error::failed_check()),
            Containment::Holds => {
                let patience = if is_demonic { Patience::Endless } else { FOR_EQUALITY };
                let equality = match beyond(1, patience) {
                    Err(Error::DeadlinePassed) if !is_demonic => None,
                    Err(error) => return Err(error),
                    Ok(Containment::Unknown) => None,
                    Ok(reverse) => Some(reverse == Containment::Holds),
                };
                Comparison::decided(None, equality)
            }
        };
        let comparison = if is_demonic { comparison.as_demonic() } else { Some(comparison) };
        Ok(Outcome::Feasible(comparison.ok_or(TypingError::too_many_linked_ports(ports))?))
    }

    fn compare_tables(&self, parts: [Part<'_>; 2], is_demonic: bool) -> Solved<Comparison> {
        let mut typings = Vec::new();
        for part in parts {
            typings.push(match part {
                Part::Typing(typing) => Cow::Borrowed(typing),
                Part::Compact(typing) => Cow::Owned(self.tabulate(typing)?),
                Part::Graded(typing) => Cow::Owned(self.tabulate(typing.plain())?),
                Part::Network(network) => match self.typing(network)? {
                    Outcome::Feasible(typing) => Cow::Owned(typing),
                    Outcome::Infeasible(witness) => return Ok(Outcome::Infeasible(witness)),
                },
            });
        }
        let (old, new) = (&*typings[0], &*typings[1]);
        let compare = if is_demonic { Comparison::demonic } else { Comparison::angelic };
        Ok(Outcome::Feasible(compare(old, new)?))
    }

    /// Whether one of two networks is plainly within the other, when nodes of one name are taken to be the same.
    fn is_within_by_names(
        &self,
        networks: [&Network; 2],
        side: usize,
        positions: &[usize],
    ) -> Result<bool, Error> {
        let [old, new] =
            networks.map(|it| Mimic::of_problem(&Problem::whole(it, &Terminals::apart(it))));
        let mimics = [old, side_by_side(&[&new], |port| positions[port as usize] as u32)];
        let (own, other) = (networks[side], networks[1 - side]);
        let images =
            own.nodes().map(|node| Some(other.find_node(&own.node_name(node))?.index() as u32));
        mimics[side].is_plainly_within(&mimics[1 - side], images.collect(), &self.settings)
    }

    /// Whether one `side` of every pair is within the other. A witness has a value for every port.
    fn containment(
        &self,
        pairs: &[Pair<'_>],
        side: usize,
        patience: Patience,
    ) -> Result<Containment, Error> {
        let mut open: Vec<&Pair<'_>> = pairs.iter().collect();
        // A quick look at every pair comes first, so that a hard one does not hide a plain witness in another.
        for patience in [Patience::Edges(0), patience] {
            for pair in std::mem::take(&mut open) {
                match pair[side].within(&pair[1 - side], patience, &self.settings)? {
                    Containment::Holds => {}
                    Containment::Unknown => open.push(pair),
                    Containment::Fails(own) => {
                        let mut inflows = Vec::new();
                        for other in pairs {
                            let is_own = std::ptr::eq(pair, other);
                            let values = if is_own {
                                own.clone()
                            } else {
                                other[side].feasible_inflows(&self.settings)?
                            };
                            inflows.extend(other[side].ports.iter().copied().zip(values));
                        }
                        inflows.sort_unstable_by_key(|(port, _): &(u32, Amount)| *port);
                        return Ok(Containment::Fails(
                            inflows.into_iter().map(|it| it.1).collect(),
                        ));
                    }
                }
            }
        }
        Ok(if open.is_empty() { Containment::Holds } else { Containment::Unknown })
    }
}

/// The pieces of both sides, gathered into the smallest groups with the same ports.
fn paired<'a>(old: &'a [Mimic<'a>], new: &'a [Mimic<'a>], positions: &[usize]) -> Vec<Pair<'a>> {
    let position =
        |side: usize, port: u32| if side == 0 { port as usize } else { positions[port as usize] };
    let pieces = || {
        let all = old.iter().map(|piece| (0, piece)).chain(new.iter().map(|piece| (1, piece)));
        all.filter_map(|(side, piece)| Some((side, piece, position(side, *piece.ports.first()?))))
    };
    let mut sets = DisjointSets::new(positions.len());
    for (side, piece, first) in pieces() {
        piece
            .ports
            .iter()
            .for_each(|&port| _ = sets.union(first as u32, position(side, port) as u32));
    }
    let (numbers, count) = sets.into_numbers();
    let mut groups = vec![[Vec::new(), Vec::new()]; count];
    pieces().for_each(|(side, piece, first)| groups[numbers[first] as usize][side].push(piece));
    let pair = |group: &[Vec<&'a Mimic<'a>>; 2]| {
        [0, 1].map(|side| side_by_side(&group[side], |port| position(side, port) as u32))
    };
    groups.iter().map(pair).collect()
}

/// One mimic of pieces that share no port, with the ports renumbered. The nodes of the first keep their numbers.
fn side_by_side<'a>(pieces: &[&'a Mimic<'a>], number: impl Fn(u32) -> u32) -> Mimic<'a> {
    let mut cluster = Cluster::default();
    cluster.members = (0..pieces.len()).collect();
    cluster.open = pieces.iter().flat_map(|piece| &piece.ports).map(|&port| number(port)).collect();
    cluster.open.sort_unstable();
    let placed: Vec<Placed<'a>> = pieces.iter().map(|&piece| (piece, 0)).collect();
    cluster.glued(&placed, number)
}
