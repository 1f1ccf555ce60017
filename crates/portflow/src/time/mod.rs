//! Who is served, and at what cost, over a series of steps.

mod alone;
mod answer;
mod demand;
mod error;
mod query;
mod table;
mod unrolled;

use std::borrow::Cow;

use portflow_graph::{Network, Series, StoreTerm, Target};
use portflow_number::{Amount, Interval};
use portflow_typing::Assignment;
use tracing::debug_span;

pub(crate) use alone::{RUN, feasible};
pub use answer::{Step, StoreState, Timeline};
pub use error::TimeError;
pub use query::TimeQuery;
pub(crate) use table::{element_of, item_of, table};

use crate::{Element, Error, Solver, physics, port_labels};

/// How a question over time is solved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Each step by itself, exactly.
    Alone,
    /// All steps as one network, exactly.
    Unrolled,
    /// In floats.
    Physical,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    Serve,
    Cost,
}

/// Whether flows obey more than their bounds at some step.
pub(crate) fn has_laws(network: &Network, series: &Series) -> bool {
    physics::applies(network)
        || series.targets().any(|(target, ..)| matches!(target, Target::Efficiency(_)))
}

/// Whether ramp limits or a limit on emissions tie the steps together.
fn has_rules(series: &Series) -> bool {
    let is_ramp = |target| matches!(target, Target::RampUp(_) | Target::RampDown(_));
    series.emission_limit().is_some() || series.targets().any(|it| is_ramp(it.0))
}

impl TimeQuery {
    /// Whether the steps are tied together, so that they cannot be solved apart.
    pub fn ties_steps(&self, network: &Network, series: &Series) -> bool {
        self.physics && (network.has_stores() || has_rules(series))
    }
}

fn method(network: &Network, series: &Series, query: &TimeQuery, aim: Aim) -> Method {
    use StoreTerm::{ChargeEfficiency, DischargeEfficiency, Retention};
    let is_lossless = || {
        network.stores().enumerate().all(|(position, (_, store))| {
            let is_whole = |term| {
                (0..series.steps())
                    .all(|it| series.store_term(position, store, term, it) == 1.into())
            };
            [ChargeEfficiency, DischargeEfficiency, Retention].into_iter().all(is_whole)
        })
    };
    let can_unroll = series.hours().iter().all(Amount::is_positive)
        && match aim {
            Aim::Serve => series.energy_weights() == series.hours(),
            Aim::Cost => series.cost_weights().iter().all(Amount::is_positive),
        };
    match () {
        () if !query.physics => Method::Alone,
        () if has_rules(series) || has_laws(network, series) => Method::Physical,
        () if !network.has_stores() => Method::Alone,
        () if can_unroll && is_lossless() => Method::Unrolled,
        () => Method::Physical,
    }
}

impl Solver {
    /// The least energy that must go unserved over a series of steps, and then the least that must be stranded.
    ///
    /// Each step is a question of [`serve`](Self::serve). Under [physics](TimeQuery::physics) stores tie the steps together,
    /// and are planned with the whole series in view.
    ///
    /// ```
    /// use portflow::{Network, Series, Solver, Store, StoreTerm, TimeQuery};
    ///
    /// let mut builder = Network::builder();
    /// builder.supply("town", -50..=-50);
    /// builder.store("town", Store::new(50).with(StoreTerm::Initial, 50));
    /// let query = TimeQuery::default().physics(true);
    /// let day = Solver::new().serve_series(&builder.build()?, &Series::new(24), &query)?;
    /// assert_eq!(day.unserved_energy(), &1150.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the series or a store does not fit, the query names an unknown port, or the numbers are past a limit.
    pub fn serve_series(
        &self,
        network: &Network,
        series: &Series,
        query: &TimeQuery,
    ) -> Result<Timeline, TimeError> {
        let _span = debug_span!("serve", steps = series.steps()).entered();
        self.over_time(network, series, query, Aim::Serve)
    }

    /// The least cost of a series of steps, with each step's flows and prices and each store's level.
    ///
    /// Each step is a question of [`cost`](Self::cost), whose flows are rates. Under [physics](TimeQuery::physics) stores tie
    /// the steps together, and are planned with the whole series in view.
    ///
    /// # Errors
    /// As for [`serve_series`](Self::serve_series), and if a cost is not finite or not convex.
    pub fn cost_series(
        &self,
        network: &Network,
        series: &Series,
        query: &TimeQuery,
    ) -> Result<Timeline, TimeError> {
        let _span = debug_span!("cost", steps = series.steps()).entered();
        self.over_time(network, series, query, Aim::Cost)
    }

    fn over_time(
        &self,
        network: &Network,
        series: &Series,
        query: &TimeQuery,
        aim: Aim,
    ) -> Result<Timeline, TimeError> {
        series.check(network)?;
        let unrolled = match (method(network, series, query, aim), aim) {
            (Method::Alone, Aim::Serve) => return self.serve_alone(network, series, query),
            (Method::Alone, Aim::Cost) => return self.cost_alone(network, series, query),
            (Method::Unrolled, _) => with_values(network, series, &query.assignment)?,
            (Method::Physical, _) => None,
        };
        let Some((network, series)) = unrolled else {
            let physics = self.physics(network).gap(query.gap.to_f64());
            return query
                .security
                .iter()
                .fold(physics, |it, rules| it.secure(rules))
                .timeline(series, query, aim);
        };
        let mut timeline = match aim {
            Aim::Serve => self.serve_unrolled(&network, &series)?,
            Aim::Cost => self.cost_unrolled(&network, &series, query)?,
        };
        for step in timeline.steps.iter_mut().flatten().filter(|_| query.value_only) {
            (step.arcs, step.supplies, step.prices, step.stores) = Default::default();
        }
        Ok(timeline)
    }
}

/// The network and the series with ports held at their values, unless a value is outside its port's bounds at some step.
fn with_values<'a>(
    network: &'a Network,
    series: &Series,
    values: &Assignment,
) -> Result<Option<(Cow<'a, Network>, Series)>, Error> {
    let (mut held, mut rest) = (Cow::Borrowed(network), series.clone());
    for (port, value) in network.ports().zip(values.resolve(&port_labels(network))?) {
        let (Some(value), arc) = (value, port.arc()) else { continue };
        let element = Element::Arc(arc.id());
        if !(0..series.steps()).all(|it| series.bounds(element, arc.bounds(), it).contains(&value))
        {
            return Ok(None);
        }
        held.to_mut().set_bounds(arc.id(), Interval::new(value.clone(), value)?);
        rest.retain(|it| it != Target::Lower(element) && it != Target::Upper(element));
    }
    Ok(Some((held, rest)))
}
