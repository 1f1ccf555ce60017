//! Steps that each stand alone, where flows obey only their bounds.

use std::fmt::Display;

use portflow_graph::{Element, Network, Series};
use portflow_number::Amount;
use portflow_risk::Flows;
use portflow_typing::Outcome;
use rayon::prelude::*;

use super::demand::demands;
use super::table::table;
use super::{Step, TimeError, TimeQuery, Timeline};
use crate::{CostQuery, Error, Scenario, Solver};

/// The steps that the general solver takes at once. Each solve starts from the last.
pub(crate) const RUN: usize = 64;

impl Scenario {
    /// The bounds and ranges of one step of a series that [fits](Series::check) `network`.
    pub fn of_step(network: &Network, series: &Series, step: usize) -> Self {
        let ranges: Vec<_> = network.supply_terms().map(|(_, range, _)| range).collect();
        series.varying_bounds().into_iter().fold(Self::default(), |scenario, element| match element
        {
            Element::Arc(arc) => {
                scenario.with_arc(arc, series.bounds(element, network.arc(arc).bounds(), step))
            }
            Element::Supply(at) => {
                scenario.with_supply(at, series.bounds(element, ranges[at], step))
            }
            _ => scenario,
        })
    }
}

/// What was found for a step. The first step with no flow gives the `conflict` its reason.
pub(crate) fn feasible<T>(
    series: &Series,
    step: usize,
    outcome: Outcome<T, impl Display>,
    conflict: &mut Option<String>,
) -> Option<T> {
    match outcome {
        Outcome::Feasible(found) => return Some(found),
        Outcome::Infeasible(why) => {
            conflict.get_or_insert_with(|| format!("at {}, {why}", series.describe_step(step)))
        }
    };
    None
}

impl Solver {
    pub(super) fn serve_alone(
        &self,
        network: &Network,
        series: &Series,
        query: &TimeQuery,
    ) -> Result<Timeline, TimeError> {
        let table = table(network, series, &[]);
        let (demands, has_values) =
            (demands(network, series, &[]), query.assignment.iter().next().is_some());
        self.settings.expect(series.steps() as u64);
        let quickly = |flows: &mut Flows<'_>, step: usize| {
            self.settings.check()?;
            self.settings.advance(1);
            let totals = (!has_values).then(|| flows.totals(step)).flatten();
            Ok(totals.map(|it| Step {
                demand: demands[step].clone(),
                unserved: it.unserved,
                stranded: it.stranded,
                ..Step::default()
            }))
        };
        let steps = (0..series.steps()).into_par_iter().map_init(|| Flows::new(&table), quickly);
        let mut steps: Vec<Option<Step>> = steps.collect::<Result<_, Error>>()?;

        let scenario =
            |&step: &usize| Scenario::of_step(network, series, step).at(query.assignment.clone());
        let mut conflict = None;
        let open: Vec<usize> = (0..steps.len()).filter(|&step| steps[step].is_none()).collect();
        for open in open.chunks(RUN * rayon::current_num_threads()) {
            let scenarios: Vec<_> = open.par_iter().map(scenario).collect();
            for (&step, totals) in open.iter().zip(self.serve_batch(network, &scenarios)?) {
                steps[step] = feasible(series, step, totals, &mut conflict).as_ref().map(Step::of);
            }
        }
        Ok(Timeline { conflict, ..Timeline::of(series, steps) })
    }

    pub(super) fn cost_alone(
        &self,
        network: &Network,
        series: &Series,
        query: &TimeQuery,
    ) -> Result<Timeline, TimeError> {
        let demands = demands(network, series, &[]);
        let one = CostQuery::cheapest()
            .at(query.assignment.clone())
            .gap(query.gap.clone())
            .value_only(query.value_only);
        self.settings.expect(series.steps() as u64);
        let solve = |step: usize| {
            self.settings.advance(1);
            Ok(self.cost(&series.network_at(network, step), &one)?.map(|cheapest| {
                let own = Step {
                    demand: demands[step].clone(),
                    cost: cheapest.cost().clone(),
                    arcs: cheapest.arcs().to_vec(),
                    supplies: cheapest
                        .supplies()
                        .iter()
                        .map(|(_, amount)| amount.clone())
                        .collect(),
                    prices: cheapest.prices().to_vec(),
                    ..Step::default()
                };
                (own, series.cost_weights()[step].checked_mul(cheapest.bound()).unwrap_or_default())
            }))
        };
        let outcomes: Vec<_> =
            (0..series.steps()).into_par_iter().map(solve).collect::<Result<_, Error>>()?;
        let (mut steps, mut bound, mut conflict) = (Vec::new(), Amount::ZERO, None);
        for (step, outcome) in outcomes.into_iter().enumerate() {
            let (own, part) = feasible(series, step, outcome, &mut conflict).unzip();
            steps.push(own);
            bound += part.unwrap_or_default();
        }
        Ok(Timeline { bound, conflict, ..Timeline::of(series, steps) })
    }
}
