//! Making a mimic small.

use std::borrow::Cow;

use portflow_number::{Interval, with_weight};
use portflow_typing::Component;
use tracing::debug_span;

use super::{Mimic, Scaled, Term, roomy};
use crate::compact::smallest;
use crate::{Error, Settings};

/// A table of up to this many bits can be [edges](Component::to_arcs) among its points and two more.
pub const REALISED_UP_TO: usize = 4;
/// A table of up to this many bits may stand for any number of smaller ones.
const SMALL_TABLE: usize = 10;
/// Isolating cuts may always visit this many edges, which takes about a millisecond.
const LEAST_WORK: u64 = 1 << 16;

/// How hard to look for a smaller mimic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// For one that is soon replaced.
    Quick,
    /// For one that is saved.
    Careful,
    /// For one that a person reads.
    Utmost,
}

impl Effort {
    /// The visits to edges that isolating cuts may take. They are linear in the edges, so compacting is.
    fn work(self, edges: usize) -> u64 {
        match self {
            Self::Quick => 4 * edges as u64,
            Self::Careful => 24 * edges as u64 + LEAST_WORK,
            Self::Utmost => 48 * edges as u64 + 16 * LEAST_WORK,
        }
    }
}

impl Mimic<'_> {
    /// A small mimic with the same typing and no costs, or `None` if there is no feasible flow.
    pub fn condensed(
        &self,
        effort: Effort,
        settings: &Settings,
    ) -> Result<Option<Mimic<'static>>, Error> {
        let _span = debug_span!("compact", edges = self.ends.len()).entered();
        let terminals = self.terminals();
        let entries: usize = self.terms.iter().map(|term| term.cuts.len()).sum();
        let table = if terminals <= REALISED_UP_TO {
            Some(self.cuts(settings)?)
        } else if entries > 0 && terminals <= SMALL_TABLE.max(entries.ilog2() as usize) {
            // Tables that would all become edges are better off so.
            let stays = self.terms.iter().any(|term| term.points.len() > REALISED_UP_TO);
            if stays { self.cuts_by_cheap_merges(settings)? } else { None }
        } else {
            None
        };
        let shrunk = || self.shrunk(effort, effort.work(self.ends.len() + entries), settings);
        let realised = match table {
            Some(None) => return Ok(None),
            Some(Some(cuts)) => {
                Mimic::of_cuts(self.ports.clone(), cuts).shrunk(effort, 0, settings)?
            }
            None => return shrunk(),
        };
        if effort != Effort::Utmost || entries > 0 {
            return Ok(realised);
        }
        // A network often shrinks to less than its table takes to realise.
        let both = [shrunk()?, realised].into_iter().flatten();
        Ok(both.min_by_key(|it| (it.terms.len(), it.network_nodes(), it.ends.len())))
    }

    /// The same typing after shrinking, and isolating cuts that visit up to `work` edges.
    fn shrunk(
        &self,
        effort: Effort,
        work: u64,
        settings: &Settings,
    ) -> Result<Option<Mimic<'static>>, Error> {
        let mimic = self.with_small_tables_as_edges();
        if mimic.as_table().is_some() {
            return Ok(Some(mimic.into_owned().into_owned()));
        }
        let scale = roomy(mimic.scale()?)?;
        let small = with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let Some(mut small) = Scaled::new(&mimic, &units).shrunk(work, settings)? else {
                return Ok(None);
            };
            if small.blocked(settings)?.is_some() {
                return Ok(None);
            }
            if effort == Effort::Utmost && small.terms.is_empty() {
                small = small.trimmed();
                small.core = smallest(&small.core, units.limit(), settings)?;
            }
            small.into_mimic(self.ports.clone())?.into_owned()
        });
        Ok(Some(small))
    }

    /// The same, with edges in place of each table that they can stand for.
    pub(super) fn with_small_tables_as_edges(&self) -> Cow<'_, Self> {
        if self.terms.iter().all(|term| term.points.len() > REALISED_UP_TO) {
            return Cow::Borrowed(self);
        }
        let realised: Vec<_> = self.terms.iter().map(Term::edges).collect();
        let extra = |(term, edges): (&Term<'_>, &Option<Vec<_>>)| {
            let ends = edges.iter().flatten().flat_map(|(ends, _): &([usize; 2], _)| *ends);
            ends.max().map_or(0, |last| (last + 1).saturating_sub(term.points.len()))
        };
        let extras: Vec<usize> = self.terms.iter().zip(&realised).map(extra).collect();
        // The new nodes come first, so every old point moves up alike.
        let added = extras.iter().sum::<usize>() as u32;
        let mut mimic = Self::new(self.ports.clone(), self.inner + added as usize);
        mimic.ends = self.ends.iter().map(|ends| ends.map(|end| end + added)).collect();
        mimic.bounds = self.bounds.clone();
        let mut first = 0;
        for ((term, edges), extra) in self.terms.iter().zip(realised).zip(extras) {
            let points = term.points.iter().map(|point| point + added);
            let Some(edges) = edges else {
                mimic.terms.push(Term::new(points, term.cuts.clone()));
                continue;
            };
            let points: Vec<u32> = points.chain(first..first + extra as u32).collect();
            for (ends, bounds) in edges {
                mimic.add_edge(ends.map(|end| points[end]), bounds);
            }
            first += extra as u32;
        }
        Cow::Owned(mimic)
    }
}

impl Term<'_> {
    fn edges(&self) -> Option<Vec<([usize; 2], Interval)>> {
        (self.points.len() <= REALISED_UP_TO).then_some(())?;
        let table = Component::from_cuts((0..self.points.len()).collect(), self.cuts.to_vec());
        table.ok()?.into_result().ok()?.to_arcs()
    }
}
