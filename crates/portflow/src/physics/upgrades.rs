//! The arcs whose upgrade alone would help. Reactances stay as they are.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::layout::Purpose;
use super::outages::is_same;
use super::run::{Best, Run};
use super::{Error, Physics, Solved, outcome, rounded};
use crate::outages::ranked;
use crate::types::inputs;
use crate::{Amount, Scenario, Upgrade};

impl Physics<'_> {
    /// The arcs whose upgrade alone would raise the maximum flow, greatest gain first. An upgrade raises an arc's upper bound,
    /// and also lowers a lower bound that is negative. A gain need not come one for one with the added capacity.
    ///
    /// # Errors
    /// As for [every question](Physics).
    pub fn upgrades(&self) -> Solved<Vec<Upgrade>> {
        self.ask(Purpose::Flows, |mut run| {
            run.aim(&inputs(self.network), -1.0);
            let best = run.solve()?;
            Ok(ranked(run.gains(&best, &[])?))
        })
    }

    /// The arcs whose upgrade alone would serve more demand, with the gains added up over the scenarios.
    ///
    /// # Errors
    /// As for [`serve`](Self::serve).
    pub fn serve_upgrades(&self, scenarios: &[Scenario]) -> Solved<Vec<Upgrade>> {
        self.ask(Purpose::Relief, |run| {
            let mut gains: BTreeMap<usize, Amount> = BTreeMap::new();
            run.in_each(scenarios, |run, _, served, position| {
                let given =
                    scenarios.get(position).map(|it| run.given(&it.assignment)).transpose()?;
                let given: Vec<usize> = given.into_iter().flatten().map(|it| it.0).collect();
                for (arc, gain) in run.gains(&served.best, &given)? {
                    *gains.entry(arc).or_default() += gain;
                }
                Ok(())
            })?;
            Ok(ranked(gains))
        })
    }
}

impl Run<'_> {
    /// By how much the least value falls when each arc alone is unbounded. Only an arc with a weight can lower it, or one that is
    /// switched out.
    fn gains(&self, best: &Best, skipped: &[usize]) -> Result<Vec<(usize, Amount)>, Error> {
        if best.ray.is_some() {
            return Ok(Vec::new());
        }
        let (network, settings) = (self.layout.network(), &self.layout.physics.solver.settings);
        let may_help = |&arc: &usize| {
            let ([lower, upper], [below, above]) =
                (self.bounds[arc], self.weights(arc, &best.duals, &best.proof));
            let is_out =
                [lower, upper] == [0.0; 2] && !network.arc(crate::ArcId::new(arc)).is_auxiliary();
            !skipped.contains(&arc) && (is_out || above > 0.0 || (lower < 0.0 && below > 0.0))
        };
        let arcs: Vec<usize> = (0..network.arc_count()).filter(may_help).collect();
        settings.expect(arcs.len() as u64);
        let gain = |arc: usize| {
            settings.advance(1);
            let (mut run, lower) = (self.clone(), self.bounds[arc][0]);
            let widened = [
                if lower < 0.0 || network.arc(crate::ArcId::new(arc)).is_reversible() {
                    f64::NEG_INFINITY
                } else {
                    lower
                },
                f64::INFINITY,
            ];
            let after =
                outcome(run.set(arc, widened).and_then(|()| run.solve()))?.into_result().ok();
            let (before, size) = (best.proof.value, best.proof.size);
            let after = after
                .map(|it| it.proof.value)
                .filter(|&it| it < before && !is_same(it, before, size));
            Ok(after.map(|after| (arc, rounded(before - after, size))))
        };
        let gains: Vec<_> = arcs.into_par_iter().map(gain).collect::<Result<_, Error>>()?;
        Ok(gains.into_iter().flatten().collect())
    }
}
