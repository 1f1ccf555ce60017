//! A network whose capacities are graded by the number of losses.

use std::collections::{BTreeMap, VecDeque};

use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, Interval, NumberError};
use smallvec::smallvec;

use super::grades::{Grades, Lost};

/// Edges and tables among numbered points, of which the last are terminals.
///
/// The cut of a set of points is the least sum over the half-edges that leave it and over the tables, among all the ways
/// to share the losses. No cut crosses an edge both ways, so its two halves are graded apart.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Graded<T = Amount> {
    /// How many points are no terminals.
    pub inner: usize,
    /// How many are.
    pub terminals: usize,
    /// The ends of each edge.
    pub ends: Vec<[u32; 2]>,
    /// The most that each edge carries forwards, and then backwards. A negative one forces a flow the other way.
    pub halves: Vec<Grades<T>>,
    /// Some points, and the cut of each set of them. Bit `i` of an index stands for the `i`th, and a point may be listed twice.
    pub tables: Vec<(Vec<u32>, Vec<Grades<T>>)>,
}

impl<T: Clone + Ord> Graded<T> {
    /// Points that nothing joins yet.
    pub fn new(inner: usize, terminals: usize) -> Self {
        Self { inner, terminals, ends: Vec::new(), halves: Vec::new(), tables: Vec::new() }
    }

    /// How many points there are.
    pub fn points(&self) -> usize {
        self.inner + self.terminals
    }

    /// Adds an edge.
    pub fn add_edge(&mut self, ends: [u32; 2], halves: [Grades<T>; 2]) {
        self.ends.push(ends);
        self.halves.extend(halves);
    }

    /// Each edge, with its two halves.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = ([u32; 2], &[Grades<T>; 2])> {
        self.ends.iter().copied().zip(self.halves.as_chunks().0)
    }

    /// Adds all the edges and tables of `other`, at other points and with other grades.
    pub fn add_all<U: Clone + Ord>(
        &mut self,
        other: &Graded<U>,
        place: impl Fn(u32) -> u32,
        grades: impl Fn(&Grades<U>) -> Grades<T>,
    ) {
        self.ends.extend(other.ends.iter().map(|ends| ends.map(&place)));
        self.halves.extend(other.halves.iter().map(&grades));
        for (points, cuts) in &other.tables {
            let points = points.iter().map(|&point| place(point)).collect();
            self.tables.push((points, cuts.iter().map(&grades).collect()));
        }
    }

    /// The same with other values, up to `most` losses.
    pub(super) fn map<U: Clone + Ord>(&self, most: usize, value: impl Fn(&T) -> U) -> Graded<U> {
        let mut mapped = Graded::new(self.inner, self.terminals);
        mapped.add_all(self, |point| point, |grades| grades.map(most, &value, Lost::clone));
        mapped
    }

    /// The same with new `terminals`. Each old one merges into the new one that `heir` gives, or else becomes an inner node.
    /// The points keep their numbers.
    #[must_use]
    pub fn regrouped(&self, terminals: usize, heir: impl Fn(usize) -> Option<usize>) -> Self {
        let mut regrouped = Self::new(self.points(), terminals);
        let place = |point: u32| {
            let heir = (point as usize).checked_sub(self.inner).and_then(&heir);
            heir.map_or(point, |terminal| (self.points() + terminal) as u32)
        };
        regrouped.add_all(self, place, Grades::clone);
        regrouped
    }

    /// The same with every flow turned round, so that each set has the cut of its complement.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.ends.iter_mut().for_each(|ends| ends.reverse());
        self.tables.iter_mut().for_each(|(_, cuts)| cuts.reverse());
        self
    }

    /// Whether some edge or table meets a point.
    pub fn meets(&self, point: usize) -> bool {
        let tables = self.tables.iter().flat_map(|(points, _)| points);
        self.ends.as_flattened().iter().chain(tables).any(|&other| other as usize == point)
    }

    /// All its capacities and the entries of its tables.
    fn all_grades(&self) -> impl Iterator<Item = &Grades<T>> {
        self.halves.iter().chain(self.tables.iter().flat_map(|(_, cuts)| cuts))
    }

    /// No more losses than this lower any cut.
    pub(super) fn depth(&self) -> usize {
        let edges = self.edges().map(|(_, halves)| halves[0].depth().max(halves[1].depth()));
        let tables =
            self.tables.iter().filter_map(|(_, cuts)| cuts.iter().map(Grades::depth).max());
        edges.chain(tables).sum()
    }
}

