//! Each loss in turn, solved from the basis with nothing lost.

use rayon::prelude::*;
use tracing::debug_span;

use super::flow::{End, range};
use super::layout::Purpose;
use super::run::{Best, Run};
use super::serve::{Firm, Served};
use super::{Error, Halt, Physics, Solved, outcome, rounded, verify};
use crate::outages::lost_edges;
use crate::serve::severity;
use crate::types::inputs;
use crate::{Assignment, Contingency, Effect, Interval, Scenario, Shortfall, Study};

impl Physics<'_> {
    /// What [`serve`](Self::serve) gives after each loss, in its worst scenario, as for
    /// [`Solver::serve_outages`](crate::Solver::serve_outages). A loss may also help, where the line drew flow onto a weak path.
    ///
    /// # Errors
    /// If a loss or a scenario names something unknown, and as for [every question](Physics).
    pub fn serve_outages(
        &self,
        scenarios: &[Scenario],
        losses: Vec<Contingency>,
    ) -> Solved<Study<Shortfall>> {
        let _span = debug_span!("outages").entered();
        let lost = lost_edges(self.network, &losses)?;
        self.solver.settings.expect((lost.len() * scenarios.len().max(1)) as u64);
        let mut rows: Vec<_> =
            losses.into_iter().map(|lost| Effect { lost, left: None, scenario: 0 }).collect();
        self.ask(Purpose::Relief, |run| {
            let intact = run.in_each(scenarios, |run, firms, served, scenario| {
                let intact = served.shortfall(firms);
                let left =
                    lost.par_iter().map(|lost| run.serve_without(firms, served, &intact, lost));
                for (row, left) in rows.iter_mut().zip(left.collect::<Result<Vec<_>, Error>>()?) {
                    if scenario == 0 || severity(left.as_ref()) > severity(row.left.as_ref()) {
                        (row.left, row.scenario) = (left, scenario);
                    }
                }
                Ok(())
            })?;
            Ok(Study { intact, rows })
        })
    }

    /// The range of the net inflow through the `In` ports after each loss, while the ports in `at` keep their values.
    ///
    /// # Errors
    /// If a loss or `at` names something unknown, and as for [every question](Physics).
    pub fn flow_outages(
        &self,
        at: &Assignment,
        losses: Vec<Contingency>,
    ) -> Solved<Study<Interval>> {
        let _span = debug_span!("outages").entered();
        let lost = lost_edges(self.network, &losses)?;
        self.solver.settings.expect(lost.len() as u64);
        self.ask(Purpose::Flows, |mut run| {
            run.pin(at)?;
            let needed: Vec<usize> =
                run.given(at)?.into_iter().filter(|it| it.1 != 0.0).map(|it| it.0).collect();
            let side = |sign: f64| {
                let mut run = run.clone();
                run.aim(&inputs(self.network), sign);
                run.solve().map(|best| (run, End::of(&best)))
            };
            let (least, most) = (side(1.0)?, side(-1.0)?);
            let row = |(lost, edges): (Contingency, &[usize])| {
                self.solver.settings.advance(1);
                let end = |(run, intact): &(Run<'_>, End)| {
                    let end = run.without(edges, Run::solve)?.map(|best| End::of(&best));
                    Ok::<_, Error>(end.map(|end| {
                        if is_same(end.value, intact.value, end.size) { *intact } else { end }
                    }))
                };
                let left = match edges.iter().any(|edge| needed.contains(edge)) {
                    true => None,
                    false => end(&least)?.zip(end(&most)?).map(|(least, most)| range(least, most)),
                };
                Ok(Effect { lost, left, scenario: 0 })
            };
            let rows = losses
                .into_par_iter()
                .zip(lost.par_iter().map(|it| &it[..]))
                .map(row)
                .collect::<Result<_, Error>>()?;
            Ok(Study { intact: range(least.1, most.1), rows })
        })
    }
}

/// Whether two values differ only by rounding, among flows of this size.
pub(super) fn is_same(one: f64, other: f64, size: f64) -> bool {
    one == other || (one - other).abs() <= 1e-8 * size
}

impl Run<'_> {
    /// Shows `visit` the service of each scenario in turn, and gives the worst of their shortfalls.
    pub(super) fn in_each(
        self,
        scenarios: &[Scenario],
        mut visit: impl FnMut(&Self, &[Firm], &Served, usize) -> Result<(), Halt>,
    ) -> Result<Shortfall, Halt> {
        let (unchanged, mut worst) = ([Scenario::default()], None::<Shortfall>);
        for (position, scenario) in
            (if scenarios.is_empty() { &unchanged } else { scenarios }).iter().enumerate()
        {
            let mut run = self.clone();
            let firms = run.relieve(scenario)?;
            let served = run.serve(&firms)?;
            visit(&run, &firms, &served, position)?;
            let intact = Some(served.shortfall(&firms));
            if worst.is_none() || severity(intact.as_ref()) > severity(worst.as_ref()) {
                worst = intact;
            }
        }
        Ok(worst.expect("there is a scenario"))
    }

    /// What `solve` finds on a copy without some edges, if that has a flow.
    pub(super) fn without<T>(
        &self,
        edges: &[usize],
        solve: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Error> {
        let mut run = self.clone();
        Ok(outcome(run.lose(edges).and_then(|()| solve(&mut run)))?.into_result().ok())
    }

    /// Whether the values of `best` are verified to stay feasible without a line.
    pub(super) fn rides_through(&self, best: &Best, edge: usize) -> bool {
        let (edge, model) = (&self.layout.edges[edge], self.dispatch.model());
        edge.line.is_some_and(|line| {
            let after = self.dispatch.ride_through(&best.point, line as usize);
            after.is_some_and(|it| {
                verify::point(model, &it, Some(line as usize), self.layout.least_size).is_ok()
            })
        })
    }

    fn serve_without(
        &self,
        firms: &[Firm],
        served: &Served,
        intact: &Shortfall,
        lost: &[usize],
    ) -> Result<Option<Shortfall>, Error> {
        let settings = &self.layout.physics.solver.settings;
        settings.check()?;
        settings.advance(1);
        let is_flawless = served.unserved == 0.0 && served.stranded == 0.0;
        if is_flawless && matches!(*lost, [edge] if self.rides_through(&served.best, edge)) {
            return Ok(Some(intact.clone()));
        }
        let Some(after) = self.without(lost, |run| run.serve(firms))? else { return Ok(None) };
        let firm = |edge: &usize| Some(firms[firms.binary_search_by_key(edge, |it| it.edge).ok()?]);
        let gone: f64 =
            lost.iter().filter_map(firm).filter(|it| it.is_demand).map(|it| it.asked).sum();
        let size = served.best.proof.size.max(after.best.proof.size);
        let amount = |now: f64, before: f64, known: &crate::Amount| match is_same(now, before, size)
        {
            true if (now == 0.0) == (before == 0.0) => known.clone(),
            _ => rounded(now, size),
        };
        Ok(Some(Shortfall {
            demand: intact.demand.clone(),
            unserved: amount(after.unserved + gone, served.unserved, &intact.unserved),
            stranded: amount(after.stranded, served.stranded, &intact.stranded),
        }))
    }
}
