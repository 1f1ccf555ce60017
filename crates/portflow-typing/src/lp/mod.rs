//! Exact linear programming over bounds on sets of ports. Ports that no bound links are solved apart.

mod basis;
mod simplex;

use portflow_number::{Amount, Interval};

pub(crate) use self::simplex::End;
use self::simplex::{Clash, MAX_VARIABLES, Simplex};
use crate::contract::Bound;
use crate::groups::{Groups, Partition};
use crate::sums::{plus, total};
use crate::{Conflict, Contract, PortLabel, PortSet, TypingError};

const _: () = assert!(2 * Contract::MAX_PORTS <= MAX_VARIABLES);

/// The inflows that meet some bounds, when there are any.
///
/// Variable `i` is the inflow at port `i`. There may be a second round of variables, for copies of the ports.
pub(crate) struct Polytope {
    partition: Partition,
    /// For each group of the partition, its bounds as masks.
    rows: Vec<Vec<(usize, Interval)>>,
    programs: Vec<Simplex>,
}

impl Polytope {
    /// The polytope of `bounds`, or why it is empty.
    pub(crate) fn new(
        ports: &[PortLabel],
        bounds: &[Bound],
    ) -> Result<Result<Self, Conflict>, TypingError> {
        let used = bounds.iter().flat_map(|(set, _)| set.iter()).map(|variable| variable + 1);
        let mut groups = Groups::new(used.fold(ports.len(), usize::max));
        let bounds = || bounds.iter().filter(|(_, range)| *range != Interval::UNBOUNDED);
        bounds().for_each(|(set, _)| groups.join(set.iter()));
        let sets = groups.sets();
        sets.iter().try_for_each(|set| check_size(set, ports.len()))?;

        let partition = Partition::new(&sets);
        let mut rows = vec![Vec::new(); sets.len()];
        for (set, range) in bounds() {
            partition.masks(set).for_each(|(group, mask)| rows[group].push((mask, range.clone())));
        }
        let mut programs = Vec::new();
        for (set, rows) in sets.iter().zip(&rows) {
            let mut program = Simplex::new(set.len(), rows, None)?;
            if let Err(Clash { mask, shortfall }) = program.extreme(0, End::Upper) {
                let name = |variable: usize| ports[variable % ports.len()].name().to_owned();
                return Ok(Err(Conflict {
                    ports: set.subset(mask).iter().map(name).collect(),
                    shortfall,
                }));
            }
            programs.push(program);
        }
        Ok(Ok(Self { partition, rows, programs }))
    }

    /// The groups of variables that bounds link.
    pub(crate) fn groups(&self) -> Vec<PortSet> {
        let mut groups = vec![Vec::new(); self.programs.len()];
        self.partition
            .places()
            .enumerate()
            .for_each(|(variable, (group, _))| groups[group].push(variable));
        groups.into_iter().map(PortSet::from_iter).collect()
    }

    /// The least or the greatest sum over `set`.
    pub(crate) fn extreme(&mut self, set: &PortSet, end: End) -> Amount {
        self.partition.masks(set).fold(Amount::ZERO, |sum, (group, mask)| {
            let extreme = self.programs[group].extreme(mask, end);
            plus(&sum, &extreme.ok().expect("`new` found a point"))
        })
    }

    /// The exact range of each of `sets`.
    pub(crate) fn ranges(&mut self, sets: impl Iterator<Item = PortSet>) -> Vec<Bound> {
        let sets: Vec<PortSet> = sets.collect();
        // One end at a time, because the optimum for a set is near that for the next.
        let [uppers, lowers] =
            End::BOTH.map(|end| sets.iter().map(|set| self.extreme(set, end)).collect::<Vec<_>>());
        let range = |(lower, upper)| Interval::new(lower, upper).expect("`new` found a point");
        sets.into_iter().zip(lowers.into_iter().zip(uppers).map(range)).collect()
    }

    /// A point whose sum over `set` is past `limit`, given that there is one. Walls keep its values near the size of the
    /// bounds, and move out until it is found.
    pub(crate) fn point_past(
        &self,
        set: &PortSet,
        end: End,
        limit: &Amount,
    ) -> Result<Vec<Amount>, TypingError> {
        let ends = self.rows.iter().flatten().flat_map(|(_, range)| [range.lower(), range.upper()]);
        let largest =
            ends.filter(|end| end.is_finite()).map(Amount::abs).fold(limit.abs(), Amount::max);
        let mut reach = plus(&largest, &1.into());
        loop {
            let point = self.point_within(set, end, &reach)?;
            if let Some(point) = point.filter(|point| end.is_past(&total(set, point), limit)) {
                return Ok(point);
            }
            reach = plus(&reach, &reach);
        }
    }

    fn point_within(
        &self,
        set: &PortSet,
        end: End,
        reach: &Amount,
    ) -> Result<Option<Vec<Amount>>, TypingError> {
        let mut objectives = vec![0; self.rows.len()];
        self.partition.masks(set).for_each(|(group, mask)| objectives[group] = mask);
        let mut programs = Vec::new();
        for ((far, rows), mask) in self.programs.iter().zip(&self.rows).zip(objectives) {
            let mut near = Simplex::new(far.variables(), rows, Some(reach))?;
            if near.extreme(mask, end).is_err() {
                return Ok(None);
            }
            programs.push(near);
        }
        Ok(Some(self.partition.places().map(|(group, bit)| programs[group].value(bit)).collect()))
    }
}

fn check_size(variables: &PortSet, ports: usize) -> Result<(), TypingError> {
    let copies = variables.iter().filter(|&variable| variable >= ports).count();
    match copies.max(variables.len() - copies) {
        0..=Contract::MAX_PORTS => Ok(()),
        ports => Err(TypingError::TooManyLinkedPorts { ports }),
    }
}
