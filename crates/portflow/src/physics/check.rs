//! Whether ports can carry given values together.

use std::collections::BTreeMap;

use super::layout::Purpose;
use super::run::Run;
use super::{Halt, Limit, Physics, Solved, rounded};
use crate::{Amount, Assignment, Direction, Interval, PortSet, port_labels};

/// Up to this many given ports, the type of each of their sets is looked at. Past it, only those of each alone and of all.
const MOST_FOR_ALL_SETS: usize = 4;

/// How an assignment stands to the type of one set of ports.
#[derive(Debug, Clone, PartialEq)]
pub struct Margin {
    ports: PortSet,
    value: Amount,
    range: Interval,
}

impl Margin {
    /// The set.
    pub fn ports(&self) -> &PortSet {
        &self.ports
    }

    /// The net inflow that the assignment gives it.
    pub fn value(&self) -> &Amount {
        &self.value
    }

    /// Its type.
    pub fn range(&self) -> &Interval {
        &self.range
    }

    /// How far the value is inside the type. It is negative outside.
    pub fn room(&self) -> Amount {
        (&self.value - self.range.lower()).min(self.range.upper() - &self.value)
    }
}

/// Whether an assignment can be carried.
#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    excess: Amount,
    limits: Vec<Limit>,
    nearest: Option<Margin>,
}

impl Verdict {
    /// The least by which the values must change, in all, to be carried. It is 0 for a yes.
    pub fn excess(&self) -> &Amount {
        &self.excess
    }

    /// For a no, the bounds to blame, each with how much of the excess a unit more of room would mend.
    pub fn limits(&self) -> &[Limit] {
        &self.limits
    }

    /// The type that the values come nearest to, or pass by most. With physics, a no may pass no type. A yes leaves aside types
    /// of one value. Past four given ports, only the types of each alone and of all are looked at.
    pub fn nearest(&self) -> Option<&Margin> {
        self.nearest.as_ref()
    }
}

impl Physics<'_> {
    /// Whether each assignment can be carried. Ports that one leaves out are free.
    ///
    /// # Errors
    /// If a port is unknown or repeated, a value is infinite, and as for [every question](Physics).
    pub fn check_batch(&self, assignments: &[Assignment]) -> Solved<Vec<Verdict>> {
        let labels = port_labels(self.network);
        let values = assignments.iter().map(|row| row.resolve(&labels));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        self.ask_securely(Purpose::Relief, |mut run| {
            run.solve()?;
            let mut types: BTreeMap<Vec<usize>, usize> =
                values.iter().flat_map(|row| sets(row)).map(|set| (set, 0)).collect();
            types.values_mut().enumerate().for_each(|(index, place)| *place = index);
            let listed: Vec<PortSet> =
                types.keys().map(|set| set.iter().copied().collect()).collect();
            let ranges = run.types(&listed)?;

            let verdicts = run.each(assignments, Run::judge)?.into_iter().zip(&values).map(
                |(verdict, row)| {
                    let verdict =
                        verdict.into_result().map_err(|it| Halt::Infeasible(Box::new(it)))?;
                    let inflow = |&port: &usize| match (
                        labels[port].direction(),
                        row[port].clone().unwrap_or_default(),
                    ) {
                        (Direction::Out, value) => -value,
                        (_, value) => value,
                    };
                    let margins = sets(row).into_iter().map(|set| Margin {
                        value: set.iter().map(inflow).sum(),
                        ports: listed[types[&set]].clone(),
                        range: ranges[types[&set]].clone(),
                    });
                    let says_much = |it: &Margin| {
                        it.range.lower() < it.range.upper() || verdict.excess.is_positive()
                    };
                    let nearest = margins.filter(says_much).min_by_key(Margin::room);
                    Ok(Verdict { nearest, ..verdict })
                },
            );
            verdicts.collect()
        })
    }
}

/// The sets of given ports whose types are looked at.
fn sets(values: &[Option<Amount>]) -> Vec<Vec<usize>> {
    let given: Vec<usize> = (0..values.len()).filter(|&port| values[port].is_some()).collect();
    if given.len() > MOST_FOR_ALL_SETS {
        return given.iter().map(|&port| vec![port]).chain([given.clone()]).collect();
    }
    let members = |mask: usize| {
        (0..given.len()).filter(|at| mask >> at & 1 == 1).map(|at| given[at]).collect()
    };
    (1..1 << given.len()).map(members).collect()
}

impl Run<'_> {
    /// Holds each port as near to its value as its bounds allow, and pays 1 for each unit by which it must move from there.
    fn judge(&mut self, assignment: &Assignment) -> Result<Verdict, Halt> {
        let (given, mut outside, mut own) = (self.given(assignment)?, 0.0, Vec::new());
        for &(edge, value) in &given {
            let [lower, upper] = self.bounds[edge];
            let (held, first) = (value.clamp(lower, upper), self.layout.edges[edge].pieces().end);
            self.set(edge, [held; 2])?;
            self.change(first, |it| it.within(0.0, upper - held).costing(1.0));
            self.change(first + 1, |it| it.within(lower - held, 0.0).costing(-1.0));
            outside += (value - held).abs();
            let place = super::Place::Arc(crate::ArcId::new(edge));
            own.extend((value != held).then_some(Limit {
                place,
                bound: held,
                is_upper: value > held,
                weight: 1.0,
                loss: None,
            }));
        }
        let best = self.solve();
        for &(edge, _) in &given {
            let first = self.layout.edges[edge].pieces().end;
            (first..first + 2).for_each(|unit| self.change(unit, |it| it.within(0.0, 0.0)));
        }
        let best = best?;
        let moved = best.amount();
        if moved > 0.0 {
            let is_free =
                |limit: &Limit| given.iter().all(|it| limit.arc() != Some(crate::ArcId::new(it.0)));
            own.extend(self.limits(&best.duals, &best.proof).into_iter().filter(is_free));
        }
        // A value past its port's own bound is a no, however small beside the other flows.
        let excess = rounded(moved, best.proof.size) + rounded(outside, 0.0);
        Ok(Verdict { excess, limits: own, nearest: None })
    }
}
