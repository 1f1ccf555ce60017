//! How often, and by how much, demand goes short.

mod result;
pub(crate) mod text;

use std::sync::Arc;

use portflow::{Amount, Field, Network, RiskQuery, RiskShare, Series};
use portflow_formats::read_outage_rates;

use super::prelude::*;
use crate::request::{Seconds, Steps, Table};
use crate::text::listing;

options! {
    /// The expected hours and energy short, when supplies and arcs fail at random. A risk above 0 is no failure.
    pub struct Risk {
        /// The steps. Without any, there is one of an hour.
        steps: Steps,
        /// Obeys reactances and efficiencies, and uses the stores.
        physics: bool,
        /// Tables of names with their outage rates, which replace the network's own.
        outage_rates: Vec<Table>,
        /// The share of their means within which the intervals of hours and energy must lie.
        precision: Option<Amount>,
        /// Fixes the samples.
        seed: u64,
        /// Ends the sampling after this long, with the intervals so far.
        time_limit: Option<Seconds>,
        /// Samples even where the answer could be enumerated.
        sample: bool,
        /// The node attribute that gives the areas, in place of `area`.
        by: Option<String>,
        /// Samples only one share of the next round: its index, and their count. The answer is then only `batches`, until
        /// there are enough.
        batch: Option<(usize, usize)>,
        /// The `batches` of all the shares of the rounds so far, in order. Each number is the bits of a float.
        earlier: Vec<Vec<u64>>,
    }
}

struct Assessed {
    network: Arc<Network>,
    steps: usize,
    hours: Amount,
    risk: portflow::Risk,
}

impl Question for Risk {
    fn needs(&self) -> Needs {
        Needs {
            series: self.steps.are_given(),
            is_tied: self.physics,
            ..Needs::new(Purpose::Supplies, Costs::Ignored)
        }
    }

    fn scope(&self) -> Scope {
        let (obeys, holds) =
            (&[Field::OutageRate, Field::RepairHours], self.steps.ties(self.physics, false));
        let scope = Scope::of(Subject::Risks).under(self.physics).serving(true);
        Scope { obeys, holds, is_over_time: true, ..scope }
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::TABLE)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let (series, mut network) = (self.steps.read(part, asker)?, part.graph()?.clone());
        if !portflow::has_demand(&network) && series.varying_bounds().is_empty() {
            asker.warn(asker.spelt("there is no demand to serve: read loads with [supplies]"));
        }
        for table in &self.outage_rates {
            asker.read_tables(std::slice::from_ref(table), |mut sources, options| {
                Ok((
                    (),
                    read_outage_rates(sources.remove(0), Arc::make_mut(&mut network), options)?,
                ))
            })?;
        }
        doubt(&network, &series, asker);
        let query = RiskQuery::default()
            .physics(self.physics)
            .seed(self.seed)
            .sampled(self.sample)
            .group_by(self.area(&network)?);
        let query =
            self.precision.iter().fold(query, |query, share| query.precision(share.to_f64()));
        let query = self.time_limit.iter().fold(query, |query, limit| query.time_limit(limit.0));
        let risk = match self.batch {
            None => asker.solver.risk(&network, &series, &query)?,
            Some(share) => {
                let earlier = self
                    .earlier
                    .iter()
                    .map(|batch| batch.iter().copied().map(f64::from_bits).collect());
                match asker.solver.risk_share(
                    &network,
                    &series,
                    &query,
                    earlier.collect(),
                    share.into(),
                )? {
                    RiskShare::Done(risk) => *risk,
                    RiskShare::Batches(batches) => {
                        let bits =
                            |batch: Vec<f64>| Vec::from_iter(batch.into_iter().map(f64::to_bits));
                        let batches = std::collections::BTreeMap::from([(
                            "batches",
                            Vec::from_iter(batches.into_iter().map(bits)),
                        )]);
                        return Ok(Answer::statement(&batches, "one share of a round was sampled"));
                    }
                }
            }
        };
        match risk.shortfall_hours().mean() > 0.0 {
            _ if risk.is_precise() => {}
            true => asker.warn("the time limit passed before the precision was reached, so the intervals are wider"),
            false => asker.warn("no sample was short, so only the upper ends of the intervals say anything"),
        }
        if risk.infeasible_hours().mean() > 0.0 {
            asker.warn("in some states no flow meets the bounds, whatever is served; all their demand counts as unserved");
        }
        let (steps, hours) = (series.steps(), series.energy_weights().iter().sum());
        let assessed = Assessed { network: network.clone(), steps, hours, risk };
        Ok(self.steps.finish(part, Answer::new(assessed).about(&network)))
    }
}

impl Risk {
    fn area<'a>(&self, network: &'a Network) -> Asked<&'a str> {
        let (keys, asked) = (network.attribute_keys(), self.by.as_deref().unwrap_or("area"));
        match keys
            .clone()
            .find(|key| *key == asked)
            .or(keys.clone().find(|key| key.eq_ignore_ascii_case(asked)))
        {
            None if self.by.is_some() => refuse(format_args!(
                "no node has the attribute `{asked}`; there are: {}",
                listing(keys, 20)
            )),
            found => Ok(found.unwrap_or("area")),
        }
    }
}

/// Tells of inputs that would make the risk look other than it is.
fn doubt(network: &Network, series: &Series, asker: &Asker) {
    let (rate, repair) = (Field::OutageRate, Field::RepairHours);
    let arcs = network
        .arcs()
        .map(|it| [rate, repair].map(|field| it.field(field).is_some_and(Amount::is_positive)));
    let supplies = network.separate_supplies().map(|(_, it)| {
        [rate, repair].map(|field| it.field(field).is_some_and(Amount::is_positive))
    });
    let lasting: Vec<bool> =
        arcs.chain(supplies).filter(|[fails, _]| *fails).map(|[_, lasts]| lasts).collect();
    if lasting.is_empty() {
        asker.warn(asker.spelt("nothing has an `outage_rate`, so nothing fails: give that field, or [outage_rates FILE]"));
    } else if series.steps() > 1 && lasting.contains(&false) {
        asker.note("an outage without `repair_hours` is drawn afresh at each step, which makes days and events more frequent");
    }
}
