//! The connected pieces of a graded part, and the terms of its ports.

use std::borrow::Cow;

use portflow_contingency::graded::{Graded, Grades};
use portflow_engine::mimic::{Mimic, Term};
use portflow_graph::Port;
use portflow_number::{Amount, DisjointSets, Interval};

use super::is_reliable;
use crate::Error;

/// What a port brings to a binding. A lost binding forces no flow, so bounds that force one stay outside the piece.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[expect(clippy::exhaustive_structs, reason = "it is hidden")]
pub struct PortTerms {
    pub is_reliable: bool,
    /// The bounds of what enters, if they do not allow 0.
    pub forced: Option<Interval>,
}

impl PortTerms {
    pub(crate) fn of(port: Port<'_>) -> Self {
        let bounds = port.arc().bounds();
        let forced =
            (!bounds.contains(&Amount::ZERO)).then(|| port.direction().inward(bounds.clone()));
        Self { is_reliable: is_reliable(port.arc()), forced }
    }
}

/// A graded network whose terminals are some ports and then the ground. Each port may carry 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Piece {
    pub(crate) ports: Vec<u32>,
    pub(crate) graded: Graded,
}

impl Piece {
    /// A piece that loses nothing.
    pub(crate) fn of_plain(mimic: &Mimic<'_>) -> Self {
        let mut graded = Graded::new(mimic.inner, mimic.ports.len() + 1);
        mimic.ends.iter().zip(&mimic.bounds).for_each(|(&ends, it)| graded.add_arc(ends, it, None));
        let table = |term: &Term<'_>| {
            (term.points.to_vec(), term.cuts.iter().cloned().map(Grades::fixed).collect())
        };
        graded.tables = mimic.terms.iter().map(table).collect();
        Self { ports: mimic.ports.clone(), graded }.connected()
    }

    /// The same with closed edges between its ports, which keep them in one component.
    pub(super) fn connected(mut self) -> Self {
        let first = self.graded.inner as u32;
        (1..self.ports.len() as u32)
            .for_each(|at| self.graded.add_arc([first, first + at], &Interval::ZERO, None));
        self
    }

    /// The pieces of a network whose terminals are all the ports and the ground. Those without ports come last, as one.
    pub(super) fn all_of(whole: &Graded) -> Vec<Self> {
        let ground = whole.points() as u32 - 1;
        let lists = || {
            whole
                .ends
                .iter()
                .map(|ends| &ends[..])
                .chain(whole.tables.iter().map(|(points, _)| &points[..]))
        };
        let anchor = |points: &[u32]| points.iter().copied().min().unwrap_or(ground);
        let mut sets = DisjointSets::new(whole.points());
        for points in lists() {
            points
                .iter()
                .filter(|&&it| it != ground)
                .for_each(|&it| _ = sets.union(anchor(points), it));
        }
        let ((sets, count), mut pieces) = (sets.into_numbers(), Vec::new());
        let empty = Self { ports: Vec::new(), graded: Graded::new(0, 1) };
        let (mut piece_of, mut numbers) = (vec![None; count], vec![0; whole.points()]);
        for (port, point) in (0..).zip(whole.inner..ground as usize) {
            let at = *piece_of[sets[point] as usize].get_or_insert(pieces.len());
            pieces.resize(pieces.len().max(at + 1), empty.clone());
            numbers[point] = pieces[at].ports.len() as u32;
            pieces[at].ports.push(port);
            pieces[at].graded.terminals += 1;
        }
        let portless = pieces.len();
        pieces.push(empty);
        let piece = |point: u32| piece_of[sets[point as usize] as usize].unwrap_or(portless);
        for point in 0..whole.inner {
            let graded = &mut pieces[piece(point as u32)].graded;
            numbers[point] = graded.inner as u32;
            graded.inner += 1;
        }
        let place = |graded: &Graded, point: u32| match point as usize {
            _ if point == ground => graded.points() as u32 - 1,
            point if point >= whole.inner => graded.inner as u32 + numbers[point],
            point => numbers[point],
        };
        for (ends, halves) in whole.edges() {
            let graded = &mut pieces[piece(anchor(&ends))].graded;
            graded.add_edge(ends.map(|end| place(graded, end)), halves.clone());
        }
        for (points, cuts) in &whole.tables {
            let graded = &mut pieces[piece(anchor(points))].graded;
            graded
                .tables
                .push((points.iter().map(|&it| place(graded, it)).collect(), cuts.clone()));
        }
        pieces
    }

    /// Its network with each port open, and so held to any flow that it forces.
    pub(super) fn held(&self, terms: &[PortTerms]) -> Cow<'_, Graded> {
        let forced = |terminal: usize| terms[*self.ports.get(terminal)? as usize].forced.as_ref();
        let (inner, terminals) = (self.graded.inner, self.graded.terminals);
        if (0..terminals).all(|terminal| forced(terminal).is_none()) {
            return Cow::Borrowed(&self.graded);
        }
        let mut held = self.graded.regrouped(terminals, |it| forced(it).is_none().then_some(it));
        for (terminal, bounds) in (0..terminals).filter_map(|it| Some((it, forced(it)?))) {
            held.add_arc([held.inner, inner].map(|first| (first + terminal) as u32), bounds, None);
        }
        Cow::Owned(held)
    }

    /// The same with nothing lost, and its ports open.
    pub(super) fn plain(&self, terms: &[PortTerms]) -> Result<Mimic<'static>, Error> {
        let held = self.held(terms);
        // Holding leaves the old terminals as nodes, and a mimic has none that nothing meets.
        let tables = held.tables.iter().flat_map(|(points, _)| points);
        let terminals = held.inner as u32..held.points() as u32;
        let mut points: Vec<u32> =
            held.ends.as_flattened().iter().chain(tables).copied().chain(terminals).collect();
        points.sort_unstable();
        points.dedup();
        let place = |point: &u32| points.partition_point(|other| other < point) as u32;
        let intact = |grades: &Grades<Amount>| grades.at(0).value.clone();
        let mut mimic = Mimic::new(self.ports.clone(), points.len() - held.terminals);
        for (ends, [forward, backward]) in held.edges() {
            mimic.add_edge(
                ends.each_ref().map(place),
                Interval::new(-intact(backward), intact(forward))?,
            );
        }
        for (points, cuts) in &held.tables {
            mimic
                .terms
                .push(Term::new(points.iter().map(place), Vec::from_iter(cuts.iter().map(intact))));
        }
        Ok(mimic)
    }
}
