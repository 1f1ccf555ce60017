//! How often, and by how much, demand goes short when supplies and arcs fail at random.

mod answer;
mod query;
mod system;

use std::time::Instant;

use portflow_graph::{Network, Series};
use portflow_risk::{BATCHES, Goal, Host, Judge, Progressed, assess};
use tracing::debug_span;

pub use answer::{Estimate, Exposure, Risk};
pub use query::RiskQuery;

use crate::physics::Judges;
use crate::time::has_laws;
use crate::{Solver, TimeError};

/// What [`Solver::risk_share`] gives.
#[derive(Debug, Clone, PartialEq)]
#[allow(clippy::exhaustive_enums, reason = "a worker either ends the work or does not")]
pub enum RiskShare {
    /// The samples so far are enough, or none are needed.
    Done(Box<Risk>),
    /// This worker's batches of the next round. Their numbers mean something only to the same release.
    Batches(Vec<Vec<f64>>),
}

struct Lender<'a> {
    solver: &'a Solver,
    /// There are none where flows obey only their bounds.
    judges: Option<&'a Judges<'a>>,
}

impl Host for Lender<'_> {
    fn judge(&self) -> Option<Box<dyn Judge + '_>> {
        self.judges.map(Judges::another)
    }

    fn is_stopped(&self) -> bool {
        self.solver.settings.is_stopped()
    }

    fn report(&self, known: u64, done: u64) {
        self.solver.settings.expect(known);
        self.solver.settings.advance(done);
    }
}

impl Solver {
    /// The expected hours and energy short over a series, when each supply or arc with an
    /// [outage rate](crate::Field::OutageRate) is out with that probability, independently.
    ///
    /// A step is short if [`serve`](Self::serve) would leave any demand unserved. An outage with
    /// [repair hours](crate::Field::RepairHours) lasts that long on average, and any other is drawn afresh at each step.
    ///
    /// ```
    /// use portflow::{Amount, Field, Network, RiskQuery, Series, Solver, Supply};
    ///
    /// let mut builder = Network::builder();
    /// let unit = Supply::new((0..=50).try_into()?).with_field(Field::OutageRate, "0.1".parse::<Amount>()?);
    /// builder.separate_supply("town", unit.clone());
    /// builder.separate_supply("town", unit);
    /// builder.supply("town", -50..=-50);
    /// let risk = Solver::new().risk(&builder.build()?, &Series::new(100), &RiskQuery::default())?;
    /// assert!((risk.shortfall_hours().mean() - 1.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the series does not fit, a rate is no probability, or the precision is not above 0.
    pub fn risk(
        &self,
        network: &Network,
        series: &Series,
        query: &RiskQuery,
    ) -> Result<Risk, TimeError> {
        match self.assess(network, series, query, Vec::new(), None)? {
            RiskShare::Done(risk) => Ok(*risk),
            RiskShare::Batches(_) => unreachable!("with no share, the work runs to its end"),
        }
    }

    /// One worker's share of [`risk`](Self::risk), so that machines can divide the sampling and get the same answer.
    ///
    /// Ask each of `count` workers for its `index`, with no `earlier` batches at first. Append all their batches to `earlier`, in
    /// the order of `index`, and ask again until the answer comes. More than 32 workers gain nothing.
    ///
    /// # Errors
    /// As for [`risk`](Self::risk), if `index` is not below `count`, or if `earlier` is not what the workers gave.
    #[doc(hidden)]
    pub fn risk_share(
        &self,
        network: &Network,
        series: &Series,
        query: &RiskQuery,
        earlier: Vec<Vec<f64>>,
        [index, count]: [usize; 2],
    ) -> Result<RiskShare, TimeError> {
        if index >= count || count > usize::from(u16::MAX) {
            return Err(TimeError::Value {
                what: "a share".to_owned(),
                rule: "one of at most 65,535",
            });
        } else if !earlier.len().is_multiple_of(BATCHES) {
            return Err(TimeError::ForeignSamples);
        }
        self.assess(network, series, query, earlier, Some([index, count]))
    }

    fn assess(
        &self,
        network: &Network,
        series: &Series,
        query: &RiskQuery,
        earlier: Vec<Vec<f64>>,
        share: Option<[usize; 2]>,
    ) -> Result<RiskShare, TimeError> {
        let _span = debug_span!("risk", steps = series.steps()).entered();
        let deadline = query.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let RiskQuery { precision, seed, always_samples, .. } = *query;
        if !(precision > 0.0 && precision <= 1.0) {
            return Err(TimeError::Value {
                what: "the precision".to_owned(),
                rule: "above 0 and at most 1",
            });
        }
        series.check(network)?;
        let (system, areas) = system::system(network, series, query)?;
        let goal = Goal { precision, seed, deadline, always_samples, earlier, share };
        let run =
            |judges: Option<&Judges<'_>>| assess(&system, &goal, &Lender { solver: self, judges });
        let outcome = match query.physics && has_laws(network, series) {
            true => self.physics(network).judging(series, &system.table, |it| run(Some(it)))?,
            false => run(None),
        };
        self.settings.check()?;
        Ok(match outcome.map_err(|_| TimeError::ForeignSamples)? {
            Progressed::Done(found) => RiskShare::Done(Box::new(Risk::new(network, areas, &found))),
            Progressed::Share(batches) => RiskShare::Batches(batches),
        })
    }
}
