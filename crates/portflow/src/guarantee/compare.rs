//! Whether one part guarantees all that another does.

use portflow_contingency::graded::{Graded, Grades};
use portflow_number::{Amount, DisjointSets};
use portflow_typing::{PortSet, Typing, matching};

use super::types::members;
use super::{Guarantee, Piece, PortTerms, Survivor};
use crate::Error;

/// Whether a new part's range holds an old one's, for every set and every number of losses.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GuaranteeComparison {
    witness: Option<Excess>,
    equality: Option<bool>,
    unlike: PortSet,
}

/// A set for which the old part guarantees more than the new.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Excess {
    ports: PortSet,
    losses: usize,
    guarantees: [Guarantee; 2],
}

impl GuaranteeComparison {
    /// Whether it does.
    pub fn is_substitutable(&self) -> bool {
        self.witness.is_none()
    }

    /// Whether the two have the same ranges, unless that was left open.
    pub fn equality(&self) -> Option<bool> {
        self.equality
    }

    /// Why it does not.
    pub fn witness(&self) -> Option<&Excess> {
        self.witness.as_ref()
    }

    /// The old part's ports whose binding could be lost with a worse effect on the new: those that only the old has
    /// reliable, and those whose bounds force a flow. The ranges are of open ports, and do not speak for that loss.
    pub fn unproven_bindings(&self) -> &PortSet {
        &self.unlike
    }
}

impl Excess {
    /// The set, by its positions in the old part.
    pub fn ports(&self) -> &PortSet {
        &self.ports
    }

    /// The number of losses at which it shows.
    pub fn losses(&self) -> usize {
        self.losses
    }

    /// The old part's guarantee at that number, and the new part's.
    pub fn guarantees(&self) -> &[Guarantee; 2] {
        &self.guarantees
    }
}

impl Survivor {
    /// Decides whether `new` can replace this part in any assembly that loses up to as many arcs. Ports match by name.
    ///
    /// # Errors
    /// If the ports differ, or `new` was prepared for fewer losses. Past [`Typing::MAX_PORTS`] connected ports it decides
    /// only where `new` is this part with arcs widened or added, or one port shows a difference, and is otherwise [`Error::TooManyPorts`].
    pub fn compare(&self, new: &Self) -> Result<GuaranteeComparison, Error> {
        Error::check_losses(self.losses, new.losses)?;
        let positions = matching(&self.ports, &new.ports)?;
        let position = |side: usize, port: usize| if side == 0 { port } else { positions[port] };
        let sides = [self, new];
        let pieces = || (0..2).flat_map(|side| sides[side].pieces.iter().map(move |it| (side, it)));
        let first = |side: usize, piece: &Piece| position(side, piece.ports[0] as usize);
        let mut sets = DisjointSets::new(positions.len());
        for (side, piece) in pieces() {
            for &port in &piece.ports {
                sets.union(first(side, piece) as u32, position(side, port as usize) as u32);
            }
        }
        let (numbers, count) = sets.into_numbers();
        let mut groups: Vec<(Vec<u32>, [Vec<&Piece>; 2])> = vec![Default::default(); count];
        (0..).zip(&numbers).for_each(|(port, &group)| groups[group as usize].0.push(port));
        pieces().for_each(|(side, it)| groups[numbers[first(side, it)] as usize].1[side].push(it));
        let is_unlike = |(port, new): &(usize, &PortTerms)| {
            let old = &self.terms[positions[*port]];
            self.losses > 0 && !new.is_reliable && (old.is_reliable || old.forced.is_some())
        };
        let unlike = new
            .terms
            .iter()
            .enumerate()
            .filter(is_unlike)
            .map(|(port, _)| positions[port])
            .collect();

        let (mut equality, mut undecided) = (Some(true), Ok(()));
        for (ports, pieces) in &groups {
            let over = |ports: &[u32]| {
                let terminal = |side, port| {
                    ports.binary_search(&(position(side, port) as u32)).unwrap_or(ports.len())
                };
                [0, 1].map(|side| {
                    sides[side]
                        .side_by_side(&pieces[side], ports.len() + 1, |port| terminal(side, port))
                })
            };
            let is_wide = ports.len() > Typing::MAX_PORTS;
            match self.plain_proof(over(ports), is_wide)? {
                Some(true) => continue,
                Some(false) if is_wide => {
                    equality = equality.filter(|&is_equal| !is_equal);
                    continue;
                }
                _ => {}
            }
            undecided = undecided.and(Error::check_ports(ports.len()));
            for ports in ports.chunks(if ports.len() > Typing::MAX_PORTS { 1 } else { ports.len() })
            {
                let [old, new] = over(ports).map(|graded| self.cuts(&graded));
                let cuts = [old?, new?];
                if let Some((losses, mask)) = self.first_excess(&cuts[0], &cuts[1]) {
                    let mask =
                        if mask >> ports.len() == 0 { mask } else { cuts[0].len() - 1 - mask };
                    let guarantees =
                        [0, 1].map(|side| sides[side].guarantee(&cuts[side], mask, losses));
                    let witness = Some(Excess { ports: members(ports, mask), losses, guarantees });
                    return Ok(GuaranteeComparison { witness, equality: Some(false), unlike });
                } else if self.first_excess(&cuts[1], &cuts[0]).is_some() {
                    equality = Some(false);
                }
            }
        }
        if let Some((old, new)) =
            self.built.as_ref().zip(new.built.as_ref()).filter(|_| undecided.is_err())
        {
            let whole = |side: usize, built| {
                sides[side].side_by_side(&[built], positions.len() + 1, |port| position(side, port))
            };
            if let Some(is_equal) = self.plain_proof([whole(0, old), whole(1, new)], false)? {
                (equality, undecided) = (equality.filter(|&it| !it || is_equal), Ok(()));
            }
        }
        undecided.map(|()| GuaranteeComparison { witness: None, equality, unlike })
    }

    /// If the second network is the first with edges widened or added, whether the two are the same. It `compacts` each
    /// too if asked, as saving it would have.
    fn plain_proof(&self, sides: [Graded; 2], compacts: bool) -> Result<Option<bool>, Error> {
        let forms = |graded: Graded| -> Result<Vec<Graded>, Error> {
            let compacted = compacts.then(|| graded.compacted(self.losses, &self.solver.settings));
            Ok(compacted.transpose()?.into_iter().chain([graded]).collect())
        };
        let [old, new] = sides.map(forms);
        let (old, new) = (old?, new?);
        let holds = |inner: &[Graded], outer: &[Graded]| {
            inner.iter().any(|it| outer.iter().any(|outer| outer.holds(it, self.losses)))
        };
        Ok(holds(&old, &new).then(|| holds(&new, &old)))
    }

    /// The fewest losses at which some set has a greater cut in `old`, and the first such set.
    fn first_excess(
        &self,
        old: &[Grades<Amount>],
        new: &[Grades<Amount>],
    ) -> Option<(usize, usize)> {
        let excess = |(mask, (old, new)): (usize, (&Grades<Amount>, &Grades<Amount>))| {
            let losses =
                (0..=new.depth()).find(|&losses| old.at(losses).value > new.at(losses).value);
            Some((losses?, mask))
        };
        old.iter().zip(new).enumerate().filter_map(excess).min()
    }
}