impl Graded {
    /// Adds an arc. If it has a `tag` it can be lost, and then carries nothing.
    pub fn add_arc(&mut self, ends: [u32; 2], bounds: &Interval, tag: Option<u32>) {
        let half = |most: Amount| {
            let mut grades = Grades::fixed(most);
            tag.inspect(|&tag| grades.lower(1, Amount::ZERO, || smallvec![tag]));
            grades
        };
        self.add_edge(ends, [bounds.upper().clone(), -bounds.lower()].map(half));
    }

    /// Whether it has each edge of `other`, at least as wide up to `losses`, and beside those only edges that force no flow.
    /// None of its cuts is then less.
    pub fn holds(&self, other: &Self, losses: usize) -> bool {
        let Some(added) = self.inner.checked_sub(other.inner) else { return false };
        if self.tables != other.tables || (added > 0 && !self.tables.is_empty()) {
            return false;
        }
        let mut spare: BTreeMap<[u32; 2], VecDeque<&Grades<Amount>>> = BTreeMap::new();
        let both_ways = |[from, to]: [u32; 2]| [[from, to], [to, from]];
        for (ends, half) in self.ends.iter().copied().flat_map(both_ways).zip(&self.halves) {
            spare.entry(ends).or_default().push_back(half);
        }
        let place =
            |point: u32| point + if point as usize >= other.inner { added as u32 } else { 0 };
        let closed = Grades::fixed(Amount::ZERO);
        let mut wanted =
            other.ends.iter().flat_map(|ends| both_ways(ends.map(place))).zip(&other.halves);
        wanted.all(|(ends, half)| {
            spare
                .get_mut(&ends)
                .and_then(VecDeque::pop_front)
                .unwrap_or(&closed)
                .covers(half, losses)
        }) && spare.values().flatten().all(|half| half.covers(&closed, losses))
    }

    /// At least all the flow that its bounds force.
    pub fn forced(&self) -> Amount {
        let least = self.all_grades().map(|grades| &grades.at(usize::MAX).value);
        least.filter(|value| value.is_negative()).map(Amount::abs).sum()
    }

    /// The scale that holds every cut.
    pub(super) fn scale(&self) -> Result<Scale, NumberError> {
        let edges =
            Scale::of(self.halves.iter().flat_map(Grades::values).chain([&Amount::from(1)]))?;
        self.tables.iter().try_fold(edges, |scale, (_, cuts)| {
            let values: Vec<Amount> = cuts.iter().flat_map(Grades::values).cloned().collect();
            scale.join(&Scale::of_alternatives(&values)?)
        })
    }
}

impl<W: Weight> Graded<W> {
    /// Whether every flow may be zero.
    pub(super) fn is_idle(&self) -> bool {
        self.all_grades().all(|grades| grades.at(usize::MAX).value >= W::ZERO)
    }

    /// Whether no loss frees an edge from a forced flow, so that losses only narrow what it can carry.
    pub(super) fn only_narrows(&self) -> bool {
        let fits = |lowered: &Grades<W>, other: &Grades<W>| {
            lowered.at(usize::MAX).value.plus(&other.at(0).value) >= W::ZERO
        };
        self.edges().all(|(_, [forth, back])| fits(forth, back) && fits(back, forth))
    }

    /// Whether each edge is the same both ways.
    pub(super) fn is_symmetric(&self) -> bool {
        self.edges().all(|(_, [forth, back])| forth.values().eq(back.values()))
    }

    /// What is lost when each of these half-edges falls by one grade, or by as many as it is listed.
    pub(super) fn lost_by(&self, halves: impl Iterator<Item = u32>) -> Lost {
        let mut halves: Lost = halves.collect();
        halves.sort_unstable();
        let falls =
            halves.chunk_by(u32::eq).map(|same| self.halves[same[0] as usize].at(same.len()));
        falls.flat_map(|grade| &grade.lost).copied().collect()
    }
}
