//! The worst pairs of losses.
//!
//! Under physics a pair may be far worse than the sum of its losses, or better than either. So a pair is passed over only where the
//! best flow after one of its losses rides through the other, and is itself good enough.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Mutex;

use rayon::prelude::*;

use super::layout::Purpose;
use super::run::{Best, Run};
use super::{Error, Physics, Solved};
use crate::outages::paired_edges;
use crate::types::inputs;
use crate::{ArcId, Assignment, Contingency, Interval, Outcome, Scenario, Shortfall, Study};

/// Less is worse. Values that differ only by rounding are equal, and then go in the order of the arcs.
type Rank = (Reverse<i64>, [usize; 2]);

impl Physics<'_> {
    /// The `most` pairs of arcs whose loss leaves the most unserved in some scenario, worst first. Ports and
    /// [added](crate::Arc::is_added) arcs are left out. The time grows as the square of the number of arcs.
    ///
    /// # Errors
    /// As for [`serve_outages`](Self::serve_outages).
    pub fn serve_pairs(&self, scenarios: &[Scenario], most: usize) -> Solved<Study<Shortfall>> {
        let found = self.ask(Purpose::Relief, |run| {
            let mut all = Vec::new();
            run.in_each(scenarios, |run, _, served, _| {
                all.extend(run.worst_pairs(served.best.proof.size, most)?);
                Ok(())
            })?;
            // A pair that is among the worst of all is among the worst of its own worst scenario.
            Ok(Vec::from_iter(BTreeSet::from_iter(all)))
        })?;
        let pairs = match found {
            Outcome::Feasible(pairs) => pairs.found,
            Outcome::Infeasible(conflict) => return Ok(Outcome::Infeasible(conflict)),
        };
        Ok(self.serve_outages(scenarios, contingencies(pairs))?.map(|mut study| {
            let rows = &mut study.found.rows;
            rows.sort_by_cached_key(|row| {
                Reverse((row.left.is_none(), row.left().map(|it| it.unserved.clone())))
            });
            rows.truncate(most);
            study
        }))
    }

    /// The `most` worst pairs of arcs: first those whose loss leaves no flow, then by the maximum that they leave.
    ///
    /// # Errors
    /// As for [`flow_outages`](Self::flow_outages).
    pub fn flow_pairs(&self, at: &Assignment, most: usize) -> Solved<Study<Interval>> {
        let found = self.ask(Purpose::Flows, |mut run| {
            run.pin(at)?;
            run.aim(&inputs(self.network), -1.0);
            let size = run.solve()?.proof.size;
            Ok(run.worst_pairs(size, most)?)
        })?;
        match found {
            Outcome::Feasible(pairs) => self.flow_outages(at, contingencies(pairs.found)),
            Outcome::Infeasible(conflict) => Ok(Outcome::Infeasible(conflict)),
        }
    }
}

fn contingencies(pairs: Vec<[usize; 2]>) -> Vec<Contingency> {
    pairs.into_iter().map(|pair| Contingency::Pair(pair.map(ArcId::new))).collect()
}

impl Run<'_> {
    /// The pairs whose loss leaves the greatest least value, worst first. `size` is that of the flows with nothing lost.
    fn worst_pairs(&self, size: f64, most: usize) -> Result<Vec<[usize; 2]>, Error> {
        let settings = &self.layout.physics.solver.settings;
        let grade = |best: Option<&Best>| {
            Reverse(best.map_or(i64::MAX, |it| (it.proof.value / size * 1e7).round() as i64))
        };
        let arcs = paired_edges(self.layout.network());
        settings.expect((arcs.len() * (arcs.len() + 1) / 2) as u64);
        let single = |&arc: &usize| {
            settings.advance(1);
            Ok((grade(self.without(&[arc], Run::try_solve)?.as_ref()), arc))
        };
        // The worse loss of a pair goes first, for the flow that it leaves most often rides through the other.
        let mut order: Vec<_> = arcs.par_iter().map(single).collect::<Result<_, Error>>()?;
        order.sort_unstable();

        let worst = Mutex::new(BTreeSet::<Rank>::new());
        let is_too_mild = |rank: Rank| {
            let worst = worst.lock().expect("no holder panics");
            worst.len() >= most && worst.last().is_none_or(|last| rank > *last)
        };
        for (position, &(own, first)) in order.iter().enumerate() {
            let mut run = self.clone();
            let solved = run.lose(&[first]).and_then(|()| run.try_solve());
            let best = super::outcome(solved)?.into_result().ok();
            order[position + 1..].par_iter().try_for_each(|&(_, second)| {
                settings.check()?;
                settings.advance(1);
                let pair = [first.min(second), first.max(second)];
                let rides = || {
                    best.as_ref()
                        .is_some_and(|it| it.ray.is_none() && run.rides_through(it, second))
                };
                if is_too_mild((Reverse(i64::MAX), pair)) || (is_too_mild((own, pair)) && rides()) {
                    return Ok(());
                }
                let rank = (grade(run.without(&[second], Run::try_solve)?.as_ref()), pair);
                let mut worst = worst.lock().expect("no holder panics");
                worst.insert(rank);
                if worst.len() > most {
                    worst.pop_last();
                }
                Ok::<(), Error>(())
            })?;
        }
        Ok(worst.into_inner().expect("no holder panics").into_iter().map(|rank| rank.1).collect())
    }
}
