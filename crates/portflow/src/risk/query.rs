//! How the risk is to be found.

use std::time::Duration;

/// The settings of [`Solver::risk`](crate::Solver::risk).
#[derive(Debug, Clone, PartialEq)]
pub struct RiskQuery {
    pub(super) precision: f64,
    pub(super) seed: u64,
    pub(super) time_limit: Option<Duration>,
    pub(super) physics: bool,
    pub(super) always_samples: bool,
    pub(super) area: String,
}

impl Default for RiskQuery {
    fn default() -> Self {
        let (seed, time_limit, physics, always_samples) = Default::default();
        Self { precision: 0.02, seed, time_limit, physics, always_samples, area: "area".to_owned() }
    }
}

impl RiskQuery {
    /// Samples until the intervals of hours and energy are within this share of their means. The default is 0.02.
    #[must_use]
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Fixes the samples. One seed gives one answer on any number of threads. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the sampling after this long, and answers with the wider intervals that it has by then.
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Obeys reactances and efficiencies, and uses the stores. They act without foresight.
    #[must_use]
    pub fn physics(self, physics: bool) -> Self {
        Self { physics, ..self }
    }

    /// Samples even where the answer could be enumerated, to check one method against the other.
    #[must_use]
    pub fn sampled(self, always_samples: bool) -> Self {
        Self { always_samples, ..self }
    }

    /// Groups the nodes by this attribute. The default is `area`.
    #[must_use]
    pub fn group_by(self, attribute: &str) -> Self {
        Self { area: attribute.to_owned(), ..self }
    }
}
