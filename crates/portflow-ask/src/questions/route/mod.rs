//! Routes for many commodities.

mod aim;
mod best;
mod demands;
mod losses;
pub(crate) mod result;
mod roads;
mod shortest;
pub(crate) mod text;

pub use aim::Aim;
pub use demands::Demands;
use portflow::{Amount, Field, Network, Objective, Outcome, RouteQuery, Unroutable};
pub use result::{RouteResult, UnroutableResult};

use super::prelude::*;
use crate::Status;
use crate::read::Saved;
use crate::request::Seconds;

options! {
    /// Routes for many commodities, with a proven bound. It is a no if they do not fit.
    pub struct Route {
        /// The demands.
        demands: Demands,
        /// What decides the routes.
        objective: Aim,
        /// Multiplies every demand.
        scale: Option<Amount>,
        /// The share by which the bound may differ from the value.
        gap: Option<Amount>,
        /// Lets an arc's two directions share it.
        shared: bool,
        /// Measures shortest paths by the arcs' costs. That is the default where the files were read with a named cost.
        by_cost: bool,
        /// In an equilibrium, adds this many times each arc's toll to its time.
        toll_weight: Option<Amount>,
        /// The same for its length.
        length_weight: Option<Amount>,
        /// Stops searching after this long, and gives the best routes and bound so far.
        time_limit: Option<Seconds>,
        /// Also gives the value with each arc lost in turn.
        outages: bool,
        /// With 1, does the same and is a no if any loss fails.
        survive: Option<usize>,
        /// Arcs that are never lost, each by its name, its ends or `#INDEX`, or a list as `@FILE`.
        reliable: Vec<String>,
        /// Loses each node instead.
        nodes: bool,
        /// Loses each group of arcs, or of nodes, that have one value of this attribute.
        by: Option<String>,
        /// Leaves out the routes and the arcs.
        value_only: bool,
    }
}

/// Why a saved typing cannot be asked about demands.
pub(crate) const ONE_COMMODITY: Saved = Saved::Explained(
    "is a saved typing, which describes one commodity: it says how much can pass between ports, but not whose \
     traffic it is. Two networks with the same typing can carry different demands, so `route` needs the \
     network itself",
);

impl Question for Route {
    fn needs(&self) -> Needs {
        let costs = match self.objective {
            Aim::Best(Objective::Cost) => Costs::Required,
            Aim::Best(Objective::Utilisation) | Aim::Shortest if self.by_cost => Costs::Required,
            Aim::Best(Objective::Utilisation) | Aim::Shortest => Costs::IfNamed,
            _ => Costs::Ignored,
        };
        Needs {
            saved: ONE_COMMODITY,
            attributes: self.by.is_some(),
            ..Needs::new(Purpose::Links, costs)
        }
    }

    fn scope(&self) -> Scope {
        let obeys: &[_] = if self.objective.has_congestion() {
            &[Field::Time, Field::B, Field::Power]
        } else {
            &[]
        };
        Scope { obeys, ..Scope::of(Subject::Traffic) }
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        let has_weights = self.toll_weight.is_some() || self.length_weight.is_some();
        refuse(asker.spelt(match self.survive {
            None if !(self.reliable.is_empty() || self.outages || self.by.is_some()) => "[reliable] exempts an arc from being lost, so it needs [outages] or [survive 1]",
            Some(2..) => "routes are tried after one loss at a time, so [survive] must be 1; [by FIELD] loses groups of arcs",
            _ if has_weights && !self.objective.has_congestion() => {
                "[toll_weight] and [length_weight] need [objective equilibrium] or [objective system]"
            }
            _ => return Ok(Form::MAP),
        }))
    }

    fn exempted(&self) -> &[String] {
        &self.reliable
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        if !self.objective.has_congestion() && part.links()?.has_field(Field::Time) {
            asker.note(asker.spelt("the arcs have travel times: `[objective equilibrium]` finds the traffic that drivers would make"));
        }
        match self.objective {
            Aim::Best(objective) => self.best(asker, part, objective),
            Aim::Shortest => self.shortest(asker, part),
            Aim::Equilibrium | Aim::System => self.roads(asker, part),
        }
    }
}

impl Route {
    fn query(&self, asker: &Asker, part: &Part, objective: Objective) -> Asked<RouteQuery> {
        let query = RouteQuery::new(objective)
            .demands(self.demands.among(part.links()?, asker)?)
            .zones(part.facts.zones.iter().copied())
            .prefer_short(!self.value_only)
            .shared(self.shared);
        let query = self.scale.iter().cloned().fold(query, RouteQuery::scale);
        let query = self.gap.iter().cloned().fold(query, RouteQuery::gap);
        Ok(self.time_limit.iter().fold(query, |query, limit| query.time_limit(limit.0)))
    }

    /// What shortest paths are measured by.
    fn measure(&self, part: &Part) -> Objective {
        if self.by_cost || part.facts.is_cost_named { Objective::Cost } else { Objective::Hops }
    }

    /// What was found, or else the end of the question with why there are no routes.
    fn routed<T>(
        &self,
        asker: &Asker,
        network: &Network,
        outcome: Outcome<T, Unroutable>,
    ) -> Asked<T> {
        outcome.into_result().map_err(|proof| {
            let result = UnroutableResult::of(network, self.objective.name(), &proof).losing(self.has_losses());
            let mut answer = Answer::statement(&result, text::unroutable(network, &result, &proof));
            answer.status = Status::Infeasible;
            let advice = "`[objective throughput]` lets demands fall short, and finds the most that can be delivered";
            answer.advising(asker.spelt(advice)).stop()
        })
    }
}

fn warn_of_gap(asker: &Asker, is_within_gap: bool) {
    if !is_within_gap {
        asker.warn("the gap is still open: better routes may exist, as far as the bound");
    }
}
