//! The best routes within the capacities.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use portflow::{Amount, Network, Objective, Routing};

use super::losses::Studied;
use super::{Route, RouteResult, text, warn_of_gap};
use crate::questions::prelude::*;
use crate::text::number;

impl Route {
    pub(super) fn best(&self, asker: &Asker, part: &Part, objective: Objective) -> Asked<Answer> {
        let (network, solver) = (part.links()?, &asker.solver);
        let (query, start) = (self.query(asker, part, objective)?, Instant::now());
        let outcome = match self.losses(network)? {
            Some(losses) => solver.route_losses(network, &query, &losses)?.map(Studied::WithLosses),
            None => solver.route(network, &query)?.map(Studied::Intact),
        };
        let studied = self.routed(asker, network, outcome)?;
        let routing = studied.intact();
        warn_of_gap(asker, routing.is_within_gap());
        let is_level = objective == Objective::Utilisation;
        let is_yes = self.verdict(asker, &studied, !is_level || routing.fits() != Some(false))?;

        // It is only a comparison, so a cost that it cannot use or a time limit that is spent just leaves it out.
        let measure = self.measure(part);
        let time_left = self.time_limit.iter().map(|limit| limit.0.saturating_sub(start.elapsed()));
        let query = time_left.fold(query.objective(measure), portflow::RouteQuery::time_limit);
        let paths = (is_level && !self.value_only).then(|| solver.shortest_paths(network, &query));
        let shortest = paths
            .and_then(|it| Some((measure, it.ok()?.into_result().ok()?.utilisation().clone())));
        let found =
            Routed { network: network.clone(), studied, shortest, is_value_only: self.value_only };
        Ok(Answer::new(found).about(network).yes_if(is_yes))
    }
}

struct Routed {
    network: Arc<Network>,
    studied: Studied<Routing>,
    /// What shortest paths are measured by, and their utilisation.
    shortest: Option<(Objective, Amount)>,
    is_value_only: bool,
}

impl Found for Routed {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (routing, losses) = (self.studied.intact(), self.studied.losses());
        losses.iter().try_for_each(|it| it.write_verdict(page, "the demands do not fit"))?;
        text::summary(page, routing)?;
        if let Some((measure, utilisation)) = &self.shortest {
            writeln!(page, "shortest paths by {measure} would give {}", number(utilisation))?;
        }
        match losses {
            Some(losses) => losses.write_rows(page, &self.network, routing.objective().name()),
            None if self.is_value_only => Ok(()),
            None => text::details(page, &self.network, routing),
        }
    }

    fn result(&self) -> impl Forms {
        let shortest = self.shortest.as_ref().map(|(_, utilisation)| utilisation);
        let result = RouteResult::new(&self.network, self.studied.intact());
        result.beside(shortest, self.studied.losses()).value_only(self.is_value_only)
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.studied.intact().value())
    }

    fn inner(&self) -> &dyn Any {
        match &self.studied {
            Studied::Intact(routing) => routing,
            Studied::WithLosses(study) => study,
        }
    }
}
