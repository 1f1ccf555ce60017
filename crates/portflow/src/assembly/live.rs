//! An assembly whose typing follows the swapping of its parts.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use portflow_engine::mimic::Effort;
use portflow_typing::{Outcome, Typing};
use rayon::prelude::*;

use super::tree::{Pieces, Tree};
use super::wiring::Wiring;
use super::{Assembly, AssemblyConflict, AssemblyError, Held, Member, OwnedPart, Part};
use crate::{CompactTyping, Error, Solver};

/// An [`Assembly`] and its typing, kept up to date as parts are swapped.
///
/// It keeps a shallow tree of compact sub-assemblies, so a swap compacts one path to the root, and stops where a
/// sub-assembly comes out unchanged. It starts afresh only for a part with other ports. It keeps no costs.
#[derive(Debug)]
pub struct LiveAssembly {
    solver: Solver,
    /// Each part is compact, but for a network with no feasible flow, which is kept for its witness.
    assembly: Assembly<'static>,
    tree: Tree,
    typing: OnceLock<Typing>,
}

impl Solver {
    /// Composes an assembly, and keeps what it takes to swap its parts. An infeasible assembly is accepted.
    ///
    /// # Errors
    /// As for [`compose_compact`](Self::compose_compact).
    pub fn live_assembly(&self, assembly: &Assembly<'_>) -> Result<LiveAssembly, AssemblyError> {
        let wiring = Wiring::new(assembly)?;
        let distinct: HashMap<usize, &Member<'_>> =
            assembly.members.iter().rev().map(|member| (member.part().address(), member)).collect();
        let kept =
            distinct.into_par_iter().map(|(key, it)| Ok((key, self.kept(&it.name, it.part())?)));
        let kept: HashMap<usize, OwnedPart> = kept.collect::<Result<_, AssemblyError>>()?;
        let members = assembly.members.iter().map(|member| Member {
            name: member.name.clone(),
            is_labelled: member.is_labelled,
            held: Held::Owned(kept[&member.part().address()].clone()),
        });
        let assembly = Assembly { members: members.collect(), bindings: assembly.bindings.clone() };
        let tree = self.tree(wiring, &assembly)?;
        Ok(LiveAssembly { solver: self.clone(), assembly, tree, typing: OnceLock::new() })
    }

    /// A part as a live assembly keeps it.
    fn kept(&self, name: &str, part: Part<'_>) -> Result<OwnedPart, AssemblyError> {
        let network = match part {
            Part::Network(network) => network,
            Part::Typing(typing) => return Ok(CompactTyping::from(typing).into()),
            Part::Compact(typing) => return Ok(typing.clone().into()),
            Part::Graded(typing) => return Ok(typing.plain().clone().into()),
        };
        let pieces = self.condensed(&part.pieces(), Effort::Quick);
        Ok(match pieces.map_err(|cause| AssemblyError::Part { part: name.to_owned(), cause })? {
            Some(pieces) => CompactTyping::new(part.labels().into_owned(), pieces, false).into(),
            None => network.clone().into(),
        })
    }

    fn tree(&self, wiring: Wiring, assembly: &Assembly<'_>) -> Result<Tree, Error> {
        let mut shared = HashMap::default();
        let parts = assembly.members.iter().map(Member::part);
        let leaves = parts.map(|it| shared.entry(it.address()).or_insert_with(|| leaf(it)).clone());
        Tree::new(wiring, leaves.collect(), &self.settings)
    }
}

fn leaf(kept: Part<'_>) -> Pieces {
    let Part::Compact(typing) = kept else { return None };
    Some(typing.pieces().iter().cloned().map(Arc::new).collect())
}

impl LiveAssembly {
    /// The present typing, or why there is no feasible flow. Tracing a conflict composes the assembly afresh.
    ///
    /// # Errors
    /// If more than [`Typing::MAX_PORTS`] connected ports stay open, or the tables do not fit in memory.
    pub fn typing(&self) -> Result<Outcome<Typing, AssemblyConflict>, AssemblyError> {
        if self.typing.get().is_none()
            && let Some(glued) = self.tree.glued()
            && let Some(typing) = self.solver.typing_of(&self.tree.wiring, &glued)?
        {
            self.typing.get_or_init(|| typing);
        }
        match self.typing.get() {
            Some(typing) => Ok(Outcome::Feasible(typing.clone())),
            None => self.solver.compose(&self.assembly),
        }
    }

    /// The same, with any number of open ports.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn compact(&self) -> Result<Outcome<CompactTyping, AssemblyConflict>, AssemblyError> {
        if let Some(glued) = self.tree.glued()
            && let Some(typing) =
                self.solver.compact_of(&self.tree.wiring, &glued, Effort::Quick)?
        {
            return Ok(Outcome::Feasible(typing));
        }
        self.solver.compose_compact(&self.assembly)
    }

    /// Replaces the part at `position`, in the order of adding. It keeps its name or label, and the bindings stay.
    ///
    /// # Errors
    /// If there is no such part, or the new assembly would be refused. Nothing has then changed.
    pub fn swap<'a>(
        &mut self,
        position: usize,
        part: impl Into<Part<'a>>,
    ) -> Result<(), AssemblyError> {
        let unknown =
            || AssemblyError::Part { part: position.to_string(), cause: Error::UnknownId };
        let member = self.assembly.members.get_mut(position).ok_or_else(unknown)?;
        let new = self.solver.kept(&member.name, part.into())?;
        let has_same_ports = member.part().labels() == Part::from(&new).labels();
        let old = std::mem::replace(&mut member.held, Held::Owned(new));
        let changed = if has_same_ports {
            self.tree.swap(position, leaf(member.part()), &self.solver.settings).map_err(Into::into)
        } else {
            self.start_afresh().map(|()| true)
        };
        if changed.inspect_err(|_| self.assembly.members[position].held = old)? {
            self.typing.take();
        }
        Ok(())
    }

    fn start_afresh(&mut self) -> Result<(), AssemblyError> {
        self.tree = self.solver.tree(Wiring::new(&self.assembly)?, &self.assembly)?;
        Ok(())
    }
}
