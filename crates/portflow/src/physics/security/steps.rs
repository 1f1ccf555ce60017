//! Screening each step of a series.

use rayon::prelude::*;
use tracing::debug_span;

use super::screened::rank;
use super::{Loading, Screened, Screening};
use crate::physics::{Checked, Conflict, Error, Physics};
use crate::{ArcId, Outcome, Series};

/// What one step's screening comes to.
#[derive(Debug, Clone, PartialEq)]
pub struct ScreenedStep {
    overloaded: usize,
    failing: usize,
    worst: Option<(Loading, Option<ArcId>)>,
    imbalance: f64,
}

impl ScreenedStep {
    fn of(screened: &Screened) -> Self {
        let intact = screened.overloaded.first().map(|&line| (line, None));
        let after = screened.losses.iter().filter_map(|loss| Some((loss.worst?, Some(loss.arc))));
        Self {
            overloaded: screened.overloaded.len(),
            failing: after.clone().count(),
            worst: intact.into_iter().chain(after).min_by_key(|(line, _)| rank(line)),
            imbalance: screened.references.iter().map(|&(_, amount)| amount).sum(),
        }
    }

    /// How many lines are overloaded with nothing lost.
    pub fn overloaded(&self) -> usize {
        self.overloaded
    }

    /// After how many losses some line is overloaded.
    pub fn failing(&self) -> usize {
        self.failing
    }

    /// The greatest overload, and the loss after which it comes. A secure step has none.
    pub fn worst(&self) -> Option<(Loading, Option<ArcId>)> {
        self.worst
    }

    /// What the references put in beyond the dispatch, in all.
    pub fn imbalance(&self) -> f64 {
        self.imbalance
    }
}

impl Physics<'_> {
    /// Screens each step by itself, so stores are not used. Whatever has bounds that vary keeps
    /// [within them](Screening::within_bounds). Only a step's cheapest dispatch can be infeasible.
    ///
    /// # Errors
    /// If the series does not fit the network or pairs are asked for, and as for [`screen`](Self::screen).
    pub fn screen_series(
        &self,
        series: &Series,
        screening: &Screening,
    ) -> Result<Checked<Vec<Outcome<ScreenedStep, Conflict>>>, Error> {
        let _span = debug_span!("screen").entered();
        if screening.pairs.is_some() {
            return Err(Error::Setting(
                "pairs of losses are screened for one step, not for a series",
            ));
        }
        series.check(self.network).map_err(Error::Series)?;
        let screening = screening.clone().within_bounds(series.varying_bounds());
        self.solver.settings.expect(series.steps() as u64);
        let step = |step: usize| {
            let network = series.network_at(self.network, step);
            let screened =
                Physics { network: &network, ..*self }.screen_showing(&screening, false)?;
            self.solver.settings.advance(1);
            Ok(screened.map(|it| (ScreenedStep::of(&it.found), it.burns)))
        };
        let steps: Vec<_> =
            (0..series.steps()).into_par_iter().map(step).collect::<Result<_, Error>>()?;
        let mut all = std::collections::BTreeSet::new();
        let found = steps.into_iter().map(|step| {
            step.map(|(step, burns)| {
                all.extend(burns);
                step
            })
        });
        let found = found.collect();
        Ok(Checked { found, burns: all.into_iter().collect() })
    }
}
