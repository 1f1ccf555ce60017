//! An assembly as one graded network.

use portflow_contingency::graded::Graded;
use portflow_engine::{Problem, Terminals};
use portflow_number::{Amount, Interval};
use portflow_typing::Outcome;

use super::wiring::Wiring;
use super::{Assembly, AssemblyError, Part};
use crate::guarantee::{Piece, can_be_lost};
use crate::{Breakdown, Error, LostArc, PortTerms, Solver, Survivor};

impl Solver {
    /// As [`survive`](Self::survive), for an assembly. Its parts share the losses, and two bound ports are one arc, which
    /// is lost as one unless either is reliable.
    ///
    /// # Errors
    /// As for `survive`, and if the bindings are unclear.
    pub fn survive_composed(
        &self,
        assembly: &Assembly<'_>,
        losses: usize,
    ) -> Result<Outcome<Survivor, Breakdown>, AssemblyError> {
        let wiring = Wiring::new(assembly)?;
        let (mut pieces, mut terms, mut causes) = (Vec::new(), Vec::new(), Vec::new());
        for (position, member) in assembly.members.iter().enumerate() {
            let own = graded(member.part(), position, losses, &mut causes);
            let (own_pieces, own_terms) =
                own.map_err(|cause| AssemblyError::Part { part: member.name.clone(), cause })?;
            pieces.extend(own_pieces.into_iter().map(|piece| (piece, terms.len() as u32)));
            terms.extend(own_terms);
        }

        // The first points are the slots. Those of open ports go unused, since they are terminals.
        let (slots, ports) = (0..terms.len() as u32, wiring.open_ports());
        let inner = terms.len() + pieces.iter().map(|(it, _)| it.graded.inner).sum::<usize>();
        let (mut whole, mut first) = (Graded::new(inner, ports.len() + 1), slots.end);
        let point = |slot: u32| {
            wiring
                .partner(slot)
                .map_or_else(|| (inner + wiring.open_position(slot)) as u32, |_| slot)
        };
        for (Piece { ports: own, graded }, offset) in pieces {
            let place = |at: u32| match (at as usize).checked_sub(graded.inner) {
                Some(terminal) => own
                    .get(terminal)
                    .map_or((inner + ports.len()) as u32, |port| point(port + offset)),
                None => first + at,
            };
            whole.add_all(&graded, place, Clone::clone);
            first += graded.inner as u32;
        }
        for (slot, partner) in slots
            .clone()
            .filter_map(|slot| Some((slot, wiring.partner(slot).filter(|&it| it > slot)?)))
        {
            let ends = [slot, partner].map(|slot| &terms[slot as usize]);
            let [leaving, entering] =
                ends.map(|it| it.forced.clone().unwrap_or(Interval::UNBOUNDED));
            let Some(bounds) = (-leaving).intersection(&entering) else {
                return Ok(Outcome::Infeasible(Breakdown::new(Vec::new())));
            };
            let tag = ends.iter().all(|it| !it.is_reliable).then(|| {
                causes.push(binding(assembly, &wiring, [slot, partner]));
                causes.len() as u32 - 1
            });
            whole.add_arc([slot, partner], &bounds, tag);
        }
        let open = slots.filter(|&slot| wiring.partner(slot).is_none());
        let terms = open.map(|slot| terms[slot as usize].clone()).collect();
        Ok(Survivor::new(self, ports, terms, &whole, causes, losses)?)
    }
}

/// The loss of a binding, as an arc of a network if either end is one.
fn binding(assembly: &Assembly<'_>, wiring: &Wiring, slots: [u32; 2]) -> LostArc {
    let ends = slots.map(|slot| {
        let part = wiring.member(slot);
        let port = (slot - wiring.first_slot(part)) as usize;
        match assembly.members[part].part() {
            Part::Network(network) => LostArc::Arc {
                part,
                arc: network.ports().nth(port).expect("it has the slot").arc().id(),
            },
            _ => LostArc::Port { part, port },
        }
    });
    ends.into_iter().find(|end| matches!(end, LostArc::Arc { .. })).unwrap_or(ends[0])
}

/// The pieces of one part and the terms of its ports. Whatever it can lose is added to `causes`.
fn graded(
    part: Part<'_>,
    position: usize,
    losses: usize,
    causes: &mut Vec<LostArc>,
) -> Result<(Vec<Piece>, Vec<PortTerms>), Error> {
    let mut tag = |cause| {
        causes.push(cause);
        causes.len() as u32 - 1
    };
    let network = match part {
        Part::Network(network) => network,
        Part::Graded(typing) => {
            Error::check_losses(losses, typing.losses())?;
            return Ok(typing.tagged(tag(LostArc::Within { part: position })));
        }
        _ => {
            Error::check_losses(losses, 0)?;
            return Ok((
                part.pieces().iter().map(Piece::of_plain).collect(),
                vec![PortTerms::default(); part.labels().len()],
            ));
        }
    };
    let (problem, mut terms) = (Problem::whole(network, &Terminals::apart(network)), Vec::new());
    let mut graded = Graded::new(problem.inner, problem.terminals.len());
    for (edge, (&ends, bounds)) in problem.ends.iter().zip(problem.bounds()).enumerate() {
        let arc = problem.arc(edge);
        let Some(port) = arc.and_then(|arc| arc.port()) else {
            let lost = arc
                .filter(|&arc| can_be_lost(arc))
                .map(|arc| LostArc::Arc { part: position, arc: arc.id() });
            graded.add_arc(ends, bounds, lost.map(&mut tag));
            continue;
        };
        terms.push(PortTerms::of(port));
        let [lower, upper] =
            [bounds.lower().min(&Amount::ZERO).clone(), bounds.upper().max(&Amount::ZERO).clone()];
        graded.add_arc(ends, &Interval::new(lower, upper)?, None);
    }
    Ok((vec![Piece { ports: (0..terms.len() as u32).collect(), graded }], terms))
}
