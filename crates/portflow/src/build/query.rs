//! What a network is to be widened for.

use portflow_graph::Series;
use portflow_number::Amount;

use crate::RouteQuery;

/// What [`Solver::build`](crate::Solver::build) must provide for.
#[derive(Debug, Clone)]
pub struct BuildQuery {
    pub(super) series: Series,
    /// Whether there is a series, over which stores may act.
    pub(super) has_steps: bool,
    pub(super) traffic: Option<RouteQuery>,
    pub(super) survives: bool,
    pub(super) is_operating: bool,
    pub(super) has_physics: bool,
    pub(super) gap: Amount,
}

impl BuildQuery {
    /// The network's own demands, as [`serve`](crate::Solver::serve) takes them.
    pub fn serving() -> Self {
        Self { has_steps: false, ..Self::over(Series::default()) }
    }

    /// The same at every step of a series.
    pub fn over(series: Series) -> Self {
        let gap = Amount::from(1) / Amount::from(1_000_000);
        Self {
            series,
            has_steps: true,
            traffic: None,
            survives: false,
            is_operating: false,
            has_physics: false,
            gap,
        }
    }

    /// The demands of a query for [`route`](crate::Solver::route), with its zones, scale and sharing. Its objective, gap and
    /// time limit play no part.
    pub fn routing(traffic: RouteQuery) -> Self {
        Self { traffic: Some(traffic), ..Self::serving() }
    }

    /// Whether the demands must also be met after the loss of any one arc with two ends that is not
    /// [reliable](crate::Field::Reliable). The flow may then be routed afresh.
    #[must_use]
    pub fn surviving(self, survives: bool) -> Self {
        Self { survives, ..self }
    }

    /// Whether to add the cost of running the network with nothing lost, summed over the steps' hours.
    #[must_use]
    pub fn operating(self, is_operating: bool) -> Self {
        Self { is_operating, ..self }
    }

    /// Whether to obey reactances and efficiencies, and over a series also stores, ramps and emissions. Widening a line leaves
    /// its reactance as it is, and a line that can be built from nothing ties its angles whether it is built or not.
    #[must_use]
    pub fn physics(self, has_physics: bool) -> Self {
        Self { has_physics, ..self }
    }

    /// The share of the cost by which the bound may differ from it: 1e-6 by default.
    #[must_use]
    pub fn gap(self, gap: impl Into<Amount>) -> Self {
        Self { gap: gap.into(), ..self }
    }
}
