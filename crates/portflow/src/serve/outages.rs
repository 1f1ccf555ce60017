//! Losses and upgrades, judged by the demand that they leave unserved.

use std::collections::BTreeMap;

use portflow_contingency::{Edges, Optimum};
use portflow_graph::{ArcId, Network};
use portflow_number::{Amount, Interval};
use portflow_typing::Outcome;
use tracing::debug_span;

use super::relief::{Relief, State};
use super::{Scenario, Shortfall};
use crate::outages::{feasible, lost_edges, paired_edges, ranked, two_way_arcs};
use crate::{Contingency, Effect, Error, Share, Solved, Solver, Study, Upgrade};

/// Greater is worse.
pub(crate) fn severity(left: Option<&Shortfall>) -> (bool, Option<(&Amount, &Amount)>) {
    (left.is_none(), left.map(|left| (&left.unserved, &left.stranded)))
}

impl Study<Shortfall> {
    /// The losses that make anything worse: first those after which the other bounds fail, then by the demand unserved, then
    /// by the production stranded.
    pub fn worst_first(&self) -> Vec<&Effect<Shortfall>> {
        let intact = self.intact();
        let harms =
            |left: &Shortfall| left.unserved > intact.unserved || left.stranded > intact.stranded;
        let mut rows: Vec<_> =
            self.rows().iter().filter(|row| row.left().is_none_or(harms)).collect();
        rows.sort_by(|one, other| severity(other.left()).cmp(&severity(one.left())));
        rows
    }
}

impl Solver {
    /// What [`serve`](Self::serve) gives after each loss, in its worst scenario. No scenarios means the network as it stands.
    ///
    /// A demand that is lost is unserved. Forced production that is lost is gone, and does not count as stranded. Each loss
    /// repairs one flow, near where it strikes. The outcome is infeasible only if some scenario is, with nothing lost.
    ///
    /// # Errors
    /// If a loss or a scenario names something that the network lacks, or the numbers are past a limit.
    pub fn serve_outages(
        &self,
        network: &Network,
        scenarios: &[Scenario],
        losses: Vec<Contingency>,
    ) -> Solved<Study<Shortfall>> {
        let _span = debug_span!("outages").entered();
        let lost = lost_edges(network, &losses)?;
        self.settings.expect((lost.len() * scenarios.len().max(1)) as u64);
        let mut edges: Option<Vec<Edges>> = None;
        let mut worst: Vec<(Option<Shortfall>, usize)> = Vec::with_capacity(lost.len());
        let intact = self.in_each(network, scenarios, |relief, state, optimum, scenario| {
            let edges = edges.get_or_insert_with(|| {
                lost.iter().map(|lost| relief.with_firm_edges(lost)).collect()
            });
            for (row, (totals, lost)) in optimum.without(edges)?.into_iter().zip(&lost).enumerate()
            {
                let left = totals.map(|totals| relief.shortfall(state, &totals, lost));
                match worst.get_mut(row) {
                    None => worst.push((left, scenario)),
                    Some(kept) if severity(left.as_ref()) > severity(kept.0.as_ref()) => {
                        *kept = (left, scenario)
                    }
                    Some(_) => {}
                }
            }
            Ok(())
        })?;
        let rows = losses.into_iter().zip(worst).map(|(lost, (left, scenario))| Effect {
            lost,
            left,
            scenario,
        });
        Ok(intact.map(|intact| Study { intact, rows: rows.collect() }))
    }

    /// The `most` pairs of arcs whose loss leaves the most unserved in some scenario, and then the most stranded. They come
    /// worst first, with ties in the order of the arcs. Ports and [added](crate::Arc::is_added) arcs are left out.
    /// Bounds rule out most pairs without a solve.
    ///
    /// # Errors
    /// As for [`serve_outages`](Self::serve_outages).
    pub fn serve_pairs(
        &self,
        network: &Network,
        scenarios: &[Scenario],
        most: usize,
    ) -> Solved<Study<Shortfall>> {
        self.serve_pairs_in(network, scenarios, most, self.share)
    }

