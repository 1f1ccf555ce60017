//! The flows of one fixed dispatch, and the overloads after each line's loss.

mod factors;
mod result;
mod steps;
mod text;

use std::sync::Arc;

pub use factors::Factors;
use portflow::physics::{Screened, Screening};
use portflow::{Amount, Field, Network};
use portflow_formats::read_dispatch;
use serde::Deserialize;

use super::physics::Floats;
use super::prelude::*;
use crate::request::{Contingencies, Steps, Table};
use crate::security::OF_SCREENING;

/// The values of the supplies, the ports and the controllable arcs.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Dispatch {
    /// Their set points.
    #[default]
    Own,
    /// The cheapest under physics, with nothing lost.
    Cheapest,
    /// A table with the columns `name` and `value`, or a flow that was saved. What it does not name keeps its set point.
    Table(Table),
}

options! {
    /// The flows of one fixed dispatch, and the overloads after each line's loss.
    pub struct Screen {
        /// The dispatch. Each island's reference takes up its imbalance.
        dispatch: Dispatch,
        /// The loading above which a line is overloaded. The default is 1.
        limit: Option<Amount>,
        /// Which lines are lost and looked at, and their ratings then.
        contingencies: Contingencies,
        /// Also finds this many pairs of losses with the greatest loading.
        pairs: Option<usize>,
        /// Screens each of these steps instead.
        steps: Steps,
    }
}

impl Question for Screen {
    fn needs(&self) -> Needs {
        self.steps.needs(self.dispatch.needs(Needs::new(Purpose::Supplies, Costs::Ignored)))
    }

    fn scope(&self) -> Scope {
        let subject = if self.dispatch.is_cheapest() { Subject::Prices } else { Subject::Rankings };
        Scope { obeys: OF_SCREENING, ..Scope::of(subject).serving(true).under(true) }
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        match (self.pairs, self.steps.are_given()) {
            (Some(_), true) => {
                refuse(asker.spelt("[pairs] is for one step, and not for [series] or [snapshots]"))
            }
            (Some(0 | 100_001..), _) => refuse(asker.spelt("[top] must be from 1 to 100,000")),
            (_, true) => Ok(Form::TABLE),
            (_, false) => Ok(Form::MAP),
        }
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let network = part.graph()?;
        let security = self.contingencies.among(network, asker)?;
        let screening = self.dispatch.screening(part, asker)?.security(security);
        let screening = self.limit.iter().fold(screening, |it, limit| it.limit(limit.to_f64()));
        let screening = self.pairs.into_iter().fold(screening, Screening::pairs);

        let mut floats = Floats::new(asker, network);
        let mut answer = if self.steps.are_given() {
            let series = self.steps.read(part, asker)?;
            let steps = floats.physics().screen_series(&series, &screening);
            let steps = floats.found(steps.map(portflow::Outcome::Feasible))?;
            self.steps.finish(part, steps::answer(network, &series, steps))
        } else {
            let screened = floats.found(floats.physics().screen(&screening))?;
            if screened.flows().iter().all(|&flow| flow == 0.0) {
                asker.warn(asker.spelt(
                    "nothing flows, so nothing can be overloaded: see [supplies] and [dispatch]",
                ));
            }
            let is_secure = screened.is_secure();
            Answer::new(Overloads { network: network.clone(), screened }).yes_if(is_secure)
        };
        if network.declared_nodes().any(|node| network.node_capacity(node).is_some()) {
            asker.warn("the capacities of nodes are not screened");
            answer.model.leave_out("node_capacity");
        }
        Ok(floats.finish(answer))
    }
}

impl Dispatch {
    fn is_cheapest(&self) -> bool {
        matches!(self, Self::Cheapest)
    }

    pub(crate) fn needs(&self, needs: Needs) -> Needs {
        let costs = if self.is_cheapest() { Costs::Required } else { needs.costs };
        Needs { supplies: true, costs, ..needs }
    }

    /// What was set or closed keeps to its new bounds, whatever its set point.
    pub(crate) fn screening(&self, part: &Part, asker: &Asker) -> Asked<Screening> {
        let network = part.graph()?;
        let screening = Screening::default().within_bounds(part.facts.edited.iter().copied());
        match self {
            Self::Cheapest => Ok(screening.cheapest()),
            Self::Table(table) => {
                let values = asker
                    .read_tables(std::slice::from_ref(table), |mut sources, options| {
                        read_dispatch(sources.remove(0), network, options)
                    })?;
                Ok(screening.values(values.into_iter().map(|(element, it)| (element, it.to_f64()))))
            }
            Self::Own => {
                let is_free = |range: &portflow::Interval| range.lower() < range.upper();
                if !network.has_field(Field::SetPoint)
                    && network.supply_terms().any(|it| is_free(it.1))
                {
                    asker.warn(asker.spelt(
                        "no supply has a `set_point`, so each is as near to 0 as it can be and the reference makes up the rest: see [dispatch]",
                    ));
                }
                Ok(screening)
            }
        }
    }
}

struct Overloads {
    network: Arc<Network>,
    screened: Screened,
}

/// A loading, to a millionth and a little more.
fn share(loading: f64) -> Amount {
    portflow::physics::rounded(loading, 10.0)
}
