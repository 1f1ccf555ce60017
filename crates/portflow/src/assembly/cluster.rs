//! The components of the parts, gathered into the sets that bindings link.

use portflow_typing::{Component, Typing};
use smallvec::SmallVec;

use super::AssemblyError;
use super::wiring::Wiring;

/// One component of one member.
#[derive(Clone)]
pub(super) struct Piece<'a> {
    pub(super) component: &'a Component,
    /// The slot of the member's first port.
    pub(super) first_slot: usize,
    /// For each of the component's ports that is bound, its variable and the piece of the cluster at the other end.
    pub(super) links: SmallVec<[(u32, u32); 8]>,
}

impl Piece<'_> {
    /// The slots of the component's ports, in the order of its bits.
    pub(super) fn slots(&self) -> impl Iterator<Item = usize> {
        self.component.ports().iter().map(|port| self.first_slot + port)
    }
}

/// Pieces that bindings link, in the order in which they were added. They make one component of the result.
pub(super) struct Cluster<'a> {
    pub(super) wiring: &'a Wiring<'a>,
    pub(super) pieces: Vec<Piece<'a>>,
}

impl<'a> Cluster<'a> {
    /// The clusters of the members whose typings are `typings`.
    pub(super) fn all(
        wiring: &'a Wiring<'a>,
        typings: impl Iterator<Item = &'a Typing>,
    ) -> Vec<Self> {
        let pieces = linked_pieces(wiring, typings);
        let (numbers, count) = cluster_numbers(&pieces);
        let mut sizes = vec![0; count];
        let next_position = |&number: &usize| {
            sizes[number] += 1;
            sizes[number] - 1
        };
        let positions: Vec<u32> = numbers.iter().map(next_position).collect();
        let mut clusters: Vec<Self> = sizes
            .iter()
            .map(|&size| Self { wiring, pieces: Vec::with_capacity(size as usize) })
            .collect();
        for (mut piece, number) in pieces.into_iter().zip(numbers) {
            piece.links.iter_mut().for_each(|(_, other)| *other = positions[*other as usize]);
            clusters[number].pieces.push(piece);
        }
        clusters
    }

    /// The slots that stay open, ascending, if one typing can have that many.
    pub(super) fn open_slots(&self) -> Result<Vec<usize>, AssemblyError> {
        let slots = self.pieces.iter().flat_map(Piece::slots);
        let mut open: Vec<usize> =
            slots.filter(|&slot| self.wiring.partner(slot).is_none()).collect();
        open.sort_unstable();
        if open.len() > Typing::MAX_PORTS {
            let first = self.wiring.name(open[0]).to_owned();
            return Err(AssemblyError::TooManyOpenPorts { ports: open.len(), first });
        }
        Ok(open)
    }
}

/// All the pieces, with links that count among all of them.
fn linked_pieces<'a>(
    wiring: &Wiring<'_>,
    typings: impl Iterator<Item = &'a Typing>,
) -> Vec<Piece<'a>> {
    let (mut pieces, mut holders) = (Vec::new(), Vec::new());
    for typing in typings {
        let first_slot = holders.len();
        holders.resize(first_slot + typing.ports().len(), 0);
        for component in typing.components() {
            let piece = Piece { component, first_slot, links: SmallVec::new() };
            piece.slots().for_each(|slot| holders[slot] = pieces.len() as u32);
            pieces.push(piece);
        }
    }
    for piece in &mut pieces {
        let link = |slot| Some((wiring.variable(slot), holders[wiring.partner(slot)?]));
        piece.links = piece.slots().filter_map(link).collect();
    }
    pieces
}

/// The cluster of each piece, and how many clusters there are.
fn cluster_numbers(pieces: &[Piece<'_>]) -> (Vec<usize>, usize) {
    const UNSEEN: usize = usize::MAX;
    let (mut numbers, mut count, mut pending) = (vec![UNSEEN; pieces.len()], 0, Vec::new());
    for first in 0..pieces.len() {
        if numbers[first] != UNSEEN {
            continue;
        }
        numbers[first] = count;
        pending.push(first);
        while let Some(piece) = pending.pop() {
            for &(_, other) in &pieces[piece].links {
                if std::mem::replace(&mut numbers[other as usize], count) == UNSEEN {
                    pending.push(other as usize);
                }
            }
        }
        count += 1;
    }
    (numbers, count)
}