    /// The same within one share of the pairs.
    ///
    /// # Errors
    /// As for [`serve_outages`](Self::serve_outages).
    pub fn serve_pairs_in(
        &self,
        network: &Network,
        scenarios: &[Scenario],
        most: usize,
        share: Share,
    ) -> Solved<Study<Shortfall>> {
        let candidates = paired_edges(network);
        self.settings.expect((candidates.len() * scenarios.len().max(1)) as u64);
        // A pair that is among the worst of all is among the worst of its own worst scenario.
        let mut worst: BTreeMap<[usize; 2], Effect<Shortfall>> = BTreeMap::new();
        let intact = self.in_each(network, scenarios, |relief, state, optimum, scenario| {
            let pairs = optimum.worst_pairs(&candidates, most, share.0)?;
            let edges: Vec<Edges> = pairs.iter().map(|pair| Edges::from_slice(pair)).collect();
            self.settings.expect(edges.len() as u64);
            for (pair, totals) in pairs.into_iter().zip(optimum.without(&edges)?) {
                let left = totals.map(|totals| relief.shortfall(state, &totals, &[]));
                let row = Effect { lost: Contingency::Pair(pair.map(ArcId::new)), left, scenario };
                if worst.get(&pair).is_none_or(|kept| severity(row.left()) > severity(kept.left()))
                {
                    worst.insert(pair, row);
                }
            }
            Ok(())
        })?;
        let mut rows: Vec<_> = worst.into_values().collect();
        rows.sort_by(|one, other| severity(other.left()).cmp(&severity(one.left())));
        rows.truncate(most);
        Ok(intact.map(|intact| Study { intact, rows }))
    }

    /// The arcs whose [upgrade](Self::upgrades) alone would serve more demand, greatest gain first. The gain is the fall in
    /// the demand unserved, added up over the scenarios. A port gains nothing where it is given a value.
    ///
    /// # Errors
    /// As for [`serve_outages`](Self::serve_outages).
    pub fn serve_upgrades(
        &self,
        network: &Network,
        scenarios: &[Scenario],
    ) -> Solved<Vec<Upgrade>> {
        let mut gains: BTreeMap<usize, Amount> = BTreeMap::new();
        let intact = self.in_each(network, scenarios, |_, _, optimum, scenario| {
            let has_value =
                |name| scenarios.get(scenario).is_some_and(|it| it.assignment.get(name).is_some());
            let mut is_two_way = two_way_arcs(network);
            let changes = scenarios.get(scenario).into_iter().flat_map(|it| &it.arcs);
            for (arc, bounds) in changes.filter(|(_, bounds)| *bounds != Interval::ZERO) {
                is_two_way[arc.index()] = bounds.lower().is_negative();
            }
            for (edge, gain) in optimum.gains(&is_two_way)? {
                if !network.arc(ArcId::new(edge)).port().is_some_and(|port| has_value(port.name()))
                {
                    *gains.entry(edge).or_default() += gain;
                }
            }
            Ok(())
        })?;
        Ok(intact.map(|_| ranked(gains)))
    }

    /// Shows `visit` the optimum of each scenario in turn, and gives the worst of their shortfalls.
    fn in_each(
        &self,
        network: &Network,
        scenarios: &[Scenario],
        mut visit: impl FnMut(&Relief<'_>, &State, &dyn Optimum, usize) -> Result<(), Error>,
    ) -> Solved<Shortfall> {
        let unchanged = [Scenario::default()];
        let scenarios = if scenarios.is_empty() { &unchanged } else { scenarios };
        let relief = Relief::new(network, scenarios)?;
        let mut optimum = relief.circuit.optimum(&relief.scale, &self.settings);
        let mut worst: Option<Shortfall> = None;
        for (position, scenario) in scenarios.iter().enumerate() {
            let state = feasible!(relief.state(scenario)?);
            let Some(totals) = optimum.solve(&state.bounds)? else {
                return relief.infeasible(&state);
            };
            visit(&relief, &state, optimum.as_ref(), position)?;
            let intact = Some(relief.shortfall(&state, &totals, &[]));
            if worst.is_none() || severity(intact.as_ref()) > severity(worst.as_ref()) {
                worst = intact;
            }
        }
        Ok(Outcome::Feasible(worst.expect("there is a scenario")))
    }
}
