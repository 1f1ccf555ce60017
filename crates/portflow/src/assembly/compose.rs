//! Gluing the parts of an assembly, and typing what that gives.

use std::borrow::Cow;

use foldhash::HashMap;
use portflow_engine::mimic::{Cluster, Effort, Mimic, Placed};
use portflow_typing::{Outcome, PortSet, Typing};
use rayon::prelude::*;
use tracing::debug_span;

use super::wiring::Wiring;
use super::{Assembly, AssemblyConflict, AssemblyError, Composed, Part, blame};
use crate::compact::component_of;
use crate::{CompactTyping, Error, Solver};

impl Solver {
    /// The principal typing of an assembly, over its open ports. Parts that no binding links stay separate components.
    ///
    /// Any mix of networks, compact typings and tables composes, however many ports they bind. Tables are merged where
    /// that is cheap, as in a chain of small parts. Otherwise the parts are glued, shrunk, and solved by flows.
    ///
    /// # Errors
    /// If the bindings are unclear or join two inputs or two outputs, more than [`Typing::MAX_PORTS`] connected ports stay
    /// open, or the result is past [`max_memory`](Self::max_memory). All of these come before the work.
    pub fn compose(
        &self,
        assembly: &Assembly<'_>,
    ) -> Result<Outcome<Typing, AssemblyConflict>, AssemblyError> {
        self.with_glued(assembly, Typing::MAX_PORTS, |wiring, glued| self.typing_of(wiring, &glued))
    }

    /// The same, with any number of open ports. It keeps costs if every part is a [`CompactTyping`] that does.
    ///
    /// # Errors
    /// If the bindings are unclear, or join two inputs or two outputs.
    pub fn compose_compact(
        &self,
        assembly: &Assembly<'_>,
    ) -> Result<Outcome<CompactTyping, AssemblyConflict>, AssemblyError> {
        let mut parts = assembly.members.iter().map(|member| member.part());
        let has_costs =
            parts.len() > 0 && parts.all(|it| matches!(it, Part::Compact(it) if it.has_costs()));
        self.with_glued(assembly, usize::MAX, |wiring, glued| {
            if !has_costs {
                return self.compact_of(wiring, &glued, Effort::Careful);
            }
            for piece in &glued {
                if piece.blocked(&self.settings)?.is_some() {
                    return Ok(None);
                }
            }
            let pieces = glued.into_iter().map(Mimic::into_owned).collect();
            let network = self
                .asking(&wiring.typing(pieces, true))
                .to_network()?
                .ok_or(Error::failed_check())?;
            Ok(self.compact_with_costs(&network)?.into_result().ok())
        })
    }

    /// Gives `answer` one mimic for each set of linked parts. If it finds no feasible flow, the conflict is traced.
    fn with_glued<T>(
        &self,
        assembly: &Assembly<'_>,
        most_open: usize,
        answer: impl FnOnce(&Wiring, Vec<Mimic<'_>>) -> Result<Option<T>, AssemblyError>,
    ) -> Composed<T> {
        let _span = debug_span!("compose").entered();
        self.settings.check()?;
        let (wiring, mut stock) = (Wiring::new(assembly)?, Stock::new(assembly));
        let variable = |slot: u32| wiring.variable(slot);
        let clusters = Cluster::all(&stock.placed(&wiring), variable);
        clusters.iter().try_for_each(|cluster| wiring.check_open(&cluster.open, most_open))?;
        stock.compact_repeated(self)?;
        let placed = stock.placed(&wiring);
        let glued = clusters.par_iter().map(|cluster| cluster.glued(&placed, variable)).collect();
        Ok(match answer(&wiring, glued)? {
            Some(answer) => Outcome::Feasible(answer),
            None => {
                Outcome::Infeasible(blame::explain(self, assembly, &wiring, &placed, &clusters)?)
            }
        })
    }

    /// The typing of glued mimics, if they are feasible.
    pub(super) fn typing_of(
        &self,
        wiring: &Wiring,
        glued: &[Mimic<'_>],
    ) -> Result<Option<Typing>, AssemblyError> {
        glued.iter().try_for_each(|piece| wiring.check_open(&piece.ports, Typing::MAX_PORTS))?;
        let tables = self.settings.mimic_tables(glued)?;
        if tables.contains(&None) {
            return Ok(None);
        }
        let components = glued.iter().zip(tables).map(|(piece, cuts)| {
            let ports: PortSet = piece.ports.iter().map(|&it| wiring.open_position(it)).collect();
            component_of(ports, cuts)
        });
        let components = components.collect::<Result<_, Error>>()?;
        Ok(Some(Typing::from_components(wiring.open_ports(), components)?))
    }

    /// Their compact typing, if they are feasible.
    pub(super) fn compact_of(
        &self,
        wiring: &Wiring,
        glued: &[Mimic<'_>],
        effort: Effort,
    ) -> Result<Option<CompactTyping>, AssemblyError> {
        Ok(self.condensed(glued, effort)?.map(|pieces| wiring.typing(pieces, false)))
    }
}

/// The pieces of each part, once however often the part is used.
struct Stock<'a> {
    /// The part, how often it is used, and its pieces.
    parts: Vec<(Part<'a>, usize, Cow<'a, [Mimic<'a>]>)>,
    /// The part of each member.
    uses: Vec<usize>,
}

impl<'a> Stock<'a> {
    fn new(assembly: &'a Assembly<'_>) -> Self {
        let (mut counted, mut positions) = (Vec::new(), HashMap::default());
        let position = |part: Part<'a>| {
            let position = *positions.entry(part.address()).or_insert(counted.len());
            match counted.get_mut(position) {
                Some((_, count)) => *count += 1,
                None => counted.push((part, 1)),
            }
            position
        };
        let uses = assembly.members.iter().map(|member| member.part()).map(position).collect();
        // A saved part lends its pieces, which is over long before another thread wakes.
        let has_work = counted.iter().any(|(part, _)| matches!(part, Part::Network(_)));
        let parts = counted.into_par_iter().with_min_len(if has_work { 1 } else { usize::MAX });
        let parts = parts.map(|(part, count)| (part, count, part.pieces()));
        Self { parts: parts.collect(), uses }
    }

    /// Makes the networks that are used many times small, before they are copied.
    fn compact_repeated(&mut self, solver: &Solver) -> Result<(), Error> {
        let parts = self.parts.iter_mut();
        let repeated =
            parts.filter(|(part, count, _)| matches!(part, Part::Network(_)) && *count > 1);
        Vec::from_iter(repeated).into_par_iter().try_for_each(|(_, _, pieces)| {
            if let Some(small) = solver.condensed(pieces, Effort::Careful)? {
                *pieces = small.into();
            }
            Ok(())
        })
    }

    fn placed(&self, wiring: &Wiring) -> Vec<Placed<'_>> {
        let pieces = self.uses.iter().enumerate().flat_map(|(member, &part)| {
            self.parts[part].2.iter().map(move |piece| (piece, wiring.first_slot(member)))
        });
        pieces.collect()
    }
}
