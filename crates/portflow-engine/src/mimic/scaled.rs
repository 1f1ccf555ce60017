//! A mimic in integers, and the ways to rearrange one.

use std::borrow::Cow;

use portflow_number::Interval;
use portflow_number::scaled::{Units, Weight};

use super::{Mimic, Term};
use crate::compact::{isolate, shrink};
use crate::survey::capacities_of;
use crate::{Core, Error, Settings};

/// The tables stay amounts until they are used, because one table may stand in many places.
#[derive(Debug, Clone)]
pub(crate) struct Scaled<'a, W> {
    pub(crate) core: Core<'a, W>,
    pub(crate) terms: Vec<Term<'a>>,
    pub(crate) units: &'a Units<W>,
}

impl<'a, W: Weight> Scaled<'a, W> {
    /// The ground is its last terminal, whether anything meets it or not.
    pub(crate) fn new(mimic: &'a Mimic<'_>, units: &'a Units<W>) -> Self {
        let core = Core {
            nodes: mimic.ground() as usize + 1,
            terminals: mimic.ports.len() + 1,
            ends: Cow::Borrowed(&mimic.ends),
            capacities: mimic.bounds.iter().map(|bounds| capacities_of(bounds, units)).collect(),
            ceiling: units.ceiling().clone(),
        };
        let terms = mimic.terms.iter().map(|term| term.moved(|point| point)).collect();
        Self { core, terms, units }
    }

    /// The same without the ground, if nothing meets it.
    pub(crate) fn trimmed(mut self) -> Self {
        let ground = self.core.nodes as u32 - 1;
        let points = self.terms.iter().flat_map(|term| &term.points);
        if self.core.ends.as_flattened().iter().chain(points).all(|&point| point != ground) {
            (self.core.nodes, self.core.terminals) = (ground as usize, self.core.terminals - 1);
        }
        self
    }

    /// Back in amounts. The units must be roomy, and the terminals must be `ports` and perhaps the ground.
    pub(crate) fn into_mimic(self, ports: Vec<u32>) -> Result<Mimic<'a>, Error> {
        let bounds = self.core.capacities.iter().map(|[forward, backward]| {
            Interval::new(-self.units.amount(backward), self.units.amount(forward))
        });
        let (bounds, inner) = (bounds.collect::<Result<_, _>>()?, self.core.inner());
        let (ends, terms) = (self.core.ends.into_owned(), self.terms);
        Ok(Mimic { ends, bounds, terms, ..Mimic::new(ports, inner) })
    }

    pub(crate) fn weights(&self, term: &Term<'_>) -> Vec<W> {
        term.cuts.iter().map(|cut| self.units.weight(cut)).collect()
    }

    /// The same edges and tables among `nodes` other points, of which the last are `terminals`.
    pub(crate) fn moved(&self, nodes: usize, terminals: usize, place: impl Fn(u32) -> u32) -> Self {
        let ends = self.core.ends.iter().map(|ends| ends.map(&place)).collect();
        let (capacities, ceiling) = (self.core.capacities.clone(), self.core.ceiling.clone());
        let mut terms = self.terms.clone();
        terms.iter_mut().flat_map(|term| &mut term.points).for_each(|at| *at = place(*at));
        Self { core: Core { nodes, terminals, ends, capacities, ceiling }, terms, ..*self }
    }

    /// The terminals merged into `groups` of them.
    pub(crate) fn grouped(&self, groups: usize, group_of: impl Fn(usize) -> usize) -> Self {
        let inner = self.core.inner();
        self.moved(inner + groups, groups, |point| match (point as usize).checked_sub(inner) {
            Some(terminal) => (inner + group_of(terminal)) as u32,
            None => point,
        })
    }

    pub(crate) fn add_edge(&mut self, ends: [u32; 2], capacities: [W; 2]) {
        self.core.ends.to_mut().push(ends);
        self.core.capacities.push(capacities);
    }

    /// Each terminal with a value becomes an inner node that takes exactly that from the one new terminal, the rest of the
    /// world. The other terminals merge into that. The points keep their numbers.
    pub(crate) fn fed(&self, values: &[Option<W>]) -> Self {
        let (inner, rest) = (self.core.inner(), self.core.nodes as u32);
        let is_free = |point: u32| {
            let terminal = (point as usize).checked_sub(inner);
            terminal.is_some_and(|terminal| values.get(terminal).is_none_or(Option::is_none))
        };
        let mut fed =
            self.moved(rest as usize + 1, 1, |point| if is_free(point) { rest } else { point });
        for (value, point) in values.iter().zip(inner as u32..) {
            value.iter().for_each(|it| fed.add_edge([rest, point], [it.clone(), it.negated()]));
        }
        fed
    }

    /// The same, with every inner node that a table meets as one of the first terminals, in the order of the tables.
    pub(crate) fn pinned(&self) -> Self {
        let inner = self.core.inner();
        let (mut places, mut pinned) = (vec![None; inner], 0);
        for &point in self.terms.iter().flat_map(|term| &term.points) {
            if let Some(place @ None) = places.get_mut(point as usize) {
                (*place, pinned) = (Some(pinned), pinned + 1);
            }
        }
        let (first_pinned, mut free) = (inner as u32 - pinned, 0..);
        let number = |place: Option<u32>| place.map(|at| first_pinned + at).or_else(|| free.next());
        let places: Vec<u32> = places.into_iter().filter_map(number).collect();
        self.moved(self.core.nodes, self.core.terminals + pinned as usize, |point| {
            places.get(point as usize).copied().unwrap_or(point)
        })
    }

    /// Fewer nodes with the same cuts, or `None` if that shows that there is no feasible flow. Isolating cuts may take
    /// `work` visits to edges.
    pub(crate) fn shrunk(&self, work: u64, settings: &Settings) -> Result<Option<Self>, Error> {
        let pinned = if self.terms.is_empty() { None } else { Some(self.pinned()) };
        let whole = pinned.as_ref().unwrap_or(self);
        let small = match shrink(&whole.core) {
            Some(small) if work > 0 => isolate(small, work, settings)?,
            small => small,
        };
        settings.check()?;
        Ok(small.map(|mut core| {
            let removed = (self.core.nodes - core.nodes) as u32;
            let mut terms = pinned.map_or_else(Vec::new, |pinned| pinned.terms);
            terms.iter_mut().flat_map(|term| &mut term.points).for_each(|point| *point -= removed);
            core.terminals = self.core.terminals;
            Self { core, terms, units: self.units }
        }))
    }
}
