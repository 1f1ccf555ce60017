//! Who is served, and at what cost, over a series of steps.

mod alone;
mod answer;
mod error;
mod query;
mod table;
mod unrolled;

use portflow_graph::{Field, Network, Series, StoreTerm, Target};
use portflow_number::Amount;
use portflow_typing::Outcome;
use tracing::debug_span;

pub use answer::{Step, StoreState, Timeline};
pub use error::TimeError;
pub use query::TimeQuery;
pub(crate) use table::{element_of, table};

use crate::{Element, Solver, pinned};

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
enum Aim {
    Serve,
    Cost,
}

/// Whether flows obey more than their bounds at some step.
pub(crate) fn has_laws(network: &Network, series: &Series) -> bool {
    let one = Amount::from(1);
    network.has_field(Field::Reactance)
        || network.arcs().any(|arc| arc.field(Field::Efficiency).is_some_and(|share| *share != one))
        || series.targets().any(|(target, ..)| matches!(target, Target::Efficiency(_)))
}

/// Whether ramp limits or a limit on emissions tie the steps together.
fn has_rules(series: &Series) -> bool {
    let is_ramp = |target| matches!(target, Target::RampUp(_) | Target::RampDown(_));
    series.emission_limit().is_some() || series.targets().any(|it| is_ramp(it.0))
}

impl TimeQuery {
    /// Whether the steps are tied together, so that they cannot be solved apart.
    pub fn ties(&self, network: &Network, series: &Series) -> bool {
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
        let method = method(network, series, query, aim);
        match (method, aim) {
            (Method::Alone, Aim::Serve) => return self.serve_alone(network, series, query),
            (Method::Alone, Aim::Cost) => return self.cost_alone(network, series, query),
            _ => {}
        }
        let network = match pinned(network, &query.assignment)? {
            Outcome::Feasible(network) => network,
            Outcome::Infeasible(witness) => {
                return Ok(Timeline::blocked(series, witness.to_string()));
            }
        };
        let is_fixed = |arc| {
            query
                .assignment
                .iter()
                .any(|(name, _)| network.arc(arc).port().is_some_and(|it| it.name() == name))
        };
        let mut series = series.clone();
        series.retain(|it| !matches!(it, Target::Lower(Element::Arc(arc)) | Target::Upper(Element::Arc(arc)) if is_fixed(arc)));
        let mut timeline = match (method, aim) {
            (Method::Unrolled, Aim::Serve) => self.serve_unrolled(&network, &series)?,
            _ => self.cost_unrolled(&network, &series, query)?,
        };
        for step in timeline.steps.iter_mut().flatten().filter(|_| query.value_only) {
            (step.arcs, step.supplies, step.prices, step.stores) = Default::default();
        }
        Ok(timeline)
    }
}
