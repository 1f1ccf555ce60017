//! Routes for many commodities.

mod result;
mod text;

use std::any::Any;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use portflow::{Amount, Network, NodeId, Objective, RouteOutages, RouteQuery, Routing, Unroutable};
use portflow_formats::read_demands;
pub use result::{RouteResult, UnroutableResult};
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::prelude::*;
use crate::Status;
use crate::error::Stop;
use crate::read::Saved;
use crate::request::Seconds;
use crate::text::listing;
use crate::values::node;

/// Demands that each have an origin and a destination.
#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Demands {
    /// A table with the columns `from`, `to` and `amount`, a matrix, or TNTP trips.
    File(PathBuf),
    /// Each origin, destination and amount.
    Listed(Vec<(String, String, Amount)>),
}

impl Default for Demands {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

impl Demands {
    pub(crate) fn among(
        &self,
        network: &Network,
        asker: &Asker,
    ) -> Asked<Vec<(NodeId, NodeId, Amount)>> {
        let demands: Vec<_> = match self {
            Self::File(path) => {
                let read = |source, options: &_| read_demands(source, network, options);
                let demands = asker.read_table(path, read, |it| it.warnings())?;
                demands.notes().iter().for_each(|note| asker.note(note));
                demands.iter().map(|(from, to, amount)| (from, to, amount.clone())).collect()
            }
            Self::Listed(rows) => {
                let row = |(from, to, amount): &(String, String, Amount)| {
                    Ok((node(network, from)?, node(network, to)?, amount.clone()))
                };
                rows.iter().map(row).collect::<Asked<_>>()?
            }
        };
        if demands.iter().all(|(from, to, amount)| from == to || amount.is_zero()) {
            asker.warn("there is nothing to route: every demand is 0, or from a node to itself");
        }
        Ok(demands)
    }
}

options! {
    /// Routes for many commodities, with a proven bound. It is a no if they do not fit.
    pub struct Route {
        /// The demands.
        demands: Demands,
        /// What to make best.
        #[serde(deserialize_with = "objective")]
        objective: Objective,
        /// Multiplies every demand.
        scale: Option<Amount>,
        /// The share by which the bound may differ from the value.
        gap: Option<Amount>,
        /// Lets an arc's two directions share it.
        shared: bool,
        /// Stops searching after this long, and gives the best routes and bound so far.
        time_limit: Option<Seconds>,
        /// Also gives the value with each arc lost in turn.
        outages: bool,
        /// Leaves out the routes and the arcs.
        value_only: bool,
    }
}

fn objective<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Objective, D::Error> {
    let (name, mut all) = (String::deserialize(deserializer)?, Objective::ALL.iter().copied());
    let names = listing(all.clone().map(Objective::name), usize::MAX);
    all.find(|it| it.name() == name)
        .ok_or_else(|| D::Error::custom(format!("the objectives are {names}")))
}

impl Question for Route {
    fn needs(&self) -> Needs {
        let costs =
            if self.objective == Objective::Cost { Costs::Required } else { Costs::Ignored };
        let saved = Saved::Explained(
            "is a saved typing, which describes one commodity: it says how much can pass between ports, but not whose \
             traffic it is. Two networks with the same typing can carry different demands, so `route` needs the \
             network itself",
        );
        Needs { saved, ..Needs::new(Purpose::Links, costs) }
    }

    fn scope(&self) -> Scope {
        Scope::of(Subject::Traffic)
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::MAP)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let (part, solver) = (Part::only(parts)?, &asker.solver);
        let (network, query) = (part.links()?, self.query(asker, part)?);
        let outcome = match self.outages {
            true => solver.route_outages(network, &query)?.map(Routes::WithOutages),
            false => solver.route(network, &query)?.map(Routes::Intact),
        };
        let routes = outcome.into_result().map_err(|proof| self.refuted(asker, network, &proof))?;
        let routing = routes.intact();
        if !routing.is_within_gap() {
            asker.warn("the gap is still open: better routes may exist, as far as the bound");
        }
        let is_yes = routing.objective() != Objective::Utilisation || routing.fits() != Some(false);
        let found = Routed { network: network.clone(), routes, is_value_only: self.value_only };
        Ok(Answer::new(found).about(network).yes_if(is_yes))
    }
}

impl Route {
    fn query(&self, asker: &Asker, part: &Part) -> Asked<RouteQuery> {
        let query = RouteQuery::new(self.objective)
            .demands(self.demands.among(part.links()?, asker)?)
            .zones(part.facts.zones.iter().copied())
            .shared(self.shared);
        let query = self.scale.iter().cloned().fold(query, RouteQuery::scale);
        let query = self.gap.iter().cloned().fold(query, RouteQuery::gap);
        Ok(self.time_limit.iter().fold(query, |query, limit| query.time_limit(limit.0)))
    }

    /// Ends the question with why there are no routes.
    fn refuted(&self, asker: &Asker, network: &Network, proof: &Unroutable) -> Stop {
        let result = UnroutableResult::new(network, self.objective, proof);
        let mut answer = Answer::statement(&result, text::unroutable(network, &result, proof));
        answer.status = Status::Infeasible;
        let advice = "`[objective throughput]` lets demands fall short, and finds the most that can be delivered";
        answer.advising(asker.spelt(advice)).stop()
    }
}

enum Routes {
    Intact(Routing),
    WithOutages(RouteOutages),
}

impl Routes {
    fn intact(&self) -> &Routing {
        match self {
            Self::Intact(routing) => routing,
            Self::WithOutages(all) => all.intact(),
        }
    }
}

struct Routed {
    network: Arc<Network>,
    routes: Routes,
    is_value_only: bool,
}

impl Found for Routed {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let routing = self.routes.intact();
        text::summary(page, routing)?;
        match &self.routes {
            Routes::WithOutages(all) => {
                text::outages(page, &self.network, routing.objective(), all.outages())
            }
            Routes::Intact(_) if self.is_value_only => Ok(()),
            Routes::Intact(_) => text::details(page, &self.network, routing),
        }
    }

    fn result(&self) -> impl Forms {
        let result = match &self.routes {
            Routes::Intact(routing) => RouteResult::new(&self.network, routing),
            Routes::WithOutages(all) => RouteResult::of_outages(&self.network, all),
        };
        result.value_only(self.is_value_only)
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.routes.intact().value())
    }

    fn inner(&self) -> &dyn Any {
        match &self.routes {
            Routes::Intact(routing) => routing,
            Routes::WithOutages(all) => all,
        }
    }
}
